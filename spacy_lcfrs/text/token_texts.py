"""The text of each token of some Docs, and what it holds, read far faster than `token.text`."""

from __future__ import annotations

import re

from ..files.characters import clean_word, is_blank, is_clean
from ._token_table import TokenTable
from .splitter.stops import MAYBE_STOP
from .splitter.unmarked import SIGNS

# What a token has that asks for a look: nothing visible, characters to clean, what spaCy's
# tokenizer may have cut wrongly, a stop, another sign of a sentence's end, or a stop on a word.
BLANK, UNCLEAN, GLUED, STOP, SIGN, DOTTED = 1, 2, 4, 8, 16, 32
# Two more traits of a token: it is known to start a sentence or not to; no space follows it.
MARKED, UNSPACED = 64, 128

_GLUED = re.compile(r"\w['’]\w|[Cc]annot|.\[|-$|^'$|[‘’´`()>/]")
_SIGN = re.compile(f"[{SIGNS}]|--|egards|cerely")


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


read_tokens = TokenTable(_traits, STOP, MARKED, UNSPACED).read
