"""The shape of a dependency tree among phrase trees.

A word with dependents heads a phrase, which holds the word and all that depends on it. The
phrase has the word's relation as its function, and the word has the function `hd`.
"""

from __future__ import annotations

from itertools import islice

from ...tree import Tree, Word
from .tags import BY_TAG

HEAD = "hd"
HEAD_OF = "hd:"
_BY_POS = {
    **dict.fromkeys(["NOUN", "PROPN", "PRON"], "NP"),
    **dict.fromkeys(["VERB", "AUX"], "VP"),
    **{"ADJ": "AP", "ADV": "ADVP", "ADP": "PP"},
}
LABELS = (*dict.fromkeys(_BY_POS.values()), "XP")


def phrase_label(tag: str) -> str:
    """The label of a phrase whose head has this tag."""
    return _BY_POS.get(BY_TAG.get(tag, ""), LABELS[-1])


def is_dependency_tree(tree: Tree) -> bool:
    """Whether a sentence has this shape."""
    if any(child.function in (HEAD, None) for child in tree.children):
        return False
    return all(map(_has_one_head, islice(tree.walk(), 1, None)))


def _has_one_head(phrase: Tree) -> bool:
    heads = [child for child in phrase.children if child.function in (HEAD, None)]
    if phrase.label not in LABELS or not 1 == len(heads) < len(phrase.children):
        return False
    return isinstance(heads[0], Word) and heads[0].function == HEAD


def head_marks(tree: Tree) -> dict[int, str]:
    """For each head word of a dependency tree, a function that also names its relation.

    A model learns a relation far better at its word than at the rule that restores the phrase.
    """
    if not is_dependency_tree(tree):
        return {}
    return {
        child.first: f"{HEAD_OF}{phrase.function}"
        for phrase in tree.walk()
        for child in phrase.children
        if child.function == HEAD
    }


def unmark_heads(tree: Tree) -> Tree:
    """Undo `head_marks` in place, if that gives a dependency tree."""
    marked = [(w, w.function) for w in tree.words if (w.function or "").startswith(HEAD_OF)]
    for word, _ in marked:
        word.function = HEAD
    if marked and not is_dependency_tree(tree):
        for word, function in marked:
            word.function = function
    return tree
