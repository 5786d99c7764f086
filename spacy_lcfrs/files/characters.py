"""Text as it is typed or pasted, and the clean form that the models and the splitter read."""

from __future__ import annotations

import re
import unicodedata

# Soft hyphens, zero-width characters, marks of direction, variation selectors and emoji tags.
_INVISIBLE = (
    "\xad\u034f\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u2064\u2066-\u2069"
    "\ufe00-\ufe0f\ufeff\U000e0020-\U000e007f"
)
_PLAIN = {"\u2010": "-", "\u2011": "-"} | {
    ligature: unicodedata.normalize("NFKC", ligature) for ligature in "ﬀﬁﬂﬃﬄﬅﬆĲĳ"
}
_UNUSUAL = re.compile(f"[{_INVISIBLE}{''.join(_PLAIN)}]")
_DROPPED = re.compile(
    # In the scripts from Arabic to Sinhala, the two joiners belong to the spelling.
    rf"\xad[ \t]*(?:\r\n?|\n)[ \t]*|(?!(?<=[\u0620-\u0dff])[\u200c\u200d])[{_INVISIBLE}]"
)
_BLANK = re.compile(rf"[\s{_INVISIBLE}]*|\s*\n[ \t]*>[\s>]*")
_BROKEN = re.compile(r"(\w)-[ \t]*(?:\r\n?|\n)[ \t]*(?=(\w))")
_TO_PLAIN = str.maketrans(_PLAIN)


def is_clean(text: str) -> bool:
    """Whether cleaning has nothing to do here. This is quick."""
    return text.isascii() or (not _UNUSUAL.search(text) and unicodedata.is_normalized("NFC", text))


def is_blank(text: str) -> bool:
    r"""Whether the text has only whitespace and invisible characters, or `>` after a line break.

    >>> is_blank(" \u200b"), is_blank("\u200ba")
    (True, False)
    """
    return _BLANK.fullmatch(text) is not None


def clean_text(text: str) -> str:
    """The text with composed accents, plain hyphens, no ligatures and nothing invisible."""
    if is_clean(text):
        return text
    return unicodedata.normalize("NFC", _DROPPED.sub("", text).translate(_TO_PLAIN))


def clean_word(word: str) -> str:
    r"""The form of a word that a model reads. A word of which nothing would be left stays.

    >>> clean_word("de\u0301\xadcor"), clean_word("\ufb01ne"), clean_word("\u200b")
    ('décor', 'fine', '\u200b')
    >>> clean_word("Verwal-\ntung"), clean_word("Nord-\nAmerika")
    ('Verwaltung', 'Nord-Amerika')
    """
    if "-" in word and not word.isprintable():
        word = _BROKEN.sub(lambda m: m[1] + "-" * (not (m[1] + m[2]).islower()), word)
    return clean_text(word) or word
