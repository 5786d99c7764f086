"""Reads and writes the safetensors format without a copy of the arrays.

The library's functions for numpy copy each array, and an encoder's embeddings alone can take
most of a gigabyte.
"""

from __future__ import annotations

import json
import math
import mmap
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

Arrays = dict[str, NDArray[Any]]

_TYPES = {"F64": "<f8", "F32": "<f4", "F16": "<f2", "I64": "<i8", "I8": "i1", "U8": "u1"}
_CHUNK = 1 << 22


def views(data: bytes | mmap.mmap) -> Arrays:
    """The arrays in `data`, read-only. Anything that is cut short or no such file is a ValueError.

    >>> import safetensors.numpy
    >>> views(safetensors.numpy.save({"a": np.float16([[1, 2]])}))
    {'a': array([[1., 2.]], dtype=float16)}
    """
    return {
        name: np.frombuffer(data, dtype, math.prod(shape), start).reshape(shape)
        for name, (dtype, shape, start) in _places(data).items()
    }


def _places(data: bytes | mmap.mmap) -> dict[str, tuple[np.dtype[Any], list[int], int]]:
    start = 8 + int.from_bytes(data[:8], "little")
    try:
        return {
            name: (np.dtype(_TYPES[own["dtype"]]), own["shape"], start + own["data_offsets"][0])
            for name, own in json.loads(data[8:start]).items()
            if name != "__metadata__"
        }
    except (AttributeError, LookupError, TypeError) as error:
        raise ValueError(f"these are no arrays that can be read ({error!r})") from error


def _mapped(path: Path) -> mmap.mmap:
    with path.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def map_file(path: Path) -> Arrays:
    """Only the pages that are used are read, and all processes share them."""
    return views(_mapped(path))


def read_halves(path: Path, names: Iterable[str]) -> Arrays:
    """These arrays of a file in float16. Little more than the result is ever in memory."""
    places, arrays = _places(_mapped(path)), {}
    with path.open("rb") as file:
        for name in names:
            dtype, shape, start = places[name]
            arrays[name] = np.empty(shape, np.float16)
            flat = arrays[name].reshape(-1)
            file.seek(start)
            for at in range(0, len(flat), _CHUNK):
                part = flat[at : at + _CHUNK]
                part[:] = np.frombuffer(file.read(len(part) * dtype.itemsize), dtype)
    return arrays


def write(arrays: Mapping[str, NDArray[Any]], file: BinaryIO) -> None:
    """The widest numbers come first, so that each array is aligned."""
    names = {np.dtype(dtype): name for name, dtype in _TYPES.items()}
    ordered = sorted(arrays.items(), key=lambda item: -item[1].itemsize)
    header, end = {}, 0
    for name, array in ordered:
        offsets = [end, end := end + array.nbytes]
        header[name] = {"dtype": names[array.dtype], "shape": array.shape, "data_offsets": offsets}
    text = json.dumps(header).encode()
    text += b" " * (-len(text) % 8)
    file.write(len(text).to_bytes(8, "little") + text)
    for _, array in ordered:
        file.write(np.ascontiguousarray(array).data)


def checksum(arrays: Mapping[str, NDArray[Any]]) -> int:
    crc = 0
    for name in sorted(arrays):
        crc = zlib.crc32(np.ascontiguousarray(arrays[name]).data, zlib.crc32(name.encode(), crc))
    return crc
