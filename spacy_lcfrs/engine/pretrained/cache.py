"""Keeps converted encoders on the disk, beside the hub's own cache."""

from __future__ import annotations

import hashlib
import json
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...files.output import open_output
from . import array_files, conversion
from .array_files import Arrays

_CHECKSUM = "crc32"


def folder(name: str) -> Path:
    """Where the conversions of the encoder `name` are. HF_HOME moves it, as it does the hub's."""
    from huggingface_hub import constants

    return Path(constants.HF_ASSETS_CACHE, "spacy-lcfrs", name.replace("/", "--"))


def cached(name: str, kind: str, inputs: object, make: Callable[[], Arrays]) -> Arrays:
    """What `make` gives, which only the first of all processes calls for the same `inputs`."""
    key = hashlib.sha256(json.dumps([conversion.VERSION, inputs], sort_keys=True).encode())
    path = folder(name) / f"{kind}-{key.hexdigest()[:20]}.safetensors"
    if arrays := _read(path):
        return arrays
    with _turn(path.parent):
        if arrays := _read(path):
            return arrays
        arrays = make()
        try:
            _write(arrays, path)
        except (InputError, OSError) as error:
            warnings.warn(
                f"The encoder {name} is converted at each start, because it cannot be kept "
                f"({error}). Make room, or set HF_HOME to a folder that can be written.",
                stacklevel=2,
            )
    return _read(path) or arrays


@contextmanager
def _turn(place: Path) -> Iterator[None]:
    """Without a lock, as on some network drives, work may be done twice but nothing breaks."""
    from filelock import FileLock

    with ExitStack() as stack:
        with suppress(OSError, NotImplementedError):
            place.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(place / ".lock"))
            # What a process that was killed has left.
            for part in place.glob(".*.tmp"):
                part.unlink()
        yield


def _checksum(arrays: Arrays) -> int:
    # To read the embeddings of every piece would take longer than all the rest of a start.
    return array_files.checksum({k: v for k, v in arrays.items() if k != conversion.WORDS})


def _write(arrays: Arrays, path: Path) -> None:
    with open_output(path) as file:
        array_files.write({**arrays, _CHECKSUM: np.array([_checksum(arrays)], np.int64)}, file)
        file.flush()
        os.fsync(file.fileno())


def _read(path: Path) -> Arrays | None:
    """A file that is damaged counts as none."""
    try:
        arrays = array_files.map_file(path)
        return arrays if arrays.pop(_CHECKSUM)[0] == _checksum(arrays) else None
    except (KeyError, OSError, TypeError, ValueError):
        return None
