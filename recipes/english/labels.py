"""Replaces the annotation errors in English treebanks by the Penn Treebank's tags and labels."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from spacy_lcfrs.tree import Tree, Word

#: The Penn Treebank's, and from `HYPH` on those of its later guidelines.
_TAGS = """CC CD DT EX FW IN JJ JJR JJS LS MD NN NNS NNP NNPS PDT POS PRP PRP$ RB RBR RBS RP SYM TO
UH VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB $ # . , : `` '' -LRB- -RRB- HYPH NFP ADD AFX XX"""
#: The Penn Treebank's, and from `REF` on those that MASC and CRAFT add on purpose.
_LABELS = """S SBAR SBARQ SINV SQ ADJP ADVP CONJP FRAG INTJ LST NAC NP NML NX PP PRN PRT QP RRC UCP
VP WHADJP WHADVP WHNP WHPP X EDITED REF EQUA TITLE HEADING CAPTION CIT"""
TAGS, LABELS = frozenset(_TAGS.split()), frozenset(_LABELS.split())
_RENAMED = {"BES": "VBZ", "HVS": "VBZ", "-LSB-": "-LRB-", "-RSB-": "-RRB-"}
_QUOTE_TAGS = frozenset(['"', "'", "``", "''"])
_OPENS = {"``": True, "`": True, "“": True, "‘": True, "''": False, "”": False, "’": False}
_SUFFIX = re.compile(r"(?<=[A-Z])[-=]\w.*")


def clean(trees: Sequence[Tree]) -> None:
    """Change the trees in place. A tag that is none gives way to the word's most frequent one."""
    seen: dict[str, Counter[str]] = defaultdict(Counter)
    unknown: list[Word] = []
    for tree in trees:
        _dissolve_unknown(tree)
        words = tree.words
        _direct_quotes(words)
        for word in words:
            word.tag = _RENAMED.get(word.tag) or _SUFFIX.sub("", word.tag)
            if word.tag in TAGS:
                seen[word.text.lower()][word.tag] += 1
            else:
                unknown.append(word)
    for word in unknown:
        counts = seen[word.text.lower()]
        default = "NN" if word.text[0].isalnum() else "SYM"
        word.tag = max(counts, key=counts.__getitem__, default=default)


def _dissolve_unknown(tree: Tree) -> None:
    """Hand the children of a phrase without a proper label to its parent."""
    for phrase in reversed(list(tree.walk())):
        children: list[Tree | Word] = []
        for child in phrase.children:
            is_unknown = isinstance(child, Tree) and child.label not in LABELS
            children += child.children if isinstance(child, Tree) and is_unknown else [child]
        phrase.children = sorted(children, key=lambda child: child.first)


def _direct_quotes(words: Sequence[Word]) -> None:
    """Tag each quotation mark as opening or closing."""
    marks = [word for word in words if word.tag in _QUOTE_TAGS]
    for is_single in (False, True):
        own = [mark for mark in marks if (mark.text in "`'‘’") == is_single]
        is_inside = False
        for number, mark in enumerate(own):
            opens = not is_inside if number else _opens(words, mark, is_paired=len(own) % 2 == 0)
            is_inside = _OPENS.get(mark.text, opens and mark is not words[-1])
            mark.tag = "``" if is_inside else "''"


def _opens(words: Sequence[Word], mark: Word, *, is_paired: bool) -> bool:
    """Whether a sentence's first straight mark opens. A quotation may have begun before it."""
    at = mark.index
    if at in (0, len(words) - 1):
        return at == 0
    before, after = words[at - 1], words[at + 1]
    if after.tag in (".", ",") or (after.tag in ("VBD", "VBZ") and not is_paired):
        return False
    if before.text in (",", ".", "?", "!"):
        follows_verb = at > 1 and words[at - 2].tag.startswith("VB")
        return after.text[0].isupper() and (is_paired or follows_verb)
    return True
