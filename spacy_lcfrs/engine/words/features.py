"""What a model reads of a word. Saved models hold the hashes, so none of this may change."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ...files.characters import clean_word
from .shape import word_shape

#: The bytes that are read: a mark, the end of the word, another mark, and padding.
BYTES = 16
#: The bytes that one filter reads at once.
WINDOW = 4
#: The characters at each end of a word that count; the middle of a longer one is skipped.
_END = 20
# Treebanks write plain or TeX-style punctuation where real text has typographic marks.
_PLAIN = str.maketrans(
    {**dict.fromkeys("“”„‟", '"'), **dict.fromkeys("‘’‚`´", "'"), "…": "...", "—": "--"}
)
_DIGITS = str.maketrans("123456789", "000000000")


def plain_word(word: str) -> str:
    word = clean_word(word)
    if len(word) > 2 * _END:
        word = word[:_END] + word[-_END:]
    if word.isalnum():
        return word
    return word.translate(_PLAIN).replace("''", '"')


def form_and_shape(plain: str) -> tuple[str, str]:
    """What `_keys.pyx` makes the features of a plain word from.

    >>> form_and_shape("Covid-19")
    ('covid-00', 'Xxxxx-dd')
    """
    form = plain.lower()
    return form if plain.isalpha() else form.translate(_DIGITS), word_shape(plain)


def spell(word: str) -> bytes:
    r"""
    >>> spell("unconstitutional"), spell("Cat").rstrip(b"\0")
    (b'\x01constitutional\x02', b'\x01Cat\x02')
    """
    return (b"\1" + word.encode(errors="replace")[2 - BYTES :] + b"\2").ljust(BYTES, b"\0")


def spell_all(plain: Iterable[str]) -> NDArray[np.uint8]:
    """A row of bytes for each word."""
    return np.frombuffer(bytearray().join(map(spell, plain)), dtype=np.uint8).reshape(-1, BYTES)
