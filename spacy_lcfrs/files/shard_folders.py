"""Tells a reader that an output folder of `parse-corpus` is unfinished."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO

from .messages import warn

# Hidden, so that reading the folder as a treebank passes it by.
STATE = ".parse-corpus"
#: In `STATE`: how many shards the whole folder has, and whether that is an estimate.
TOTAL = "total.json"

_SHARD = re.compile(r"([0-9]{8})\.\w+")
_RECEIPT_START = re.compile(rb'\{"bytes": ([0-9]+),')


def warn_if_unfinished(folder: Path) -> None:
    """Count the missing shards, if this is such a folder."""
    if os.path.isdir(folder / STATE):
        sizes = {}
        with suppress(OSError), os.scandir(folder) as entries:
            sizes = {entry.name: entry.stat().st_size for entry in entries if entry.is_file()}
        warn_of_missing(str(folder), sizes, lambda name: (folder / STATE / name).open("rb"))


def warn_of_missing(
    folder: str, sizes: Mapping[str, int], open_state: Callable[[str], IO[bytes]]
) -> None:
    """`sizes` are those of the files in the folder, and `open_state` opens one in `STATE`."""

    def head(name: str) -> bytes:
        try:
            with open_state(name) as file:
                return file.read(200)
        except (OSError, KeyError):
            return b""

    last = done = 0
    for name, size in sizes.items():
        if shard := _SHARD.fullmatch(name):
            receipt = _RECEIPT_START.match(head(f"{shard[1]}.json"))
            last = max(last, int(shard[1]))
            done += receipt is None or int(receipt[1]) == size
    try:
        record = json.loads(head(TOTAL))
        total, is_estimate = int(record["shards"]), bool(record["is_estimate"])
    except (ValueError, KeyError, TypeError):
        # An earlier release kept no total, so only the holes show.
        count = f"at least {last - done:,} of {last:,} or more" if done < last else None
    else:
        if is_estimate:
            total = max(total, last + 1)
            count = f"about {total - done:,} of about {total:,}"
        else:
            count = f"{total - done:,} of {total:,}" if done < total else None
    if count:
        cause = f"parse-corpus has not finished this folder: {count} shards are missing"
        warn(f"{cause}; run the same command again to parse them", folder)
