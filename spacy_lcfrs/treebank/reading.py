"""Read treebanks."""

from __future__ import annotations

import codecs
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, filterfalse
from typing import Any

from ..errors import InputError
from ..files import limits
from ..files.messages import quote, warn
from ..files.sources import CHUNK, OnError, Paths, Select, Source, open_sources
from ..files.text import BinaryError, check_encoding, read_text
from ..tree import Tree
from .fallbacks import read_mark
from .formats import BINARY, FORMATS, check_format, conllu, named_format, ptb
from .formats.detection import detect, is_docbin, is_treebank, xml_root
from .graph import Result
from .traces import check_traces

_POSITION = re.compile(r" [0-9]+=")
_DOCUMENTATION = re.compile(r"(^|/)(readme|licen[cs]e|copying|changelog)[^/]*$", re.IGNORECASE)


@dataclass(frozen=True)
class Options:
    """How each file is read."""

    format: str | None = None
    encoding: str | None = None
    traces: str = "gaps"
    #: Takes the place of the reader of Penn brackets.
    read_ptb: Callable[[Iterable[str], str, str], Iterator[Any]] = ptb.read
    #: Whether a sentence of CoNLL-U that has no heads is an error.
    needs_heads: bool = True

    def __post_init__(self) -> None:
        if self.format is not None:
            check_format(self.format)
        if self.encoding is not None:
            check_encoding(self.encoding)
        check_traces(self.traces)


def read_treebank(
    sources: Paths,
    format: str | None = None,
    *,
    encoding: str | None = None,
    select: Select | None = None,
    on_error: OnError | None = None,
    traces: str = "gaps",
) -> Iterator[Tree]:
    """Yield the trees of files, folders or archives, one at a time. `"-"` is standard input.

    The format and the encoding of each file are told from its content unless they are given.
    `select` chooses among the files of a folder or an archive, by their path within it.
    The traces of Penn brackets become gaps; with `traces="drop"` each tree stays as it stands.
    Bad input raises a `ValueError` with file, line and cause; if `on_error` is given, it gets
    that error, and the reading goes on with the next sentence that can be found.
    """
    found = read_with_sources(
        sources, format, encoding=encoding, select=select, on_error=on_error, traces=traces
    )
    return (tree for _, tree in found)


def read_with_sources(
    sources: Paths,
    format: str | None = None,
    *,
    encoding: str | None = None,
    select: Select | None = None,
    on_error: OnError | None = None,
    traces: str = "gaps",
) -> Iterator[tuple[str, Tree]]:
    """`read_treebank`, with the name of its file before each tree."""
    options = Options(format, encoding, traces)
    return _trees(open_sources(sources, select, on_error), options, on_error)


def read_for_parsing(
    sources: Paths, format: str, encoding: str | None, traces: str
) -> Iterator[Tree]:
    """Trees of which only the words matter, so that CoNLL-U may lack its heads."""
    options = Options(format, encoding, traces, needs_heads=False)
    return (tree for _, tree in _trees(open_sources(sources), options, None))


def read_for_scoring(
    sources: Paths, encoding: str | None, traces: str, as_evalb: bool
) -> Iterator[Result | ptb.EmptyLines]:
    """The trees with all that can stand in the place of one: an error, no words, an empty line."""
    options = Options(None, encoding, traces, partial(ptb.read_for_scoring, as_evalb=as_evalb))
    for source in filterfalse(is_documentation, open_sources(sources)):
        for result in _results(source, options):
            if isinstance(result, InputError):
                result = InputError(result.cause, source.name, result.line)
            yield result


def is_documentation(source: Source) -> bool:
    """Whether a file of a folder or an archive is a README, a licence or the like."""
    is_named_so = source.member is not None and _DOCUMENTATION.search(source.member) is not None
    return is_named_so and not named_format(source.name)


def _trees(
    sources: Iterator[Source], options: Options, on_error: OnError | None
) -> Iterator[tuple[str, Tree]]:
    wordless, first = 0, None
    for source in sources:
        if is_documentation(source):
            continue
        for result in _results(source, options):
            if result is None:
                wordless, first = wordless + 1, first or source.name
            elif not isinstance(result, InputError):
                yield source.name, read_mark(result)
            elif on_error is None:
                raise InputError(result.cause, source.name, result.line)
            else:
                on_error(InputError(result.cause, source.name, result.line))
    if wordless:
        count = "1 tree" if wordless == 1 else f"{wordless:,} trees"
        warn(f"left out {count} without words, first in {first}")


def _results(source: Source, options: Options) -> Iterator[Result]:
    has_begun = False
    try:
        for result in _read(source, options):
            has_begun = True
            yield result
    except InputError as error:
        if isinstance(error, BinaryError | _UnknownFormat) and _may_be_other_file(source):
            warn("left out: this file is in no treebank format", source.name)
        elif isinstance(error, _OtherXml) and source.member is not None:
            warn(f"left out: {error.cause}", source.name)
        else:
            rest = "; the rest of the file cannot be read" if has_begun else ""
            yield InputError(error.cause + rest, line=error.line)


class _UnknownFormat(InputError):
    """The text is in none of the formats."""


class _OtherXml(InputError):
    """XML of another kind, which shares its extension with treebanks."""


def _may_be_other_file(source: Source) -> bool:
    """Whether a file only came along in a folder or an archive, under no treebank's name."""
    return source.member is not None and named_format(source.member) is None


def _read(source: Source, options: Options) -> Iterator[Result]:
    format = options.format
    if format == "spacy" or (format is None and is_docbin(source.head)):
        yield from _read_docbin(source)
        return
    text = read_text(source, options.encoding)
    try:
        head = _head(text)
    except InputError:
        if _may_be_other_file(source) and _is_other_text(source.head):
            raise _UnknownFormat("") from None
        raise
    if not any(piece.strip() for piece in head):
        return
    start = "".join(head)
    found = format or detect(start)
    may_be_other = found is None or source.member is not None
    if may_be_other and (root := xml_root(start)) and not detect(start):
        raise _OtherXml(f"this is XML with the root element <{root}>, and no treebank format")
    if found is None or (_may_be_other_file(source) and not is_treebank(start, detect(start))):
        line = start[: len(start) - len(start.lstrip())].count("\n") + 1
        cause = f"{quote(start.lstrip().partition(chr(10))[0])} starts no treebank format"
        raise _UnknownFormat(f"{cause} ({', '.join(FORMATS)})", line=line)
    text, read = chain(head, text), FORMATS[found].read
    assert read is not None
    if found == "ptb":
        results = options.read_ptb(text, source.name, options.traces)
    elif found == "conllu":
        results = conllu.read(text, source.name, options.needs_heads)
    else:
        results = read(text, source.name)
    if found == "discbracket":
        ptb.warn_of_glued(_POSITION.sub(" ", start), source.name)
    is_empty = True
    for result in results:
        is_empty = False
        yield result
    if is_empty and found == "tigerxml" and format is None and source.member is not None:
        raise _OtherXml(f"this XML, with the root element <{xml_root(start)}>, holds no trees")
    if is_empty and format is not None and (actual := detect(start)) not in (None, format):
        raise InputError(f"this file holds no {format} trees: it looks like {actual}", line=1)


def _is_other_text(head: bytes) -> bool:
    """Whether a file that cannot be decoded would be no treebank in any code page."""
    text = head.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    return b"\0" not in head and text[:1] != "<" and not is_treebank(text, detect(text))


def _head(text: Iterator[str]) -> list[str]:
    """Enough of the text to tell its format."""
    head: list[str] = []
    size = 0
    for piece in text:
        head.append(piece)
        size += len(piece) if size else len(piece.lstrip())
        if size >= CHUNK // 4:
            break
        if not size and sum(map(len, head)) > limits.MAX_CHARACTERS:
            raise limits.too_long("the blank start of the file", 1)
    return head


def _read_docbin(source: Source) -> Iterator[Tree]:
    data = b"".join(iter(source.read, b""))
    # spaCy unpacks the whole file at once, so its size is measured first.
    inflater, size = zlib.decompressobj(), 0
    try:
        for start in range(0, len(data), 4096):
            size += len(inflater.decompress(data[start : start + 4096]))
            limits.check_expansion(start, size, source.name)
    except zlib.error:
        raise InputError("this is not a spaCy DocBin, or it is damaged") from None
    yield from BINARY["spacy"]().read(data, source.name)
