"""Reads CoNLL-U and CoNLL-X."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from ....errors import InputError
from ....files.limits import MAX_WORDS, check_size, check_text
from ....files.messages import quote, warn
from ....files.text import numbered_lines
from ....tree import ROOT, Tree
from ...dependencies.arcs import CycleError, tree_of_arcs
from ...graph import Result, attempt, is_number
from ..escapes import unescape
from .lines import (
    ANY_ID,
    COLUMNS,
    DEPREL,
    DEPS,
    HEAD,
    MISC,
    NONE,
    Row,
    check_lines,
    keyed_comment,
    word_of,
)

_FIRST_ROW = re.compile(r"(?:1|1-[0-9]+|0\.1)\s")
_SENTENCE_COMMENT = re.compile(r"^# ?(?:sent_id|text) ?=", re.MULTILINE)
_Block = list[tuple[int, str]]


def has_rows(head: str) -> bool:
    """Whether a text starts with lines of words, perhaps with some columns too few or too many.

    >>> has_rows("1 Rain rain NOUN NN _ 0 root _ _"), has_rows("1 of the 10 lines is plain text")
    (True, False)
    """
    if head.startswith(("#BOS", "#BOT", "#FORMAT", "%%")):
        return False
    lines = (line for line in map(str.strip, head.split("\n")) if line and line[0] != "#")
    first = list(islice(lines, 3))
    return any(map(_is_row, first)) if first else bool(_SENTENCE_COMMENT.search(head))


def _is_row(line: str) -> bool:
    row = line.split("\t") if "\t" in line else line.split()
    if not 6 <= len(row) <= 16 or not ANY_ID.fullmatch(row[0].strip()):
        return False
    return (NONE in row[2:] and row[1][:1] + row[-1][-1:] != "()") or (
        "\t" in line and len(row) > DEPREL and is_number(row[HEAD])
    )


def read(text: Iterable[str], source: str, needs_heads: bool = True) -> Iterator[Result]:
    """Without `needs_heads`, the words of a sentence that has no arcs hang from the root."""
    for block in _blocks(text, source):
        if isinstance(block, InputError):
            yield block
        else:
            yield attempt(block[0][0], _sentence, block, needs_heads)


def _blocks(text: Iterable[str], source: str) -> Iterator[_Block | InputError]:
    """The lines of each sentence. Comments between blank lines go with the next one."""
    block: _Block = []
    # `end` is where the rows of the block end. The lines after that are comments.
    end = last = size = 0
    is_refused = False
    for number, line in numbered_lines(text):
        line = line.lstrip(" \t")
        is_comment, follows_blank, last = line.startswith("#"), number > last + 1, number
        if follows_blank and (end or is_refused):
            yield from [block] if block else []
            block, end, size, is_refused = [], 0, 0, False
        elif 0 < end < len(block) and _FIRST_ROW.match(line):
            # Files were joined, and the first lacked its last blank line.
            yield block[:end]
            block, size = block[end:], 0
        if is_refused:
            continue
        block.append((number, line))
        end, size = end if is_comment else len(block), size + len(line)
        try:
            check_text(len(block), size, block[0][0])
            if end > MAX_WORDS and is_number(id := line.partition("\t")[0]):
                check_size(words=int(id), line=block[0][0])
        except InputError as error:
            yield error
            block, end, is_refused = [], 0, True
    if end:
        yield block
    elif block:
        warn("left out comments that no sentence follows", source, block[0][0])


def _sentence(block: _Block, needs_heads: bool) -> Tree | None:
    lines = _as_conllu([line for _, line in block])
    try:
        found = check_lines(lines)
        tree = _tree(found, needs_heads) if found else None
    except InputError as error:
        raise InputError(error.cause, line=block[error.line or 0][0]) from None
    if tree is not None:
        tree.conllu = tuple(lines)
        values = dict(filter(None, map(keyed_comment, reversed(lines))))
        tree.id, tree.comment = (
            unescape(values.get(k, "")) or None for k in ("sent_id", "comment")
        )
    return tree


def _as_conllu(lines: list[str]) -> list[str]:
    """Mend what editors do to the layout, and put the last columns of CoNLL-X in their place."""
    found = {n: _columns(line) for n, line in enumerate(lines) if line[0] != "#"}
    is_short = len(found) == len(lines) and all(len(row) == DEPS for row in found.values())
    for n, row in found.items():
        if is_short:
            row += [NONE, NONE]
        elif len(row) == len(COLUMNS) and is_number(row[DEPS]):
            row[DEPS:] = NONE, f"PHead={row[DEPS]}|PDeprel={row[MISC]}"
        lines[n] = "\t".join(row)
    return [line.rstrip("\t") for line in lines]


def _columns(line: str) -> Row:
    if "\t" in line:
        return [column.strip(" ") for column in line.rstrip(" \t").split("\t")]
    row = [column for column in line.split(" ") if column]
    return row if len(row) == len(COLUMNS) else [line]


def _tree(found: list[tuple[int, Row]], needs_heads: bool) -> Tree:
    words = [word_of(row, index) for index, (_, row) in enumerate(found)]
    if all(row[HEAD] == NONE for _, row in found):
        if needs_heads:
            cause = "the sentence has no heads: `spacy-lcfrs parse --from conllu` gives it some"
            raise InputError(cause, line=found[0][0])
        return Tree(ROOT, words)
    for place, row in found:
        if not is_number(row[HEAD]) or int(row[HEAD]) > len(words):
            cause = f"the HEAD is {quote(row[HEAD])}, and must be a number from 0 to {len(words)}"
            raise InputError(cause, line=place)
    heads = [int(row[HEAD]) - 1 for _, row in found]
    try:
        return tree_of_arcs(words, heads, [unescape(row[DEPREL]) for _, row in found])
    except CycleError as error:
        raise InputError(error.cause, line=found[error.word][0]) from None
