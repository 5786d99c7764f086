"""Where each tree of a treebank comes from. For a shard of `parse-corpus`, that is its text."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from ..files.shard_folders import STATE
from ..tree import Tree

REJECTS = "rejects.tsv"


def is_no_reject_list(member: str) -> bool:
    """The `select` with which to read an output folder as a treebank."""
    return member.rpartition("/")[2] != REJECTS


def locate(trees: Iterable[tuple[str, Tree]]) -> Iterator[tuple[str, int, Tree]]:
    """Yield each tree with its source and its number there, given the file that holds it.

    A tree from a JSON record gets its id, if the format of the shard has lost that.
    """
    source, number, previous = None, 0, None
    for file, group in groupby(trees, key=itemgetter(0)):
        shard = Path(file)
        origins = _origins(shard)
        if origins and _before(shard) != previous:
            source, number = origins[0]["file"], _sentences_before(shard, origins[0]["file"])
        places = ((o["file"], o["id"], n + 1) for o in origins for n in range(o["sentences"]))
        for _, tree in group:
            name, record, n = next(places, (_short(tree.file) if tree.file else file, None, 0))
            if record and not tree.id:
                tree.id = f"{record}-{n}"
            source, number = name, number + 1 if name == source else 1
            yield source, number, tree
        previous = shard


def _origins(shard: Path) -> list[dict[str, Any]]:
    """What the receipt of a shard says of its trees, or nothing if the file is no sound shard."""
    if not shard.stem.isdecimal():
        return []
    try:
        receipt = json.loads((shard.parent / STATE / f"{shard.stem}.json").read_bytes())
        if receipt["bytes"] != os.path.getsize(shard):
            return []
        return [
            {"file": _short(origin["file"]), "id": origin["id"], "sentences": origin["sentences"]}
            for origin in receipt["origins"]
            if isinstance(origin["sentences"], int)
        ]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _short(file: str) -> str:
    return str(file).removeprefix(os.path.join(os.getcwd(), ""))


def _before(shard: Path) -> Path:
    return shard.with_stem(f"{int(shard.stem) - 1:08}")


def _sentences_before(shard: Path, file: str) -> int:
    """How many sentences of a file the earlier shards hold."""
    count = 0
    while origins := _origins(shard := _before(shard)):
        for origin in reversed(origins):
            if origin["file"] != file:
                return count
            count += origin["sentences"]
    return count
