"""Sentences that end with their line: headings, items of a list, greetings and farewells."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Container, Iterator

from .lexicon import Lexicon
from .stops import EMOJI, LIST_NUMBER, last_word, next_word, opens

BULLETS = "•◦‣▪▫■□●○►▶➢➤✓✔☐☑·"

_MARKER = re.compile(
    rf"([{BULLETS}|]|#{{1,6}} |[{EMOJI}]+ (?=[A-Z]))|([-*+–—]) |(\[\d+\]|\(?{LIST_NUMBER}[.)]) "
)
_RULE = re.compile(r"[-=_*~#+ ]{3,}")
_FENCE = ("```", "~~~")
_PROSE = re.compile(r"\w+ [a-z]")
_FIELD = re.compile(r"[A-Z][\w-]{1,15}: ")
#: A line is too short to have been wrapped if the next word would fit in this share of the longest.
_FULL = 0.7
#: Text is not wrapped at fewer characters.
_MIN_WIDTH = 30


def at_line_breaks(
    lines: list[str],
    items: list[bool],
    words: Lexicon,
    starts: Container[int],
    stops: Container[int],
) -> Iterator[int]:
    """Where a line of a paragraph starts a sentence.

    `starts` are the starts that are known, and `stops` all the places that follow a stop.
    """
    width = max(map(len, lines))
    position, is_whole, is_code = 0, True, False
    for number, (line, following) in enumerate(zip(lines, lines[1:], strict=False)):
        position += len(line) + 1
        needed = len(line) + 1 + len(following.partition(" ")[0])
        is_short = width >= _MIN_WIDTH and needed < _FULL * width
        are_fields = _FIELD.match(line) and _FIELD.match(following)
        is_code ^= line.startswith(_FENCE)
        if position in starts or is_code or _is_markdown(line, following):
            is_whole = True
        elif _RULE.fullmatch(following):
            is_whole = False
        elif items[number + 1] or _RULE.fullmatch(line) or line.startswith(("# ", "##")):
            is_whole = True
        elif _is_farewell(following, words) and following[0].isupper() and following[-1] != ".":
            is_whole = last_word(line, len(line)) not in words.linking
        elif is_whole and (_is_greeting(line, following, words) or are_fields):
            is_whole = True
        elif position in stops and not (is_whole and items[number]):
            is_whole = False
        else:
            # A full line of a column may look like a title, but one of two lines is no column.
            is_full = needed > width and (len(lines) > 2 or not _PROSE.match(following))
            is_short = is_short or items[number] or (not is_full and _is_title(line, words))
            is_whole = _ends(line, following, words, is_whole, is_short)
        if is_whole:
            yield position


def _is_markdown(line: str, following: str) -> bool:
    """Whether a fence or a row of a table ends at this line break, or a quotation starts."""
    is_quoted = following[0] == ">" and not following[1:3].strip().isdigit()
    return is_quoted or line[-1] == "|" or line.startswith(_FENCE) or following.startswith(_FENCE)


def _is_farewell(line: str, words: Lexicon) -> bool:
    return len(line) < 30 and line.rstrip(",.!").lower() in words.farewells


def list_items(lines: list[str], words: Lexicon) -> list[bool]:
    """Which lines start an item of a list. Wrapping too can put a dash or a number first."""
    markers = [_MARKER.match(line) for line in lines]
    kinds = [marker and (marker[2] or _kind(marker[3] or "")) for marker in markers]
    counts, width = Counter(kinds), max(map(len, lines))
    # The kinds of marker whose list has begun.
    begun = set()
    items = []
    for before, line, marker, kind in zip([":", *lines], lines, markers, kinds, strict=False):
        if not marker or marker[1] or before[-1] == ":":
            is_item = bool(marker)
        elif kind in begun:
            is_item = len(before) < _FULL * width or before.split()[-1] not in words.linking
        elif before[-1] in ".?!":
            # The stop may be an abbreviation's, and a capital with a stop an initial.
            is_apart = len(before) < _FULL * width or not line[marker.end() :][:1].islower()
            is_item = kind != "A." and (is_apart or counts[kind] > 1)
        else:
            is_first = marker[2] or marker[3].strip("([.)]") in ("1", "a", "i")
            is_heading = before.count(" ") < 4 or len(before) < _FULL * width
            is_item = bool(is_first) and is_heading and before.split()[-1] not in words.linking
        if is_item:
            begun.add(kind)
        items.append(is_item)
    return items


def _kind(number: str) -> str:
    return re.sub("[A-Z]+", "A", re.sub("[a-z]+", "a", re.sub(r"\d+(\.\d+)*", "1", number)))


def _is_greeting(line: str, following: str, words: Lexicon) -> bool:
    if _is_farewell(line, words):
        return following[0].isupper() or following[0] == "-"
    if not line.startswith(words.greetings) or line.count(" ") > 5:
        return False
    return any(
        re.match(rf"{greeting}\b", line) and (line[-1] in ",:" or line == greeting)
        for greeting in words.greetings
    )


def _is_title(line: str, words: Lexicon) -> bool:
    """Whether all the words of a line have a capital, save for the small ones inside it."""
    parts = line.split()
    lower = [part for part in parts if part[0].islower()]
    return (
        len(line) < 50
        and not parts[-1][0].islower()
        and not parts[0][0].islower()
        and all(part in words.linking and part not in ("is", "was", "said") for part in lower)
    )


def _ends(line: str, following: str, words: Lexicon, is_whole: bool, is_short: bool) -> bool:
    """Whether a line without a stop ends a sentence. `is_whole` says that it began one."""
    after = next_word(following, 0)
    last = line.rpartition(" ")[2]
    if after is None or not after[2][0].isupper() or after[1][:1] in ("(", "["):
        return False
    if last in words.linking or (last.lower() in words.linking and last == line):
        return False
    is_opener = opens(after, words) and after[2] != "I"
    if line[-1] in ",;-–—/&(":
        # Ann,
        return line[-1] == "," and is_whole and opens(after, words) and _is_name(line, words)
    if line[-1] == ":":
        return is_whole and (is_short or _is_title(line, words)) and not after[1]
    if is_whole and is_short:
        return True
    return is_opener and not after[1] and not following[after.end() :][:1].isupper()


def _is_name(line: str, words: Lexicon) -> bool:
    return (
        line.count(" ") < 2 and line.istitle() and line.split()[0].rstrip(",") not in words.openers
    )
