"""The input files, on any file system that fsspec knows."""

from __future__ import annotations

import errno
import glob
import io
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

import fsspec
from fsspec.implementations.local import LocalFileSystem
from tqdm import tqdm

from ..errors import InputError
from ..extras import require
from ..files.shard_folders import warn_if_unfinished
from ..files.sources import OnError, Source, is_hidden, unpack_stream
from . import remote
from .model_digest import digest_of, digest_of_blocks

# Not the package zstandard, which fsspec may choose: it takes a file that is cut short for whole.
_ZSTD = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
# Each file system has its own names for these, such as `mtime`, `LastModified` and `ETag`.
_TELLS_OF_CONTENT = re.compile("size|mtime|modif|created|updated|etag|md5|generation|version", re.I)
_CHANGED = "the file changed during the run"


class FetchError(Exception):
    """The file system failed. Unlike damage in a file, that may pass, and so is no reject."""


@contextmanager
def fetch_errors() -> Iterator[None]:
    """Make a `FetchError` an `InputError`, once it is past all that would take it for damage."""
    try:
        yield
    except FetchError as error:
        raise InputError(str(error)) from error


@contextmanager
def _fetching(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    # Each file system has exceptions of its own.
    except Exception as error:
        cause = getattr(error, "strerror", None) or f"{type(error).__name__}: {error}"
        if isinstance(error, OSError) and error.errno == errno.ENOSPC and error.filename:
            raise FetchError(f"{error.filename}: {cause}") from error
        raise FetchError(f"{name}: cannot read this: {cause}") from error


class InputFile:
    """A file as it was when the run started."""

    __slots__ = ("_fs", "_path", "_stamp", "digest", "is_in_folder", "name", "position", "size")

    def __init__(self, fs: fsspec.AbstractFileSystem, path: str, is_in_folder: bool) -> None:
        self._fs, self._path, self.is_in_folder = fs, path, is_in_folder
        self.name = _name(fs, path)
        self._stamp = self._current_stamp()
        self.digest, self.size = self._current_content()
        #: How many of its bytes `sources` has read.
        self.position = 0

    @property
    def is_on_web(self) -> bool:
        return remote.is_web(self._fs)

    def _current_stamp(self) -> dict[str, Any]:
        if self.is_on_web:
            return {}
        # fsspec's `ukey` is made of all that is known of a file, its time of access included.
        with _fetching(self.name):
            self._fs.invalidate_cache(self._path)
            info = self._fs.info(self._path)
        return {key: value for key, value in info.items() if _TELLS_OF_CONTENT.search(key)}

    def _current_content(self) -> tuple[str, int]:
        with _fetching(self.name):
            if self.is_on_web:
                return digest_of_blocks(remote.blocks(self._fs, self._path))
            with self._fs.open(self._path, "rb") as file:
                return digest_of(file), file.tell()

    def check_unchanged(self) -> None:
        """A file whose stamp has changed may only have been touched, so its content decides."""
        if (stamp := self._current_stamp()) != self._stamp:
            if self._current_content()[0] != self.digest:
                raise FetchError(f"{self.name}: {_CHANGED}")
            self._stamp = stamp

    def sources(self, on_error: OnError) -> Iterator[Source]:
        """The file unpacked, or each file of an archive. Damage goes to `on_error`."""
        self.position = 0
        with ExitStack() as stack:
            with _fetching(self.name):
                if self.is_on_web:
                    file = stack.enter_context(remote.downloaded(self._fs, self._path))
                    if digest_of(file) != self.digest:
                        raise InputError(_CHANGED, self.name)
                    file.seek(0)
                else:
                    file = stack.enter_context(self._fs.open(self._path, "rb"))
                stream: Any = _Metered(file, self)
                if self._path.endswith((".zst", ".zstd")):
                    stream = _Zstandard(stream)
            yield from unpack_stream(stream, self.name, on_error)


class _Metered(io.RawIOBase):
    def __init__(self, file: Any, owner: InputFile) -> None:
        self._file, self._owner = file, owner

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._file.seekable()

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def read(self, size: int = -1) -> bytes:
        with _fetching(self._owner.name):
            data = self._file.read(size)
            is_short = size and not data and self._file.tell() < self._owner.size
        if is_short:
            raise FetchError(f"{self._owner.name}: {_CHANGED}")
        self._owner.position = min(self._owner.position + len(data), self._owner.size)
        return data


class _Zstandard(io.RawIOBase):
    """Reports damage with the type of error that gzip has for it."""

    def __init__(self, stream: Any) -> None:
        require(_ZSTD, "reading a .zst file", extra="dask")
        zstd = import_module(_ZSTD)
        self._file, self._error = zstd.open(stream), zstd.ZstdError

    def read(self, size: int = -1) -> bytes:
        try:
            return self._file.read1(size)
        except self._error as error:
            raise OSError(str(error)) from error


def find_inputs(names: Sequence[str], output: Path) -> list[InputFile]:
    """The files of each name in turn. What lies in the folder `output` is no input."""
    paths: dict[str, tuple[fsspec.AbstractFileSystem, str, bool]] = {}
    for name in names:
        before = len(paths)
        fs, tops = _expand(name)
        for path in (path for top in tops for path in _files(fs, top, output.resolve())):
            if _name(fs, path) in paths:
                raise InputError("this file is named twice", _name(fs, path))
            paths[_name(fs, path)] = fs, path, tops != [path]
        if len(paths) == before:
            raise InputError("this folder has no files to parse", name)
    bar = tqdm(paths.values(), "Checking the input", unit=" files", leave=False, disable=None)
    return [InputFile(*found) for found in bar]


def _name(fs: fsspec.AbstractFileSystem, path: str) -> str:
    name = path if isinstance(fs, LocalFileSystem) else fs.unstrip_protocol(path)
    # The name of a file need not be Unicode, but the ids and the rejects that show it must be.
    return name.encode("utf-8", "backslashreplace").decode()


def _expand(name: str) -> tuple[fsspec.AbstractFileSystem, list[str]]:
    with _fetching(name):
        if os.path.exists(name):
            fs, path = LocalFileSystem(), Path(os.path.abspath(name)).as_posix()
        else:
            fs, path = remote.file_system(name)
        paths = [path] if fs.exists(path) else fs.glob(path) if glob.has_magic(path) else []
    if paths != [path]:
        # As in a shell, a pattern passes over hidden files.
        base = path[: next((i for i, c in enumerate(path) if c in "*?["), 0)].rpartition("/")[0]
        paths = [found for found in paths if not is_hidden(found[len(base) :])]
    if not paths:
        raise InputError("there is no such file or folder", name)
    return fs, _in_name_order(paths)


def _files(
    fs: fsspec.AbstractFileSystem, path: str, output: Path, above: tuple[str, ...] = ()
) -> Iterator[str]:
    # fsspec's own `find` passes over linked folders and unreadable ones without a word.
    is_local = isinstance(fs, LocalFileSystem)
    with _fetching(_name(fs, path)):
        kind = fs.info(path)["type"]
        real = os.path.realpath(path) if is_local and kind == "directory" else path
        children = fs.ls(path, detail=False) if kind == "directory" else ()
    if kind == "file":
        yield path
    elif kind != "directory":
        raise InputError("this is no regular file, and a run must read it twice", _name(fs, path))
    elif real not in above and not (is_local and Path(real) == output):
        if is_local:
            warn_if_unfinished(Path(path))
        for child in _in_name_order(children):
            if child != path and not is_hidden(child.rpartition("/")[2]):
                yield from _files(fs, child, output, (*above, real))


def _in_name_order(paths: Sequence[str]) -> list[str]:
    return sorted((path.rstrip("/") for path in paths), key=lambda path: path.split("/"))
