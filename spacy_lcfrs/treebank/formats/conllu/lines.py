"""The lines of one sentence: comments, words, multiword tokens and empty nodes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ....errors import InputError
from ....files.messages import quote
from ....tree import Word
from ..escapes import unescape

COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
ID, FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, DEPS, MISC = range(len(COLUMNS))
NONE = "_"
NO_SPACE = "SpaceAfter=No"
#: A word, a multiword token or an empty node.
ANY_ID = re.compile(r"([0-9]{1,9})(?:([-.])([0-9]{1,9}))?")
_KEYED = re.compile(r"#\s*(sent_id|text|comment)\s*=\s*(.*)")
_OFFSETS = re.compile(r"(?:^|\|)start_char=([0-9]{1,18})\|end_char=([0-9]{1,18})(?:\||$)")

Row = list[str]


def rows(lines: Sequence[str]) -> Iterator[Row]:
    """The columns of every line that is no comment."""
    return (line.split("\t") for line in lines if line[0] != "#")


def keyed_comment(line: str) -> tuple[str, str] | None:
    """The key and the value of a comment that has to agree with the tree."""
    match = _KEYED.fullmatch(line)
    return (match[1], match[2].strip()) if match else None


def word_of(row: Row, index: int) -> Word:
    """What a tree holds of a line, but for its arc."""
    lemma, morph = (None if row[n] == NONE else unescape(row[n]) for n in (LEMMA, FEATS))
    tag = row[XPOS] if row[UPOS] == NONE else row[UPOS]
    word = Word(index, unescape(row[FORM]), unescape(tag), None, lemma, morph)
    if match := _OFFSETS.search(row[MISC]):
        word.start_char, word.end_char = int(match[1]), int(match[2])
    return word


def check_lines(lines: Sequence[str]) -> list[tuple[int, Row]]:
    """The columns of each word, with the place of its line. An error's `line` is such a place."""
    words: list[tuple[int, Row]] = []
    reach, reaching = 0, 0
    for place, line in enumerate(lines):
        if "\n" in line or "\r" in line:
            raise InputError("a line holds a line break", line=place)
        if line.startswith("#"):
            continue
        row = line.split("\t")
        if cause := _misshapen(row) or _misplaced(row[ID], len(words), reach):
            raise InputError(cause, line=place)
        if row[ID].isdigit():
            words.append((place, row))
        elif "-" in row[ID]:
            reach, reaching = int(row[ID].partition("-")[2]), place
    if reach > len(words):
        cause = f"the multiword token reaches to word {reach}, but the last word is {len(words)}"
        raise InputError(cause, line=reaching)
    return words


def _misshapen(row: Row) -> str | None:
    if len(row) != len(COLUMNS):
        found = "1 column" if len(row) == 1 else f"{len(row)} columns"
        wanted = f"{len(COLUMNS)}, with tabs between them: {' '.join(COLUMNS)}"
        return f"the line has {found}, and CoNLL-U has {wanted}"
    if "" in row:
        return f"the column {COLUMNS[row.index('')]} is empty; {NONE} stands for no value"
    return None


def _misplaced(id: str, words: int, reach: int) -> str | None:
    if not (match := ANY_ID.fullmatch(id)):
        return f"the ID {quote(id)} is no number, no range such as 1-2 and no decimal such as 1.1"
    if int(match[1]) != words + (match[2] != "."):
        advice = "; a blank line must end each sentence" if int(match[1]) == 1 else ""
        return f"the ID is {id}, but the next word must be {words + 1}{advice}"
    if match[2] == "-" and (int(match[3]) <= int(match[1]) or reach > words):
        return f"the multiword token {id} has fewer than two words, or overlaps the one before"
    return None


def running_text(found: Sequence[Row]) -> str:
    """The sentence as its tokens and their `SpaceAfter` spell it."""
    parts, reach = [], 0
    for row in found:
        first, _, last = row[ID].partition("-")
        if first.isdigit() and int(first) > reach:
            reach = int(last or first)
            parts += [row[FORM], "" if NO_SPACE in row[MISC].split("|") else " "]
    return "".join(parts[:-1])


def left_out(lines: Sequence[str]) -> set[str]:
    """What a format loses that holds the tree but not these lines."""
    lost = set()
    for line in lines:
        if line[0] == "#" and (keyed_comment(line) or [""])[0] not in ("sent_id", "comment"):
            lost.add("CoNLL-U comments")
    for row in rows(lines):
        present = {
            "multiword tokens": "-" in row[ID],
            "empty nodes": "." in row[ID],
            "XPOS": NONE not in (row[UPOS], row[XPOS]),
            "enhanced arcs": row[DEPS] != NONE,
            "MISC": row[MISC] != NONE,
        }
        lost.update(name for name, is_there in present.items() if is_there)
    return lost


def without_analysis(lines: Sequence[str]) -> tuple[str, ...]:
    """The comments, the tokens and their last column, to go with a new parse of the words."""
    kept = []
    for line in lines:
        if line[0] == "#":
            kept.append(line)
        elif "." not in (row := line.split("\t"))[ID]:
            kept.append("\t".join([*row[:LEMMA], *[NONE] * (MISC - LEMMA), row[MISC]]))
    return tuple(kept)
