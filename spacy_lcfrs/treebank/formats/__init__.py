"""The table of formats, and how one is told from the name of a file."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import PurePath
from types import ModuleType

from ...errors import InputError
from ...files.output import COMPRESSIONS
from ...tree import Tree
from ..graph import Result
from . import alpino, conllu, discbracket, export, jsonl, ptb, tigerxml
from .detection import detect as detect
from .detection import is_docbin as is_docbin

Read = Callable[[Iterable[str], str], Iterator[Result]]
Write = Callable[[Iterable[Tree], bool], Iterator[str]]


@dataclass(frozen=True)
class Format:
    """`read` takes pieces of text and the name of their file; `write` yields text.

    `spacy` has neither: it is binary, and its module comes from `BINARY`.
    """

    extensions: tuple[str, ...]
    read: Read | None = None
    write: Write | None = None
    holds_annotations: bool = True

    @property
    def can_write(self) -> bool:
        return self.write is not None or self.read is None

    def writer(self, traces: str = "gaps") -> Write:
        """`write` for a value of `--traces`, which matters only to Penn brackets."""
        assert self.write is not None
        return partial(ptb.write, traces=traces) if self.write is ptb.write else self.write


FORMATS = {
    "discbracket": Format((".discbracket", ".dbr"), discbracket.read, discbracket.write, False),
    "export": Format((".export", ".negra"), export.read, export.write),
    "tigerxml": Format((".xml", ".tigerxml", ".tiger", ".tig"), tigerxml.read, tigerxml.write),
    "ptb": Format((".ptb", ".mrg", ".penn", ".psd", ".tree"), ptb.read, ptb.write, False),
    "alpino": Format((), alpino.read),
    "conllu": Format((".conllu",), conllu.read, conllu.write),
    "jsonl": Format((".jsonl", ".ndjson"), jsonl.read, jsonl.write),
    "spacy": Format((".spacy",)),
}
#: Gives the module that reads and writes a binary format. The package's `__init__` fills this in,
#: since `spacy` is built on `doc/`.
BINARY: dict[str, Callable[[], ModuleType]] = {}


def check_format(name: str) -> str:
    if name not in FORMATS:
        raise InputError(f"there is no format {name!r}; choose from {', '.join(FORMATS)}")
    return name


def named_format(path: str | os.PathLike[str]) -> str | None:
    """The format that the extension of a file stands for, behind that of any compression."""
    name = PurePath(os.fspath(path).lower())
    suffix = PurePath(name.stem).suffix if name.suffix in COMPRESSIONS else name.suffix
    return next((key for key, entry in FORMATS.items() if suffix in entry.extensions), None)


def output_format(path: str | os.PathLike[str] | None, format: str | None = None) -> str:
    """The format to write: the given one, else that of the extension, else discbracket."""
    name = check_format(format or named_format(path or "") or "discbracket")
    if not FORMATS[name].can_write:
        raise InputError(f"the format {name} can be read, but not written")
    return name
