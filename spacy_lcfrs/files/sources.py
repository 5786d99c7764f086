"""Files, folders, archives and standard input, as one series of byte streams."""

from __future__ import annotations

import bz2
import gzip
import lzma
import os
import re
import shutil
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO, Any

from ..errors import InputError
from . import limits
from .messages import warn
from .output import writing
from .shard_folders import STATE, warn_if_unfinished, warn_of_missing

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
Select = Callable[[str], bool]
OnError = Callable[[InputError], None]

CHUNK = 1 << 16
_HEAD = 512
_COMPRESSIONS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_UNSUPPORTED = {b"\x28\xb5\x2f\xfd": "Zstandard", b"7z\xbc\xaf": "7-Zip", b"Rar!\x1a": "RAR"}
_HIDDEN = re.compile(r"(^|/)(\.(?!\.?/)|__MACOSX(/|$)|(Thumbs\.db|desktop\.ini)$)")
# What the standard library raises for damaged data. RuntimeError is an encrypted ZIP file.
_DAMAGE = (
    *(OSError, EOFError, ValueError, OverflowError, MemoryError, RuntimeError),
    *(zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile),
)


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        if isinstance(error, OSError) and error.strerror:
            raise InputError(f"cannot read this file: {error.strerror}", name) from None
        detail = str(error).partition("\n")[0][:100] or type(error).__name__
        raise InputError(f"the file is cut off or damaged: {detail}", name) from None


@dataclass
class _Sizes:
    """The bytes that one file has given so far, at each depth of packing."""

    layers: list[int] = field(default_factory=lambda: [0] * (2 * limits.MAX_ARCHIVE_DEPTH + 1))

    def add(self, depth: int, size: int, name: str) -> None:
        self.layers[depth] += size
        limits.check_expansion(self.layers[0], self.layers[depth], name)

    def expands_too_much(self, depth: int) -> bool:
        return self.layers[depth] > self.layers[0] * limits.MAX_EXPANSION


class Source:
    """The bytes of one file, which can be read once.

    `name` is for messages. `member` is the path within the folder or archive that was named,
    and `None` for a file that was named itself. `head` holds the first bytes.
    """

    def __init__(
        self, stream: Any, name: str, member: str | None, sizes: _Sizes, depth: int = 0
    ) -> None:
        self.name, self.member = name, member
        self._read = getattr(stream, "read1", stream.read)
        self._sizes, self._depth = sizes, depth
        self._unread: deque[bytes] = deque()
        self.head = b""
        while len(self.head) < _HEAD and (data := self.read(_HEAD)):
            self.head += data
        self._unread.appendleft(self.head)

    def read(self, size: int = CHUNK) -> bytes:
        """At most `size` bytes, and none only at the end."""
        if not self._unread:
            self._unread.append(self._next(size))
            # A file that is heading for the limit is refused before time goes into its trees.
            while self._sizes.expands_too_much(self._depth) and (data := self._next(CHUNK)):
                self._unread.append(data)
        data = self._unread.popleft()
        if len(data) > size:
            self._unread.appendleft(data[size:])
        return data[:size]

    def _next(self, size: int) -> bytes:
        with _reading(self.name):
            data: bytes = self._read(size)
        self._sizes.add(self._depth, len(data), self.name)
        return data

    def _inner(self, stream: Any, path: str | None = None) -> Source:
        if self._depth + 1 == len(self._sizes.layers):
            cause = f"archives are nested deeper than the limit of {limits.MAX_ARCHIVE_DEPTH}"
            raise InputError(cause, self.name)
        name = self.name if path is None else f"{self.name}/{path}"
        return Source(stream, name, self._path_of(path), self._sizes, self._depth + 1)

    def _path_of(self, path: str | None) -> str | None:
        return "/".join(part for part in (self.member, path) if part) or None


def open_sources(
    paths: Paths, select: Select | None = None, on_error: OnError | None = None
) -> Generator[Source, None, None]:
    """Yield each file of `paths`, unpacked. Be done with one before you ask for the next.

    Folders and archives are gone through in name order, without their hidden files, and
    without those whose path `select` rejects. `on_error` takes the error of a file that
    cannot be opened, in place of raising it.
    """
    walk = _Walk(select, on_error)
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        if path == "-":
            with walk.errors():
                if sys.stdin is None:
                    raise InputError("it is closed", "standard input")
                yield from walk.unpack(Source(sys.stdin.buffer, "standard input", None, _Sizes()))
        elif not os.path.exists(path):
            raise InputError("there is no such file or folder", os.fspath(path))
        else:
            yield from walk.path(Path(path))


def unpack_stream(stream: IO[bytes], name: str, on_error: OnError) -> Iterator[Source]:
    """What `open_sources` yields for a file, when that is already open."""
    walk = _Walk(None, on_error)
    with walk.errors():
        source = Source(stream, name, None, _Sizes())
        yield from walk.unpack(source, stream if stream.seekable() else None)


def folder_files(top: Path) -> Iterator[Path]:
    """The files that `open_sources` would open in a folder."""
    return (path for path, _ in _Walk(None, lambda error: None).files(top))


def is_hidden(path: str) -> bool:
    """Whether a path within a folder or an archive is hidden, or left by a file manager."""
    return _HIDDEN.search(path) is not None


@dataclass
class _Walk:
    select: Select | None
    on_error: OnError | None
    #: Those that have been checked for missing shards.
    folders: set[Path] = field(default_factory=set)

    @contextmanager
    def errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if self.on_error is None:
                raise
            self.on_error(error)

    def wants(self, member: str | None) -> bool:
        return member is None or self.select is None or self.select(member)

    def check_folder(self, folder: Path) -> None:
        if folder not in self.folders:
            self.folders.add(folder)
            warn_if_unfinished(folder)

    def path(self, top: Path) -> Iterator[Source]:
        for path, member in self.files(top):
            if member is None:
                self.check_folder(path.parent)
            with self.errors():
                yield from self.file(path, member)

    def files(self, top: Path) -> Iterator[tuple[Path, str | None]]:
        stack: list[tuple[Path, str | None, frozenset[Path]]] = [(top, None, frozenset())]
        while stack:
            path, member, above = stack.pop()
            with self.errors():
                if not os.path.isdir(path):
                    if self.wants(member):
                        yield path, member
                elif (real := path.resolve()) not in above:
                    with _reading(str(path)):
                        names = sorted(os.listdir(path), reverse=True)
                    above |= {real}
                    if STATE in names:
                        self.check_folder(path)
                    stack += [
                        (path / name, f"{member}/{name}" if member else name, above)
                        for name in names
                        if not is_hidden(name)
                    ]

    def file(self, path: Path, member: str | None) -> Iterator[Source]:
        if member is not None and path.exists() and not path.is_file():
            warn("left out: this is no regular file", str(path))
            return
        with _reading(str(path)):
            file = path.open("rb")
        with file:
            source = Source(file, str(path), member, _Sizes())
            yield from self.unpack(source, file if path.is_file() else None)

    def unpack(self, source: Source, seekable: IO[bytes] | None = None) -> Iterator[Source]:
        for magic, name in _UNSUPPORTED.items():
            if source.head.startswith(magic):
                raise InputError(f"{name} files are not read; unpack this one first", source.name)
        for magic, decompress in _COMPRESSIONS.items():
            if re.match(magic, source.head):
                with decompress(source) as stream:
                    yield from self.unpack(source._inner(stream))
                return
        if source.head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield from self.archive(source, seekable, _zip_members)
        elif source.head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in source.head[:257]:
            yield from self.archive(source, seekable, _tar_members)
        else:
            yield source

    def archive(
        self, source: Source, file: IO[bytes] | None, members: Callable[[IO[bytes], str], _Members]
    ) -> Iterator[Source]:
        with ExitStack() as stack:
            if file is None:
                # Name order takes seeking, which in a compressed stream starts over each time.
                stack.enter_context(writing(f"a copy of {source.name} in {tempfile.gettempdir()}"))
                file = stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(source, file, CHUNK)
            else:
                source._sizes.layers[0] = file.seek(0, os.SEEK_END)
            file.seek(0)
            with _reading(source.name):
                found = members(file, source.name)
            unpacked = sum(size for _, size, _ in found)
            limits.check_expansion(source._sizes.layers[0], unpacked, source.name)
            found = [(re.sub(r"^(\./)+", "", path), size, open_) for path, size, open_ in found]
            _check_shard_folders(found, source.name)
            for path, _, open_member in sorted(found, key=lambda entry: entry[0].split("/")):
                if is_hidden(path) or not self.wants(source._path_of(path)):
                    continue
                with self.errors():
                    with _reading(f"{source.name}/{path}"):
                        stream = open_member()
                    with stream:
                        yield from self.unpack(source._inner(stream, path))


#: The path of each file in an archive, its size, and how to open it.
_Members = list[tuple[str, int, Callable[[], Any]]]


def _check_shard_folders(members: _Members, archive: str) -> None:
    marker = f"{STATE}/run.json"
    for start in [path.removesuffix(marker) for path, _, _ in members if path.endswith(marker)]:
        inside = [member for member in members if member[0].startswith(start)]
        sizes = {path.removeprefix(start): size for path, size, _ in inside}
        state = {path.removeprefix(f"{start}{STATE}/"): open_ for path, _, open_ in inside}
        with _reading(archive):
            warn_of_missing(f"{archive}/{start}", sizes, lambda name, state=state: state[name]())  # type: ignore[misc]


def _zip_members(file: IO[bytes], name: str) -> _Members:
    archive = zipfile.ZipFile(file)
    return [
        (info.filename, info.file_size, partial(archive.open, info))
        for info in archive.infolist()
        if not info.filename.endswith("/")
    ]


def _tar_members(file: IO[bytes], name: str) -> _Members:
    archive = tarfile.TarFile(fileobj=file)
    members: _Members = []
    regular: dict[str, tarfile.TarInfo] = {}
    for info in archive:
        if info.isfile():
            regular[info.name] = info
        content = regular.get(info.linkname) if info.islnk() else info
        if content is not None and content.isfile():
            members.append((info.name, content.size, partial(archive.extractfile, content)))
        elif not info.isdir():
            warn("left out: this is no regular file", f"{name}/{info.name}")
    # tarfile takes a missing or damaged header for the end of the archive.
    file.seek(archive.offset)
    if file.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
        raise EOFError("the archive has no end mark")
    return members
