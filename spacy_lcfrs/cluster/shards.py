"""Cuts the input into shards. The same input and settings always give the same ones.

They must do so in every release, or a folder that an earlier one began could not be finished.
"""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..errors import InputError
from ..files.messages import silenced
from .inputs import InputFile
from .job import Row, Settings, Shard

_SMALLEST, _LARGEST, _WANTED = 50_000, 1_000_000, 500
#: What a record or a reject weighs beside its text, so that a shard holds only so many.
_OVERHEAD = 10
#: So many characters are cut to count the shards, which takes a few seconds.
_COUNTED = 30_000_000


def default_size(files: Sequence[InputFile]) -> int:
    """Shards that are many enough to share out evenly, and still worth a file each."""
    return min(max(sum(file.size for file in files) // _WANTED, _SMALLEST), _LARGEST)


def count_shards(files: Sequence[InputFile], settings: Settings) -> tuple[int, bool]:
    """The number of shards, and whether it is an estimate from the start of a large input."""
    stored = sum(file.size for file in files)
    if any(file.is_on_web for file in files):
        return math.ceil(stored / settings.shard_size), True
    number = passed = 0
    # No cut depends on the output format, and this one needs no offsets.
    with silenced():
        for shard in cut(files, replace(settings, to="discbracket")):
            if number * settings.shard_size > _COUNTED:
                return math.ceil(number * stored / max(passed, 1)), True
            number, passed = shard.number, passed + shard.weight
    return number, False


def cut(files: Sequence[InputFile], settings: Settings) -> Iterator[Shard]:
    """Yield the shards in input order. Small files share one, and none is without content."""
    rows: list[Row] = []
    number = size = reached = passed = 0
    for file in files:
        for row, row_size in _rows(file, settings, len(files) > 1 or file.is_in_folder):
            if size >= settings.shard_size:
                file.check_unchanged()
                number, position = number + 1, passed + file.position
                yield Shard(number, position - reached, json.dumps(rows).encode())
                rows, size, reached = [], 0, position
            rows.append(row)
            size += row_size + _OVERHEAD
        file.check_unchanged()
        passed += file.size
    if rows:
        yield Shard(number + 1, passed - reached, json.dumps(rows).encode())


def _rows(file: InputFile, settings: Settings, is_named: bool) -> Iterator[tuple[Row, int]]:
    errors: list[InputError] = []

    def rejects() -> Iterator[tuple[Row, int]]:
        for error in errors:
            row = error.source or file.name, error.line or 1, error.cause, True, (), False
            yield row, len(error.cause)
        errors.clear()

    # JSON is Unicode, so a stray byte in it is damage and no sign of Latin-1.
    guess_latin1 = settings.source_format != "jsonl"
    for source in file.sources(errors.append):
        names_file = is_named or source.member is not None
        for piece in settings.reader.cut(source, errors.append, guess_latin1=guess_latin1):
            if errors:
                yield from rejects()
            yield (
                (source.name, piece.line, piece.text, False, piece.anchors, names_file),
                piece.size,
            )
    yield from rejects()
