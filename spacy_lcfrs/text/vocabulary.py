"""The whole words of a language, which tell an abbreviation or half a word from a word."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from functools import cache

from ..about import DATA

#: `recipes/word_lists.py` makes these.
LISTS = DATA / "sentences"
#: The languages that have lists.
LANGUAGES = ("de", "en", "nl")


class Vocabulary:
    """Sorted words in lower case. Any case is looked up."""

    def __init__(self, words: list[str]) -> None:
        self._words = words

    def __contains__(self, word: str) -> bool:
        at = bisect_left(self._words, word := word.lower())
        return self._words[at : at + 1] == [word]

    def __iter__(self) -> Iterator[str]:
        return iter(self._words)

    def starting_with(self, start: str) -> list[str]:
        first = bisect_left(self._words, start := start.lower())
        return self._words[first : bisect_left(self._words, start + "\U0010ffff", first)]


@cache
def vocabulary_of(lang: str) -> Vocabulary:
    return Vocabulary(read_list(f"{lang}-words.txt") if lang in LANGUAGES else [])


def read_list(name: str) -> list[str]:
    return (LISTS / name).read_text(encoding="utf-8").splitlines()
