"""Recognizes the phrases of an English tree that can move, or have moved."""

from __future__ import annotations

from spacy_lcfrs.tree import Tree, Word

from ..examples.moved import end_of, has, is_a, phrase_of

_LONGEST_MOVED, _LONGEST_PASSED = 14, 6
DEFINITE = {"this", "that", "these", "those", "such", "the", "his", "her", "their", "my", "our"}


def kind_of_gap(tree: Tree) -> str | None:
    """Which of the rare kinds of gap a tree has, if any."""
    for phrase in tree.walk():
        first, last = phrase.children[0], phrase.children[-1]
        if is_a(first, "NP", "PP") and has(first, "TPC") and phrase.is_discontinuous:
            return "fronted"
        if phrase.label in ("NP", "ADJP", "ADVP") and (kind := kind_of_modifier(last)):
            rest = Tree(phrase.label, phrase.children[:-1] or [last]).words
            if rest[-1].index + 1 < last.first and rest[0].text.lower() != "it":
                return kind
    return None


def movable(host: Tree) -> str | None:
    """The kind of the last child of a phrase, if that can move away from the rest."""
    modifier = host.children[-1]
    kind = kind_of_modifier(modifier)
    if not kind or len(host.children) < 2 or host.is_discontinuous:
        return None
    rest = Tree(host.label, host.children[:-1]).words
    if len(rest) > _LONGEST_PASSED or not 2 <= end_of(modifier) - modifier.first <= _LONGEST_MOVED:
        return None
    if any(word.tag in (",", "CC", "IN", "``", "''", "-LRB-") for word in rest):
        return None
    # "The end came of the story" is seldom good.
    if phrase_of(modifier).words[0].text == "of" and rest[0].text.lower() in DEFINITE | {"most"}:
        return None
    has_noun = host.label == "NP" and rest[-1].tag in ("NN", "NNS")
    return kind if has_noun or (kind == "comparison" and host.label != "PP") else None


def kind_of_modifier(node: Tree | Word) -> str | None:
    if not is_a(node, "PP", "SBAR"):
        return None
    first = phrase_of(node).words[0]
    if first.text.lower() == "than":
        return "comparison"
    if is_a(node, "PP"):
        return "phrase" if first.tag in ("IN", "TO", "VBG") else None
    return "clause" if first.tag[0] == "W" or first.text.lower() in ("that", "whether") else None


def is_short(tree: Tree, start: int, end: int) -> bool:
    """Whether these words are few, and hold no punctuation."""
    words = tree.words[start:end]
    return len(words) <= _LONGEST_PASSED and all(word.tag[0].isalpha() for word in words)


def is_object(node: Tree | Word) -> bool:
    return is_a(node, "NP") and not node.function
