"""How words and labels are shown, and how much room they take."""

from __future__ import annotations

import re
import unicodedata

# Control characters, those that turn the direction of writing, and those that XML forbids.
_HIDDEN = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]",
)

# Upper bounds in em over the usual sans-serif fonts, since the viewer picks the font.
_LETTERS = {
    character: width
    for characters, width in [
        (" ijlI.,:;'|", 0.34),
        ('ftrJ()[]/\\!-"', 0.46),
        ("abcdeghknopqsuvxyz0123456789$?_*`{}FLT", 0.64),
        ("ABCEKPRSVXYZ", 0.72),
        ("DGHNOQU&", 0.8),
        ("wM#+<=>^~", 0.86),
        ("mW@%", 1.02),
    ]
    for character in characters
}
_SCRIPTS = [
    ("\u0590", "\u05ff", 0.72),  # Hebrew
    ("\u0080", "\u07ff", 1.0),  # Latin, Greek, Cyrillic, Armenian, Arabic
    ("\u2e3a", "\u2e3b", 3.0),  # Dashes of two and three em
    ("\u2e80", "\ud7ff", 1.05),  # Chinese, Japanese, Korean
    ("\ufdf0", "\ufdfc", 2.0),  # Arabic words in one character
    ("\ufdfd", "\ufdfd", 11.0),
    ("\U00012000", "\U0001254f", 4.5),  # Cuneiform
]


def visible(text: str) -> str:
    r"""Spell the characters that would act on a terminal or a page rather than show.

    >>> print(visible("red\x1b[31m\n"))
    red\x1b[31m\n
    """
    return _HIDDEN.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def cells(text: str) -> int:
    """The width of visible text in a terminal.

    >>> cells("hearing"), cells("公聴会")
    (7, 6)
    """
    if text.isascii():
        return len(text)
    # Its tables are slow to load, and every command imports this module.
    from wcwidth import wcswidth

    return wcswidth(text)


def ems(text: str) -> float:
    """A width, in units of the font size, that visible text does not exceed."""
    return sum(_LETTERS.get(character) or _other(character) for character in text)


def _other(character: str) -> float:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        # The emoji selector makes the character before it wide.
        return 0.5 if character == "\ufe0f" else 0.0
    if width := _LETTERS.get(unicodedata.normalize("NFD", character)[0]):
        return width
    return next((width for low, high, width in _SCRIPTS if low <= character <= high), 1.4)


def is_right_to_left(text: str) -> bool:
    """Whether the text has characters that would reorder their neighbours on a line."""
    return not text.isascii() and any(
        unicodedata.bidirectional(character) in ("R", "AL", "AN") for character in text
    )
