"""The stored form of a supertagger: `cfg`, which is JSON, and `model`, which holds the weights.

The vocabulary is left to the pipeline, as the labels are stored as text. `cfg` also has a checksum
of `model`, unless release 0.1.0 wrote it. A third file may hold the confidence of phrases.
"""

from __future__ import annotations

import json
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import srsly

from ..confidence import Estimator
from ..errors import InputError
from ..files.output import open_output

FORMAT_VERSION = 1
PARTS = ("cfg", "model")
CONFIDENCE = "confidence.json"


def dump(pipe: Any, exclude: Sequence[str] = ()) -> dict[str, bytes]:
    cfg = {"format_version": FORMAT_VERSION, **pipe.cfg}
    parts = {}
    if "model" not in exclude:
        parts["model"] = pipe.model.to_bytes()
        # This guards against accidents, not forgery, and is quick enough for a gigabyte.
        cfg["model_crc32"] = zlib.crc32(parts["model"])
        if pipe.confidence is not None:
            parts[CONFIDENCE] = pipe.confidence.to_bytes(cfg["model_crc32"])
    if "cfg" not in exclude:
        parts["cfg"] = json.dumps(cfg).encode()
    return parts


@contextmanager
def blaming(source: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    # Each library on the way has exceptions of its own for damaged data.
    except Exception as error:
        cause = f"the file is cut short or damaged, or does not fit the config ({error})"
        raise InputError(cause, source) from error


def load(pipe: Any, parts: dict[str, bytes], source: Path) -> None:
    checksum, kept = None, pipe.cfg
    if "cfg" in parts:
        with blaming(str(source / "cfg")):
            cfg = json.loads(parts["cfg"])
            if (version := cfg["format_version"]) != FORMAT_VERSION:
                raise InputError.from_version(version, FORMAT_VERSION, str(source / "cfg"))
            kept = {"scheme": cfg["scheme"], "labels": cfg["labels"]}
            checksum = cfg.get("model_crc32")
    if "model" in parts:
        if checksum is not None and zlib.crc32(parts["model"]) != checksum:
            cause = (
                "the file is cut short or damaged, or belongs to another model: its checksum is "
                "not the one in the cfg beside it. Copy or install the model again"
            )
            raise InputError(cause, str(source / "model"))
        with blaming(str(source / "model")):
            pipe.model.from_bytes(parts["model"])
        pipe.confidence = None
        if CONFIDENCE in parts:
            with blaming(name := str(source / CONFIDENCE)):
                pipe.confidence = Estimator.from_bytes(parts[CONFIDENCE], checksum, name)
    pipe.cfg = kept


def to_bytes(pipe: Any, exclude: Sequence[str]) -> bytes:
    return srsly.msgpack_dumps(dump(pipe, exclude))


def from_bytes(pipe: Any, data: bytes, exclude: Sequence[str]) -> None:
    try:
        given = dict(srsly.msgpack_loads(data))
    except (ValueError, TypeError) as error:
        raise InputError("the data is cut short or damaged", pipe.name) from error
    parts = {
        part: given[part] for part in (*PARTS, CONFIDENCE) if part in given and part not in exclude
    }
    load(pipe, parts, Path(pipe.name))


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, data in files.items():
        with open_output(folder / name) as file:
            file.write(data)


def from_disk(pipe: Any, folder: Path, exclude: Sequence[str]) -> None:
    parts = {part: (folder / part).read_bytes() for part in PARTS if part not in exclude}
    if (folder / CONFIDENCE).is_file():
        parts[CONFIDENCE] = (folder / CONFIDENCE).read_bytes()
    load(pipe, parts, folder)


def add_confidence(folder: Path, estimator: Estimator) -> None:
    """Store it beside the saved supertagger that it was fitted for."""
    checksum = json.loads((folder / "cfg").read_bytes()).get("model_crc32")
    write_files(folder, {CONFIDENCE: estimator.to_bytes(checksum)})
