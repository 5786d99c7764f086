"""A derivation of the lexical grammar: one rule for each word."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .supertag import Supertag


@dataclass
class Derivation:
    """Each field has one entry for each word. Together they hold the whole tree."""

    words: Sequence[str]
    supertags: Sequence[Supertag | None]
    #: The word of the rule above, or -1; and which successor of that rule this one is, from 0.
    parents: Sequence[int]
    slots: Sequence[int]
    tags: Sequence[str]
    #: The labels of the phrases that hold this word alone, from the top down.
    chains: Sequence[tuple[str, ...]]
    #: The functions of those phrases, then that of the word.
    word_functions: Sequence[tuple[str | None, ...]]
    #: The functions of the phrases that the supertag restores.
    phrase_functions: Sequence[tuple[str | None, ...]]

    def bounds(self) -> list[tuple[int, int]]:
        """The first and the last word that each word's rule covers."""
        size = len(self.parents)
        first, last = [-1] * size, [-1] * size
        for ends, words in ((first, range(size)), (last, range(size - 1, -1, -1))):
            for word in words:
                rule = word
                while rule >= 0 and ends[rule] < 0:
                    ends[rule] = word
                    rule = self.parents[rule]
        return list(zip(first, last, strict=True))
