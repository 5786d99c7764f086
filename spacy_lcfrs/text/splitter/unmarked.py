"""Sentences of mail, chat and web pages that end inside a line, and without a stop."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from ..vocabulary import vocabulary_of
from .lexicon import Lexicon
from .lines import BULLETS
from .stops import EMOJI, EMOTICON, last_word, next_word, opens

# Each kind has a sign that ordinary prose lacks, so that one quick search passes over most text.
SIGNS = f":;=<^@_*~{BULLETS}{EMOJI}"
_SIGN = re.compile(rf"[{SIGNS}-](?<![a-z][;-])(?<![^-]-)(?<![a-z]:(?= ))")
_UNIT = re.compile(
    rf"""(?<!\S)(?:
        (?P<rule>[-=_*~]{{4,}}|\*\*\*|\*\ \*\ \*)
      | (?P<time>\d\d?[/.-]\d\d?[/.-]\d{{2,4}}\ \d\d?:\d\d(?::\d\d)?
            (?:\ [AP]M)?(?:\ [A-Z]{{1,2}}[SD]T)?)
      | (?P<link>[<\[]?https?://\S*[^\s.,;:?!]|[^\s@]{{1,80}}@[^\s@]*[^\s.,;:?!@])
      | (?P<bullet>[{BULLETS.replace("·", "")}])
      | {EMOTICON}
    )(?!\S) | [{EMOJI}](?!\S)""",
    re.VERBOSE,
)
_REST = re.compile(r"\S+")
#: How far from its sign a unit may reach, in characters.
_NEAR = 40
_COLON = re.compile(r"[:;]\s(?=[A-ZÄÖÜ])")
_HEADING = re.compile(r"[A-ZÄÖÜ]\w+(?: [^\W\d]+){1,5}(?= )")
_SURE = 0.9
_FAREWELL = re.compile(r", (?<=egards, |cerely, )(?=[A-Z])")


def without_stops(text: str, words: Lexicon) -> list[int]:
    """Where a sentence of a paragraph starts although no stop and no line break comes before."""
    starts: list[int] = []
    end = 0
    while sign := _SIGN.search(text, end):
        # The unit starts with the word that has the sign, or with the date before a time.
        start = max(end, sign.start() - _NEAR)
        end = _REST.match(text, sign.start()).end()  # type: ignore[union-attr]
        for unit in _UNIT.finditer(text, start, end + _NEAR):
            if unit.start() >= end:
                break
            if unit.end() < end + _NEAR:
                starts += _around(text, unit, words)
                end = max(end, unit.end())
    if words.lang in ("de", "nl"):
        # These two languages give a capital to a whole sentence after a colon, and only to that.
        places = (match.end() for match in _COLON.finditer(text))
        starts += (at for at in places if opens(next_word(text, at), words))
    if "egards, " in text or "cerely, " in text:
        starts += (match.end() for match in _FAREWELL.finditer(text))
    return starts and [start for start in starts if 0 < start < len(text)]


def _around(text: str, unit: re.Match[str], words: Lexicon) -> Iterator[int]:
    start, end = unit.start(), unit.end() + 1
    after = next_word(text, end)
    is_capital = after is not None and after[2][0].isupper() and after[1][:1] not in (",", "(")
    before = last_word(text, start - 1) if start else ""
    if unit["bullet"]:
        if after and not before.isdigit():
            yield start
    elif unit["time"]:
        # The header of a mail or of a chat: Ann Lee 03/04/2021 10:15 AM Hello
        is_inside = before.isalpha() and before.islower() and before in words.linking
        if is_capital or end >= len(text) or (after and not is_inside and unit[0].endswith("M")):
            if not is_inside and text[start - 2 : start - 1] not in ":,-":
                yield start
            yield end
    elif after is None:
        return
    elif unit["link"]:
        # A German noun has a capital anywhere.
        is_new = opens(after, words) if words.lang == "de" else is_capital and after[2] != "I"
        if is_new or after[2] in ("http", "https"):
            yield end
    elif not is_capital or before.lower() in words.linking:
        return
    elif unit["rule"]:
        if not before.istitle():
            yield end
    # A heart may be a verb: I <3 Paris.
    elif start and (opens(after, words) or (before.islower() and _is_lower_at(text, after.end()))):
        yield end


def _is_lower_at(text: str, position: int) -> bool:
    return text[position : position + 1].islower()


def after_heading(text: str, start: int, words: Lexicon) -> int:
    """Where a German sentence starts after a heading that has lost its line break, or else 0.

    Its first word is one that has a capital nowhere else, save in a title. A sentence that names
    a title mostly starts with such a word too, or with the genitive of a name.
    """
    heading = _HEADING.match(text, start)
    parts = heading[0].split() if heading else []
    if not parts or parts[0] in words.openers or parts[0].lower() in words.linking:
        return 0
    for before, part in pairwise(parts):
        start += len(before) + 1
        if before.istitle() and before.endswith("s") and not before.endswith("es"):
            break
        if words.openers.get(part, 0) >= _SURE:
            return 0 if before in words.linking or before not in vocabulary_of("de") else start
    return 0
