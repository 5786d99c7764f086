"""Gives a plain subject the modifier that its noun had in another sentence.

Few subjects have both a modifier and a short predicate. "The report appeared" and "a report on
bees" make one: "A report on bees appeared".
"""

from __future__ import annotations

import copy
from collections import defaultdict, deque
from collections.abc import Iterator
from functools import partial

from spacy_lcfrs.tree import Tree, Word

from ..examples.moved import end_of, renumbered
from .phrases import DEFINITE, movable

_KINDS = ("phrase", "clause")


class Swaps:
    """Keeps the latest modified phrases of each noun."""

    def __init__(self) -> None:
        self._seen: dict[tuple[str, str], deque[Tree]] = defaultdict(partial(deque, maxlen=8))

    def note(self, tree: Tree) -> None:
        for phrase in tree.walk():
            if phrase.label == "NP" and phrase.first and (kind := movable(phrase)) in _KINDS:
                words = phrase.words
                noun = words[phrase.children[-1].first - phrase.first - 1]
                # A modifier seldom leaves a definite noun.
                if words[0].text.lower() not in DEFINITE:
                    self._seen[noun.text, kind].append(copy.copy(phrase))

    def with_other_subjects(
        self, tree: Tree, clause: Tree, subject: Tree
    ) -> Iterator[tuple[Tree, Tree]]:
        """Copies of the tree, each with its copy of the clause. A kept phrase serves once."""
        if not all(isinstance(child, Word) for child in subject.children):
            return
        for kind in _KINDS:
            if not (others := self._seen.get((subject.words[-1].text.lower(), kind))):
                continue
            other, twin = others.pop(), copy.copy(tree)
            twins = dict(zip(map(id, tree.walk()), twin.walk(), strict=True))
            words, new = twin.words, other.words
            if not subject.first:
                new[0].text = new[0].text[0].upper() + new[0].text[1:]
            twins[id(subject)].children = other.children
            words[subject.first : end_of(subject)] = new
            yield renumbered(twin, words), twins[id(clause)]
