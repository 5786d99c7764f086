"""The stored form of a supertagger: `cfg`, which is JSON, and `model`, which holds the weights.

The vocabulary is left to the pipeline, as the labels are stored as text.
"""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import srsly

from ..errors import InputError

FORMAT_VERSION = 1
_PARTS = ("cfg", "model")


def _dump(pipe: Any, exclude: Sequence[str]) -> dict[str, bytes]:
    cfg = json.dumps({"format_version": FORMAT_VERSION, **pipe.cfg}).encode()
    parts = {"cfg": lambda: cfg, "model": pipe.model.to_bytes}
    return {name: dump() for name, dump in parts.items() if name not in exclude}


def _load(pipe: Any, part: str, data: bytes, source: str) -> None:
    try:
        if part == "model":
            pipe.model.from_bytes(data)
            return
        cfg = json.loads(data)
        version = cfg["format_version"]
        if version == FORMAT_VERSION:
            pipe.cfg = {"scheme": cfg["scheme"], "labels": cfg["labels"]}
            return
    # Each library on the way has exceptions of its own for damaged data.
    except Exception as error:
        cause = f"the file is cut short or damaged, or does not fit the config ({error})"
        raise InputError(cause, source) from error
    raise InputError.from_version(version, FORMAT_VERSION, source)


def to_bytes(pipe: Any, exclude: Sequence[str]) -> bytes:
    return srsly.msgpack_dumps(_dump(pipe, exclude))


def from_bytes(pipe: Any, data: bytes, exclude: Sequence[str]) -> None:
    try:
        parts = dict(srsly.msgpack_loads(data))
    except (ValueError, TypeError) as error:
        raise InputError("the data is cut short or damaged", pipe.name) from error
    for part in _PARTS:
        if part in parts and part not in exclude:
            _load(pipe, part, parts[part], f"{pipe.name}/{part}")


def to_disk(pipe: Any, folder: Path, exclude: Sequence[str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for part, data in _dump(pipe, exclude).items():
        (folder / part).write_bytes(data)


def from_disk(pipe: Any, folder: Path, exclude: Sequence[str]) -> None:
    for part in _PARTS:
        if part not in exclude:
            _load(pipe, part, (folder / part).read_bytes(), str(folder / part))
