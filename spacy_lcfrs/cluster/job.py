"""What the client and the workers send each other. The scheduler imports this too."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ..files.offsets import Anchors
from ..treebank.records import WITH_OFFSETS, Piece, Reader

#: A file, a line, and either the text that starts there and False, or a cause and True. Then the
#: anchors of the text, and whether its trees name their file.
Row = tuple[str, int, str, bool, Anchors, bool]


@dataclass(frozen=True)
class Settings:
    """Everything beside the model and the input that decides what the shards hold."""

    source_format: str
    to: str
    encoding: str | None
    functions: bool
    text_field: str
    id_field: str
    shard_size: int
    # A setting that is added needs a default, which earlier folders then count as having.
    traces: str = "gaps"

    @property
    def reader(self) -> Reader:
        fields = self.text_field, self.id_field
        return Reader(self.source_format, self.encoding, *fields, self.to in WITH_OFFSETS)


@dataclass(frozen=True)
class Model:
    """An absolute folder, an installed pipeline, or a built-in model of `lang`: None if fast."""

    name: str | None
    digest: str
    #: Of the packages whose code decides the trees.
    software: str
    lang: str | None = None


class Place(NamedTuple):
    """A line of an input file, with a text about it."""

    file: str
    line: int
    text: str


@dataclass(frozen=True, repr=False)
class Shard:
    """A stretch of the input, which becomes one output file."""

    number: int
    #: How many bytes of the stored input it stands for.
    weight: int
    #: Its rows as one JSON list, since Dask would go through each object several times.
    packed: bytes

    def places(self, *, rejected: bool = False) -> list[Place]:
        """Its passages of text, lines of tokens or lines of JSON, or else its rejects."""
        return [Place(*row[:3]) for row in json.loads(self.packed) if row[3] == rejected]

    def pieces(self) -> Iterator[tuple[str, Piece, bool]]:
        """Each of `places` as its file, its piece, and whether its trees name the file."""
        for file, line, text, is_rejected, anchors, is_named in json.loads(self.packed):
            if not is_rejected:
                yield file, Piece(line, text, anchors, len(text)), is_named


@dataclass(frozen=True)
class Watch:
    """Asks a worker to parse one record at a time, and to tell the scheduler which it is at."""

    #: Of the scheduler's metadata, where the record's position in `Shard.places` goes.
    key: str
    #: The positions of the records that workers have died on. They become rejects.
    skipped: tuple[int, ...] = ()


@dataclass
class Counts:
    sentences: int = 0
    tokens: int = 0
    fallbacks: int = 0
    rejects: int = 0

    def add(self, other: Counts) -> None:
        for name, count in vars(other).items():
            setattr(self, name, getattr(self, name) + count)


class Origin(NamedTuple):
    """Where a run of consecutive trees comes from: a JSON record, or else a part of a file."""

    file: str
    line: int
    id: str | None
    sentences: int


@dataclass
class Result:
    """A parsed shard."""

    data: bytes
    counts: Counts
    origins: list[Origin]
    rejects: list[Place]
    #: Those of the rejects that workers died on. The next run tries them again.
    crashed: list[Place] = field(default_factory=list)
