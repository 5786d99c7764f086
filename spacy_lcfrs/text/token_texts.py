"""The text of each token of some Docs, and what it holds, read far faster than `token.text`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from threading import local
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc

from ..files.characters import clean_word, is_blank, is_clean
from .splitter.stops import MAYBE_STOP
from .splitter.unmarked import SIGNS

# What a token has that asks for a look: nothing visible, characters to clean, what spaCy's
# tokenizer may have cut wrongly, a stop, another sign of a sentence's end, or a stop on a word.
BLANK, UNCLEAN, GLUED, STOP, SIGN, DOTTED = 1, 2, 4, 8, 16, 32

_SLOTS = 1 << 17
_GLUED = re.compile(r"\w['’]\w|[Cc]annot|.\[|-$|^'$|[‘’´`()>/]")
_SIGN = re.compile(f"[{SIGNS}]|--|egards|cerely")


class _Table(local):
    """A hash table that keeps the newest token of each slot.

    A key is twice the id of a string, which is the same in every vocabulary, plus one for a space.
    """

    def __init__(self) -> None:
        self.keys = np.zeros(_SLOTS, dtype=np.uint64)
        self.texts = np.empty(_SLOTS, dtype=object)
        self.traits = np.zeros(_SLOTS, dtype=np.uint8)


_table = _Table()


def read_tokens(
    docs: Sequence[Doc], orths: NDArray[Any], spaces: NDArray[Any]
) -> tuple[list[str], NDArray[np.uint8]]:
    """The `text_with_ws` and the traits of all tokens, given their `ORTH` and `SPACY`."""
    keys = orths + orths + spaces
    slots = (keys & np.uint64(_SLOTS - 1)).astype(np.intp)
    texts, traits = _table.texts[slots], _table.traits[slots]
    missing = (_table.keys[slots] != keys).nonzero()[0]
    if len(missing):
        _, first, inverse = np.unique(keys[missing], return_index=True, return_inverse=True)
        new = missing[first]
        owners = np.cumsum([len(doc) for doc in docs]).searchsorted(new, "right")
        rows = zip(owners.tolist(), orths[new].tolist(), strict=True)
        words = [docs[owner].vocab.strings[orth] for owner, orth in rows]
        spaced = np.array(words, dtype=object)
        spaced[spaces[new] == 1] += " "
        found = np.array(list(map(_traits, words)), dtype=np.uint8)
        texts[missing], traits[missing] = spaced[inverse], found[inverse]
        # Where two keys want one slot, the same one must get all three of its parts.
        new = new[np.unique(slots[new], return_index=True)[1]]
        own = slots[new]
        _table.keys[own], _table.texts[own], _table.traits[own] = keys[new], texts[new], traits[new]
    return texts.tolist(), traits


def _traits(word: str) -> int:
    if word.isascii() and word.isalnum() and not word.endswith(("annot", "egards", "cerely")):
        return 0
    return (
        BLANK * is_blank(word)
        + UNCLEAN * (clean_word(word) != word or not is_clean(word))
        + GLUED * bool(_GLUED.search(word) and word.lower() not in ("n't", "n’t"))
        + STOP * bool(MAYBE_STOP.search(word))
        + SIGN * bool(_SIGN.search(word))
        + DOTTED * (word[-1:] == "." and word[-2:-1].isalnum())
    )
