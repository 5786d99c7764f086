"""What a dialect has found beside a label, on its way to the reader.

It travels behind the label, after a zero character, which no file can hold.
"""

from __future__ import annotations

from typing import NamedTuple

from ..escapes import unescape_penn_word


class Notes(NamedTuple):
    label: str
    lemma: str | None = None
    morph: str | None = None
    function: str | None = None


def noted_label(label: str, lemma: str = "", morph: str = "", function: str = "") -> str:
    notes = {"L": lemma, "M": morph, "F": function}
    return label + "".join(f"\0{key}{_field(value)}" for key, value in notes.items() if value)


def noted_leaf(tag: str, word: str, lemma: str = "", morph: str = "") -> str:
    return f"({noted_label(tag, lemma, morph)} {_field(word)})"


def read_notes(text: str) -> Notes:
    """The inverse of `noted_label`.

    >>> read_notes(noted_label("N", "ice cream", function="HD"))
    Notes(label='N', lemma='ice cream', morph=None, function='HD')
    """
    if "\0" not in text:
        return Notes(text)
    label, *notes = text.split("\0")
    found = {note[:1]: unescape_penn_word(note[1:]) or None for note in notes}
    return Notes(label, found.get("L"), found.get("M"), found.get("F"))


def _field(text: str) -> str:
    return "#x20#".join(text.split())
