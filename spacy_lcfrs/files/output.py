"""The one place that writes a file: all of it, or none."""

from __future__ import annotations

import bz2
import errno
import gzip
import io
import lzma
import os
import secrets
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from ..errors import InputError

COMPRESSIONS: dict[str, Callable[[BinaryIO], Any]] = {
    ".gz": lambda file: gzip.GzipFile("", "wb", 6, file, mtime=0),
    ".bz2": partial(bz2.BZ2File, mode="wb"),
    ".xz": partial(lzma.LZMAFile, mode="wb"),
}
_NO_ROOM = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG}


@contextmanager
def writing(name: str | os.PathLike[str]) -> Iterator[None]:
    """Put the name of a file into the error of a full disk, which comes without one."""
    try:
        yield
    except OSError as error:
        if error.errno in _NO_ROOM and error.filename is None:
            error.filename = os.fspath(name)
        raise


@contextmanager
def open_output(path: str | os.PathLike[str] | None) -> Iterator[BinaryIO]:
    """Open a file that takes the place of `path` once the block ends without an error.

    `None` and `"-"` are standard output. Missing folders are made.
    """
    if path is None or os.fspath(path) == "-":
        with writing("standard output"), _standard_output() as stream:
            yield stream
        return
    given = Path(path)
    if given.is_dir():
        raise InputError("this is a folder; name a file to write", str(path))
    if given.exists() and not given.is_file():
        # A pipe or a device such as /dev/null must be written to, not replaced.
        with writing(path), given.open("wb") as stream:
            yield stream
        return
    target = Path(os.path.realpath(given))
    # The dot hides the file from a reader that is going through the same folder.
    temporary = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        stream = temporary.open("xb")
    except OSError as error:
        raise InputError(f"cannot write this file: {error.strerror}", str(path)) from error
    try:
        with writing(path), stream:
            yield stream
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def open_text_output(path: str | os.PathLike[str] | None) -> Iterator[TextIO]:
    """`open_output` for text, in UTF-8 with Unix line endings whatever the locale."""
    with open_output(path) as binary:
        text = io.TextIOWrapper(binary, encoding="utf-8", newline="\n", write_through=True)
        try:
            yield text
        finally:
            text.detach()


def compressed(
    file: BinaryIO, path: str | os.PathLike[str] | None
) -> AbstractContextManager[BinaryIO]:
    """Compress what is written to `file`, if the extension of `path` asks for that."""
    return COMPRESSIONS.get(Path(path or "").suffix.lower(), nullcontext)(file)


@contextmanager
def _standard_output() -> Iterator[BinaryIO]:
    sys.stdout.flush()
    if hasattr(sys.stdout, "buffer"):
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    else:
        # In a notebook, or under `redirect_stdout`, there is no stream of bytes.
        buffer = io.BytesIO()
        yield buffer
        sys.stdout.write(buffer.getvalue().decode("utf-8", "replace"))
