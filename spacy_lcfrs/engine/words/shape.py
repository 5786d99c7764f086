"""The shape of a word. Saved models hold its hash, so it must never change with spaCy's."""

from __future__ import annotations

import re


class _Kinds(dict[int, str]):
    """A table for `str.translate`, filled as characters are met."""

    def __missing__(self, code: int) -> str:
        kind = chr(code)
        if kind.isalpha():
            kind = "X" if kind.isupper() else "x"
        elif kind.isdigit():
            kind = "d"
        self[code] = kind
        return kind


_KINDS = _Kinds()
_BEFORE_FOUR_ALIKE = re.compile(r"(.)(?=\1{4})", re.DOTALL)


def word_shape(word: str) -> str:
    """Letters as X and x, and digits as d, at most four alike in a row.

    >>> word_shape("McDonald's"), word_shape("1,000000")
    ("XxXxxxx'x", 'd,dddd')
    """
    if word.isascii() and word.isalpha() and word[1:].islower():
        return "X" * word[0].isupper() + "x" * min(len(word) - word[0].isupper(), 4)
    return _BEFORE_FOUR_ALIKE.sub("", word.translate(_KINDS))
