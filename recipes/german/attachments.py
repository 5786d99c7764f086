"""Moves the phrases that SQUOIA attaches otherwise than TIGER does.

TIGER hangs objects, and most adverbials, from the main verb's phrase wherever they stand. SQUOIA
often leaves them with the clause, so it has too few gaps. `heads` is the referee's opinion: the
position of each word's head by a dependency parser that learned from TIGER.
"""

from __future__ import annotations

import copy
from collections.abc import Sequence

from spacy_lcfrs.tree import Tree, Word
from spacy_lcfrs.treebank.punctuation import attach_punctuation

from ..examples.moved import end_of, has, is_a, renumbered, words_of

#: What the main verb selects. The referee often gives these to the finite verb, and is not asked.
COMPLEMENTS = ("OA", "OA2", "DA", "OG", "OP", "CVC", "SBP", "PD")
_FOCUS_PARTICLES = ("auch", "nur", "sogar", "selbst", "gerade", "erst", "schon", "noch", "etwa")


def corrected(tree: Tree, heads: Sequence[int]) -> Tree:
    """A copy with TIGER's attachments. Its words, tags and functions stay as they are."""
    tree = copy.copy(tree)
    for phrase in list(tree.walk()):
        _join_particles(phrase, heads)
    for phrase in list(tree.walk()):
        if phrase.label == "S" and len(chain := verb_chain(phrase)) > 1:
            _place_in_chain(chain, heads)
    return attach_punctuation(renumbered(tree, tree.words))


def verb_chain(clause: Tree) -> list[Tree | Word]:
    """The clause, and what each auxiliary or modal verb governs, down to the main verb."""
    chain: list[Tree | Word] = [clause]
    while isinstance(last := chain[-1], Tree) and verb_of(last)[:2] in ("VA", "VM"):
        below = [child for child in last.children if has(child, "OC", "PD") and _is_verbal(child)]
        if len(below) != 1:
            break
        chain += below
    return chain


def head_word(node: Tree | Word) -> Word | None:
    while isinstance(node, Tree):
        if not (heads := [child for child in node.children if has(child, "HD")]):
            return None
        node = heads[0]
    return node


def verb_of(node: Tree | Word) -> str:
    """The tag of the verb that heads a clause or a verb phrase."""
    return head.tag if (head := head_word(node)) else ""


def _is_verbal(node: Tree | Word) -> bool:
    if isinstance(node, Tree):
        return node.label in ("VP", "VZ")
    return node.tag.startswith("V") and not node.tag.endswith("FIN")


def _place_in_chain(chain: list[Tree | Word], heads: Sequence[int]) -> None:
    *upper, lowest = chain
    clause, finite = upper[0], head_word(upper[0])
    assert isinstance(clause, Tree) and finite is not None
    lowered: list[Tree | Word] = []
    for phrase in upper:
        assert isinstance(phrase, Tree)
        moving = [c for c in phrase.children if c is not lowest and _goes_down(c, finite, heads)]
        moving = [child for child in moving if not _is_among(child, chain)]
        phrase.children = [child for child in phrase.children if not _is_among(child, moving)]
        lowered += moving
    if isinstance(lowest, Tree) and lowest.label == "VP":
        if finite.tag == "VMFIN":
            # A negation goes with the modal verb.
            negations = [child for child in lowest.children if has(child, "NG")]
            lowest.children = [c for c in lowest.children if not _is_among(c, negations)]
            clause.children += negations
        lowest.children += lowered
    elif lowered:
        parent = upper[-1]
        assert isinstance(parent, Tree)
        made = Tree("VP", [lowest, *lowered], lowest.function)
        parent.children = [made if child is lowest else child for child in parent.children]
        lowest.function = "HD"


def _goes_down(node: Tree | Word, finite: Word, heads: Sequence[int]) -> bool:
    if has(node, *COMPLEMENTS):
        return True
    is_modal = finite.tag == "VMFIN"
    if has(node, "NG"):
        return not is_modal
    if not has(node, "MO"):
        return False
    # An auxiliary has no meaning to modify, so only what speaks of the whole clause stays with it.
    can_stay = is_modal or is_a(node, "AVP", "CAVP", "S", "CS") or words_of(node)[0].tag == "ADV"
    if is_a(node, "PP", "CPP", "AP") and not is_modal:
        can_stay = False
    return not (can_stay and any(heads[word.index] == finite.index for word in words_of(node)))


def _join_particles(phrase: Tree, heads: Sequence[int]) -> None:
    """Put *auch* into the phrase that it stresses, and *rund* with its number."""
    for child, after in list(zip(phrase.children, phrase.children[1:], strict=False)):
        adverb, *more = words_of(child)
        if more or adverb.tag != "ADV" or not has(child, "MO") or after.first != adverb.index + 1:
            continue
        if not after.first <= heads[adverb.index] < end_of(after):
            continue
        is_number = is_a(after, "NM") or (isinstance(after, Word) and after.tag == "CARD")
        is_particle = adverb.text.lower() in _FOCUS_PARTICLES
        if phrase.label == "NP" and is_number and has(after, "NK") and len(phrase.children) > 2:
            adverb.function, after.function = "MO", "HD"
            phrase.children = [c for c in phrase.children if not _is_among(c, [child, after])]
            phrase.children.append(Tree("AP", [adverb, after], "NK"))
        elif phrase.label in ("S", "VP") and is_particle and is_a(after, "NP", "PP"):
            assert isinstance(after, Tree)
            adverb.function = "MO"
            phrase.children = [other for other in phrase.children if other is not child]
            after.children.insert(0, adverb)


def _is_among(node: Tree | Word, nodes: Sequence[Tree | Word]) -> bool:
    return any(node is other for other in nodes)
