"""The input of `parse` and `parse-corpus`: files are cut into pieces, and each makes a record.

Cutting is quick and goes through a file in order. Making a record needs only its piece, so
`parse-corpus` leaves that to its workers.
"""

from __future__ import annotations

import json
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import PurePath
from typing import Any, NamedTuple

from ..errors import InputError
from ..files import passages
from ..files.lines import located_lines, split_lines
from ..files.messages import warn
from ..files.offsets import Anchors, Locator
from ..files.sources import OnError, Source, open_sources
from ..tree import Tree
from .formats import jsonl, named_format
from .reading import is_documentation

_ONE_A_LINE = "each line must hold one whole record, with no array around them"
_SURROGATE = re.compile("[\ud800-\udfff]")

_Cutter = Callable[[Iterable[str], str | None, OnError], Iterator[tuple[int, str]]]
_RAW_TEXT: dict[str, _Cutter] = {
    "text": passages.passages,
    "lines": passages.sentence_lines,
    # Only for the workflow: raw text in which every line ends a sentence.
    "paragraphs": passages.paragraph_lines,
}
#: The values of `--from` that are read here.
KINDS = ("text", "lines", "tokens", "jsonl")
#: The output formats that have a place for offsets.
WITH_OFFSETS = ("conllu", "jsonl", "spacy")


class Passage(NamedTuple):
    """Raw text that becomes one Doc."""

    text: str
    is_sentence: bool = False
    #: Empty where no offsets are wanted.
    anchors: Anchors = ()
    #: The file that the offsets count in, where the input has several.
    file: str | None = None


#: What becomes one Doc: raw text, the tokens of a sentence, or a tree to take them from.
Item = str | Passage | list[str] | Tree


class Piece(NamedTuple):
    """A passage of text or a line, with the number of the line where it starts."""

    line: int
    text: str
    anchors: Anchors
    #: What it counts toward the size of a shard.
    size: int


class Record(NamedTuple):
    """What is parsed or rejected as a whole."""

    file: str
    line: int
    #: Only a line of JSON has one.
    id: str | None
    items: Sequence[Item]


@dataclass(frozen=True)
class Reader:
    """How the input is read. `kind` is one of `KINDS`."""

    kind: str
    encoding: str | None = None
    text_field: str = "text"
    id_field: str = "id"
    finds_offsets: bool = False
    #: Whether a line of JSON that is both a tree and a text counts as the tree.
    prefers_trees: bool = False

    def read(self, paths: Sequence[str]) -> Iterator[Record]:
        """The records of files, folders or archives. The first fault is raised."""
        for source in open_sources(paths):
            if self.kind == "jsonl" and _is_no_json_file(source):
                if not is_documentation(source):
                    warn("left out: this file holds no JSON records", source.name)
                continue
            file = None
            if len(paths) > 1 or source.member is not None:
                file = full_name(source.name)
            for piece in self.cut(source):
                try:
                    yield self.record(source.name, piece, file)
                except InputError as error:
                    raise InputError(error.cause, source.name, piece.line) from None

    def cut(
        self, source: Source, on_error: OnError | None = None, *, guess_latin1: bool = True
    ) -> Iterator[Piece]:
        """The pieces of a file. A fault goes to `on_error`, or without that is raised."""
        lines = located_lines(source, self.encoding, on_error, guess_latin1=guess_latin1)
        on_error = on_error or passages.stop
        if self.kind in _RAW_TEXT:
            return self._raw_pieces(_RAW_TEXT[self.kind], lines, source.name, on_error)
        bare = (line for _, line in lines)
        if self.kind == "tokens":
            found = passages.token_lines(bare, source.name, on_error)
        else:
            found = (
                (n, line) for n, line in enumerate(bare, 1) if line.strip() not in ("", "\x1a")
            )
        return (Piece(number, text, (), len(text)) for number, text in found)

    def _raw_pieces(
        self, cut: _Cutter, lines: Iterable[tuple[int, str]], source: str | None, on_error: OnError
    ) -> Iterator[Piece]:
        locator = Locator()

        def leave_out(error: InputError) -> None:
            locator.forget(error.line)
            on_error(error)

        bare = locator.watch(lines) if self.finds_offsets else (line for _, line in lines)
        for number, text in cut(bare, source, leave_out):
            anchors = locator.locate(number, text) if self.finds_offsets else ()
            yield Piece(number, text, anchors, passages.passage_size(text))

    def record(self, source: str, piece: Piece, file: str | None = None) -> Record:
        r"""The record of a piece of `source`. Its trees will name `file` beside their offsets.

        >>> line = '{"id": 7, "text": "Title\\n\\nIt  rains."}'
        >>> record = Reader("jsonl").record("a.jsonl", Piece(1, line, (), len(line)))
        >>> record.id, [passage.text for passage in record.items]
        ('7', ['Title', 'It rains.'])
        """
        if self.kind in _RAW_TEXT:
            passage = Passage(piece.text, self.kind == "lines", piece.anchors, file)
            return Record(source, piece.line, None, [passage])
        if self.kind == "tokens":
            return Record(source, piece.line, None, [piece.text.split()])
        fields = _load(piece.text)
        has_text = self.text_field in fields
        if "phrases" in fields and (not has_text or (self.prefers_trees and "words" in fields)):
            if (tree := jsonl.parse_tree(piece.text)) is not None:
                return Record(source, piece.line, tree.id, [tree])
            warn("left out a tree without words", source, piece.line)
            return Record(source, piece.line, None, [])
        id_, text = self._id_and_text(fields)
        pieces = self._raw_pieces(passages.passages, split_lines(text), None, passages.stop)
        items = [Passage(part.text, anchors=part.anchors) for part in pieces]
        return Record(source, piece.line, id_ or f"{PurePath(source).name}:{piece.line}", items)

    def _id_and_text(self, fields: dict[str, Any]) -> tuple[str | None, str]:
        if self.text_field not in fields:
            raise InputError(
                f"the record has no field {self.text_field!r} (--text-field), nor the 'words' and "
                f"'phrases' of a tree; it has {jsonl.list_keys(fields)}"
            )
        text, id_ = fields[self.text_field], fields.get(self.id_field)
        if not isinstance(text, str):
            raise InputError(f"the field {self.text_field!r} is not a string")
        if not isinstance(id_, str | Decimal | None):
            raise InputError(f"the field {self.id_field!r} is neither a string nor a number")
        if _SURROGATE.search(f"{id_}{text}"):
            raise InputError("the record has half of a surrogate pair, which is no character")
        return None if id_ is None else str(id_), text


def full_name(name: str) -> str:
    """The absolute path of a file, as Unicode text whatever bytes its name has."""
    if name != "standard input":
        name = PurePath(os.path.abspath(name)).as_posix()
    return name.encode("utf-8", "backslashreplace").decode()


def _is_no_json_file(source: Source) -> bool:
    """Whether a file in a folder or an archive has neither the name nor the start of JSON."""
    start = source.head.lstrip(b" \t\r\n\0\xef\xbb\xbf\xfe\xff")[:1]
    is_named = source.member is None or named_format(source.member) is not None
    return not is_named and start not in (b"", b"{", b"[")


def _load(line: str) -> dict[str, Any]:
    if not line.lstrip().startswith("{"):
        raise InputError(f"this is not a JSON object; {_ONE_A_LINE}")
    if '"phrases"' in line:
        jsonl.check_length(line)
    try:
        # A Decimal keeps the digits of an id as they are written.
        return json.loads(line, strict=False, parse_float=Decimal, parse_int=Decimal)
    except json.JSONDecodeError as error:
        cause = f"this is not JSON ({error.msg}: column {error.colno}); {_ONE_A_LINE}"
        raise InputError(cause) from None
    except (RecursionError, ArithmeticError):
        raise InputError("the JSON is nested too deeply, or has too large a number") from None
