"""What a hyphen at the end of a line means."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..files.characters import clean_text
from ..files.offsets import Anchors, input_offset
from .vocabulary import LANGUAGES, vocabulary_of

#: After a hyphen, these stand between two words that share a part: Ein- und Ausbau.
_CONJUNCTIONS = {
    "de": "und oder bzw sowie bis als wie noch",
    "en": "and or nor",
    "nl": "en of als noch tot",
}
#: Words before which, or whose first parts, a hyphen is the rule.
_HYPHENATED = {
    "de": re.compile(r"(?:deutsch|\w+isch)-|.*-(?:deutsch|\w+isch)e?[mnrs]?$"),
    "en": re.compile(r"(?:non|self|ex|anti|semi)-"),
    "nl": re.compile(r"(?:oud|ex|niet|non|sint)-|.*(?:a-[aeiu]|e-[eiu]|o-[eiou]|i-e|u-[iu])"),
}
_WORD = r"(?:[^\W_]|[\u0300-\u036f\xad])"
_BREAK = re.compile(r"(?:(?<=\w)-+|\xad)\n(?=\w)")
_LEFT, _RIGHT = re.compile(rf"(?<!{_WORD}){_WORD}*$"), re.compile(f"{_WORD}*")
_GAP = re.compile(r"\s|$")
_NEAR = 60


def joint(left: str, right: str, lang: str) -> str:
    """What stands between two pieces of text, of which the first ended a line with a hyphen.

    >>> [joint(*pair.split(), "de") for pair in ("Verwal tung", "Nord Amerika", "Ein und")]
    ['', '-', '- ']
    """
    before = clean_text(_LEFT.search(left[-_NEAR:])[0])  # type: ignore[index]
    after = clean_text(_RIGHT.match(right)[0])  # type: ignore[index]
    if lang not in LANGUAGES:
        return "-"
    words = vocabulary_of(lang)
    is_word = before + after in words
    if after in _CONJUNCTIONS[lang].split() and not right.startswith("-", len(after)):
        if before in words or not is_word:
            return "- "
    elif before.isupper() and after.isupper():
        return "" if is_word else "-"
    if len(before) < 2 or not (before + after).isalpha() or not (before[-1] + after).islower():
        return "-"
    if before[-1].isupper() or f"{before}-{after}" in words:
        return "-"
    if is_word:
        return ""
    is_compound = lang == "en" or _HYPHENATED[lang].match(f"{before}-{after}".lower())
    is_prefix = lang == "en" and _HYPHENATED[lang].match(f"{before}-".lower())
    return "-" if is_compound and (is_prefix or before in words) and after in words else ""


def join_lines(text: str, anchors: Anchors, lang: str) -> tuple[str, Anchors]:
    r"""A passage with its broken words made whole, and with its anchors to match.

    The line break moves behind the word, since the splitter goes by the lengths of lines.

    >>> join_lines("Die Verwal-\ntung will Ein-\nund Ausbau", [(0, 0)], "de")
    ('Die Verwaltung\nwill Ein-\nund Ausbau', [(0, 0), (10, 12)])
    """
    if "-\n" not in text and "\xad\n" not in text:
        return text, anchors
    characters: list[str] = list(text)
    dropped: list[int] = []
    for match in _BREAK.finditer(text):
        start, end = match.span()
        between = "-"
        if match[0] == "-\n":
            between = joint(text[max(0, start - _NEAR) : start], text[end : end + _NEAR], lang)
        if between != "- ":
            dropped += range(end - 1 if between else start, end)
            gap = _GAP.search(text, end).start()  # type: ignore[union-attr]
            characters[gap : gap + 1] = "\n" * (gap < len(text))
    for offset in dropped:
        characters[offset] = ""
    return "".join(characters), anchors and _without(anchors, dropped)


def _without(anchors: Anchors, dropped: Sequence[int]) -> Anchors:
    """The anchors of a text from which the characters at these offsets are taken out."""
    kept, count = [], 0
    for offset in sorted({*(own for own, _ in anchors), *(at + 1 for at in dropped)} - {*dropped}):
        while count < len(dropped) and dropped[count] < offset:
            count += 1
        kept.append((offset - count, input_offset(anchors, offset)))
    return kept
