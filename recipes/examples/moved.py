"""A tree in which a phrase has moved, and what every move needs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from spacy_lcfrs.tree import Tree, Word


class Question(NamedTuple):
    """A sentence, and the place of a word in it that is to be guessed."""

    words: list[str]
    at: int


class Moved(NamedTuple):
    kind: str
    tree: Tree
    #: Asks for the word at the seam that the move left. A tree that needs no judge has none.
    seam: Question | None = None
    #: The same with a pronoun in place of the noun, where the phrase could go with another word.
    rival: Question | None = None


def renumbered(tree: Tree, words: Sequence[Word]) -> Tree:
    """Put the words of a tree in this order, in place."""
    for index, word in enumerate(words):
        word.index = index
    for phrase in reversed(list(tree.walk())):
        phrase.children.sort(key=lambda child: child.first)
        phrase.first = phrase.children[0].first
    return tree


def is_a(node: Tree | Word | None, *labels: str) -> bool:
    return isinstance(node, Tree) and node.label in labels


def has(node: Tree | Word, *functions: str) -> bool:
    return not set(functions).isdisjoint((node.function or "").split("-"))


def phrase_of(node: Tree | Word) -> Tree:
    assert isinstance(node, Tree)
    return node


def words_of(node: Tree | Word) -> list[Word]:
    return node.words if isinstance(node, Tree) else [node]


def end_of(node: Tree | Word) -> int:
    return words_of(node)[-1].index + 1
