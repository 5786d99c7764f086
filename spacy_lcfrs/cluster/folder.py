"""The output folder: its shards, what they were made from, and its lock.

Each shard has a receipt: a JSON file with its size, its counts and the origins of its trees. A
shard is done when both are there, and agree on its size. The receipt is written first, so whenever
a run is killed, a file that is there has one.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ..engine.tiers import tier_of
from ..errors import InputError
from ..files.locks import locked
from ..files.messages import warn
from ..files.output import open_output, open_text_output
from ..files.shard_folders import STATE, TOTAL
from ..files.tables import format_row
from .inputs import InputFile
from .job import Counts, Model, Result, Settings
from .origins import REJECTS

FORMAT_VERSION = 1


class Folder:
    """An output folder whose lock this process holds."""

    def __init__(self, path: Path, extension: str) -> None:
        self.path, self.state, self._extension = path, path / STATE, extension

    def shard_path(self, number: int) -> Path:
        return self.path / f"{number:08}.{self._extension}"

    def _receipt_path(self, number: int) -> Path:
        return self.state / f"{number:08}.json"

    def claim(self, model: Model, settings: Settings, files: Sequence[InputFile]) -> None:
        """Record what the shards are made from, or refuse if some were made from anything else."""
        path = self.state / "run.json"
        run = {
            "format_version": FORMAT_VERSION,
            "model": asdict(model),
            "settings": asdict(settings),
            "inputs": [[file.name, file.digest] for file in files],
        }
        if any(self.path.glob("[0-9]*")):
            if change := _change(path, run):
                advice = "Undo that to go on here, or name a new folder"
                raise InputError(f"this folder holds shards of {change}. {advice}", str(self.path))
        else:
            (self.state / TOTAL).unlink(missing_ok=True)
            _write(path, json.dumps(run, indent=1).encode())
        for folder in (self.path, self.state):
            for leftover in folder.glob(".*.tmp"):
                leftover.unlink()

    def has_total(self) -> bool:
        return (self.state / TOTAL).exists()

    def set_total(self, shards: int, is_estimate: bool = False) -> None:
        """Record how many shards the folder is to have, so that a reader can count the missing."""
        record = {"format_version": FORMAT_VERSION, "shards": shards, "is_estimate": is_estimate}
        _write(self.state / TOTAL, json.dumps(record).encode())

    def _receipt(self, number: int) -> dict[str, Any] | None:
        try:
            receipt = json.loads(self._receipt_path(number).read_bytes())
            return receipt if receipt["bytes"] == self.shard_path(number).stat().st_size else None
        except (FileNotFoundError, ValueError):
            return None

    def finished(self, number: int) -> Counts | None:
        """The counts of a shard that is done. One without a record that killed workers is not."""
        receipt = self._receipt(number)
        return None if receipt is None or "retry" in receipt else Counts(**receipt["counts"])

    def store(self, number: int, result: Result) -> None:
        # Readers look for "bytes" at the very start.
        receipt: dict[str, Any] = {
            "bytes": len(result.data),
            "counts": asdict(result.counts),
            "origins": [origin._asdict() for origin in result.origins],
            "rejects": result.rejects,
        }
        if result.crashed:
            receipt["retry"] = True
        self.shard_path(number).unlink(missing_ok=True)
        _write(self._receipt_path(number), json.dumps(receipt).encode())
        _write(self.shard_path(number), result.data)

    def list_rejects(self, numbers: Sequence[int]) -> None:
        """Write the rejects of these shards to one file, which is absent if there are none."""
        if not numbers:
            (self.path / REJECTS).unlink(missing_ok=True)
            return
        with open_text_output(self.path / REJECTS) as file:
            file.write(format_row(["file", "line", "cause"]))
            for number in sorted(numbers):
                file.writelines(map(format_row, (self._receipt(number) or {}).get("rejects", ())))


@contextmanager
def open_folder(path: Path, extension: str) -> Iterator[Folder]:
    """Make the folder if need be, and lock it. The lock ends with the process, however it ends."""
    if path.exists() and not path.is_dir():
        raise InputError("this is a file; name a folder for the shards", str(path))
    if not (path / STATE).is_dir() and any(path.glob("[!.]*")):
        raise InputError("this folder holds other files; name a new or an empty one", str(path))
    (path / STATE).mkdir(parents=True, exist_ok=True)
    with locked(
        path / STATE / "lock", InputError("another run is writing to this folder", str(path))
    ):
        yield Folder(path, extension)


def recorded_inputs(path: Path) -> list[tuple[str, str]]:
    """The name and the digest of each input of the run in a folder; none if it cannot be told."""
    try:
        inputs = json.loads((path / STATE / "run.json").read_bytes())["inputs"]
        return [(name, digest) for name, digest in inputs]
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return []


def _write(path: Path, data: bytes) -> None:
    try:
        with open_output(path) as file:
            file.write(data)
            file.flush()
            # Else a crash of the machine could keep the name and lose the content.
            os.fsync(file.fileno())
    except OSError as error:
        raise InputError(f"cannot write this file: {error.strerror}", str(path)) from error


def _change(path: Path, run: dict[str, Any]) -> str | None:
    """How the recorded run differs from this one. Where the files lie does not count."""
    try:
        old = json.loads(path.read_bytes())
        if old["format_version"] != FORMAT_VERSION:
            raise InputError.from_version(old["format_version"], FORMAT_VERSION, str(path))
        before, now = old["model"], run["model"]
        name = before["name"] or f"the built-in one for {before.get('lang') or 'en'}"
        # An upgrade replaces a built-in model, and must not strand the work that it has done.
        is_builtin = before["name"] == now["name"] and tier_of(now["name"]) is not None
        is_successor = is_builtin and (before.get("lang") or "en") == now["lang"]
        if before["digest"] != now["digest"] and not is_successor:
            return f"another model: {name}, as it was then"
        if change := _input_change(old["inputs"], run["inputs"]):
            return f"other input: {change}"
        settings = asdict(Settings(**old["settings"]))
        for key, value in run["settings"].items():
            if settings[key] != value:
                option = "from" if key == "source_format" else key.replace("_", "-")
                return f"another setting: --{option} was {settings[key]}, and is now {value}"
        if before["digest"] != now["digest"] or before["software"] != now["software"]:
            other = "" if before["digest"] == now["digest"] else " and its built-in model"
            cause = f"this run began with {before['software']}{other}"
            advice = "to have all trees from this version, name a new folder"
            warn(f"{cause}, and the earlier shards are kept; {advice}", str(path.parents[1]))
    except (FileNotFoundError, json.JSONDecodeError, UnicodeError, KeyError, TypeError) as error:
        cause = "the file is missing or damaged, so the run cannot go on; name a new folder"
        raise InputError(cause, str(path)) from error
    return None


def _input_change(old: list[list[str]], new: list[list[str]]) -> str | None:
    for (old_name, old_digest), (name, digest) in zip(old, new, strict=False):
        if os.path.basename(old_name) != os.path.basename(name):
            return f"{name} stands where {old_name} stood"
        if old_digest != digest:
            return f"{name} has changed"
    if len(old) != len(new):
        return (
            f"{new[len(old)][0]} is new" if len(new) > len(old) else f"{old[len(new)][0]} is gone"
        )
    return None
