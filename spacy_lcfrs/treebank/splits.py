"""The ways in which a source is divided into train, dev and test."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Iterator
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..files.sources import open_sources
from ..tree import Tree
from .reading import read_treebank

SPLITS = ("train", "dev", "test")
# An editor's backup would double the sentences.
_BACKUPS = ("~", ".bak", ".orig")
#: Universal Dependencies names a file by language, treebank and split. A large split has parts.
_UD_FILE = re.compile(r"([a-z]{2,3})_\w+-ud-(train|dev|test)[\w-]*\.conllu(?:\.(?:gz|bz2|xz))?")


class Split(NamedTuple):
    """The trees of one split, to be read once, and in words where they come from."""

    trees: Iterable[Tree]
    origin: str


def members(source: Path) -> list[str]:
    """The relative paths of the files in a folder or an archive. A plain file has none."""
    paths: list[str] = []

    def note(path: str) -> bool:
        paths.append(path)
        return False

    for _ in open_sources([source], note):
        pass
    return paths


def read_members(source: Path, paths: Container[str]) -> Iterator[Tree]:
    """The trees of some `members`, each of which may be an archive in turn."""

    def select(path: str) -> bool:
        return any(start in paths for start in accumulate(path.split("/"), "{}/{}".format))

    return read_treebank(source, select=select)


def by_name(source: Path) -> dict[str, Split]:
    """Those of `train*`, `dev*` and `test*` that a folder or an archive holds."""
    if source.is_dir():
        entries = sorted(source.iterdir())
        named = {split: [p for p in entries if _is_named(p.name, split)] for split in SPLITS}
        return {
            split: Split(read_treebank(paths), ", ".join(map(str, paths)))
            for split, paths in named.items()
            if paths
        }
    parts = {path: path.split("/") for path in members(source)}
    # An archive often holds one folder, and that the splits.
    depth = int(len({p[0] for p in parts.values()}) == 1 and min(map(len, parts.values())) > 1)
    chosen = {s: {path for path, p in parts.items() if _is_named(p[depth], s)} for s in SPLITS}
    return {
        split: Split(read_members(source, paths), f"{split}* in {source}")
        for split, paths in chosen.items()
        if paths
    }


def _is_named(name: str, split: str) -> bool:
    if match := _UD_FILE.fullmatch(name):
        return match[2] == split
    return name.lower().startswith(split) and not name.endswith(_BACKUPS)


def ud_files(source: Path) -> dict[str, str]:
    """The `members` that are named as in Universal Dependencies, each with its language.

    Such a folder also holds its sentences as plain text, and often as further CoNLL-U files.
    """
    matches = ((path, _UD_FILE.fullmatch(path.rpartition("/")[2])) for path in members(source))
    found = {path: match[1] for path, match in matches if match}
    depth = min((path.count("/") for path in found), default=0)
    return {path: lang for path, lang in found.items() if path.count("/") == depth}


def with_dev_from_train(splits: dict[str, Split]) -> dict[str, Split]:
    """The same splits, but that the last tenth of train is dev."""
    trees, origin = list(splits["train"].trees), splits["train"].origin
    cut = len(trees) * 9 // 10
    return {
        "train": Split(trees[:cut], f"the first nine tenths of {origin}"),
        "dev": Split(trees[cut:], f"the last tenth of {origin}"),
        **{name: split for name, split in splits.items() if name == "test"},
    }


def by_shares(source: Path, shares: str) -> dict[str, Split]:
    """Cut all the trees of a source, in their order, in proportions such as `80/10/10`."""
    number = r"0*[1-9][0-9]{0,11}"
    if not (match := re.fullmatch(rf"({number})/({number})(?:/({number})|/0)?", shares)):
        cause = "--vars.split takes the shares of train, dev and perhaps test, such as 80/10/10"
        raise InputError(f"{cause}, not {shares!r}")
    weights = [int(weight) for weight in match.groups() if weight]
    shipped = ud_files(source)
    trees = list(read_members(source, shipped) if shipped else read_treebank(source))
    cuts = [0, *(len(trees) * reached // sum(weights) for reached in accumulate(weights))]
    sizes = [end - start for start, end in pairwise(cuts)]
    if not all(sizes):
        raise InputError(f"{len(trees)} trees are too few to divide {shares}", str(source))
    return by_sizes(trees, source, dict(zip(SPLITS, sizes, strict=False)))


def by_sizes(trees: list[Tree], source: Path, sizes: dict[str, int]) -> dict[str, Split]:
    """Cut trees into runs of these sizes, in this order."""
    bounds = pairwise([0, *accumulate(sizes.values())])
    return {
        split: Split(trees[start:end], f"{source}, trees {start + 1:,} to {end:,}")
        for split, (start, end) in zip(sizes, bounds, strict=True)
    }


def by_file(source: Path, files: Iterable[tuple[str | None, Path]]) -> dict[str, Split]:
    """Gather files that each come with their split, or with None if they belong to none."""
    groups: dict[str | None, list[Path]] = {}
    for split, path in files:
        groups.setdefault(split, []).append(path)
    for split in ("train", "dev"):
        if split not in groups:
            raise InputError(f"none of the files of the {split} split is here", str(source))
    return {
        split: Split(read_treebank(paths), f"{len(paths):,} of the files in {source}")
        for split in SPLITS
        if (paths := groups.get(split))
    }
