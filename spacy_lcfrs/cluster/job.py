"""What the client and the workers send each other. The scheduler imports this too."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import NamedTuple

#: A file, a line, and either the record that starts there and False, or a cause and True.
Row = tuple[str, int, str, bool]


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


@dataclass(frozen=True)
class Model:
    """An absolute folder, an installed pipeline, or None for the built-in one."""

    name: str | None
    digest: str
    #: Of the packages whose code decides the trees.
    software: str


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
