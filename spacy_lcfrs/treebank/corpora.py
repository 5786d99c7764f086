"""The known corpora: their languages, their publishers' layouts and their standard splits."""

from __future__ import annotations

import re
import zlib
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..tree import Tree
from .reading import read_treebank
from .splits import (
    SPLITS,
    Split,
    by_file,
    by_name,
    by_shares,
    by_sizes,
    members,
    read_members,
    ud_files,
    with_dev_from_train,
)

_ONE_FILE_SHARES = "80/10/10"


class Repository(NamedTuple):
    url: str
    commit: str
    folders: tuple[str, ...]
    licence: str


class Corpus(NamedTuple):
    lang: str
    #: Divides the corpus as its publisher lays it out.
    divide: Callable[[Path], dict[str, Split]] | None = None
    repository: Repository | None = None


def read_splits(corpus: str, source: Path, shares: str = "") -> dict[str, Split]:
    """The splits of a source: train, dev, and test where there is one.

    `shares`, such as `80/10/10`, cuts a source that has no splits of its own.
    """
    if not source.exists():
        raise InputError("no such file or folder", str(source))
    named = by_name(source)
    missing = [split for split in ("train", "dev") if split not in named]
    if not missing:
        if shares:
            raise InputError("it has its own splits, so --vars.split cannot apply", str(source))
        return named
    if shares:
        return by_shares(source, shares)
    if missing == ["dev"] and ud_files(source):
        return with_dev_from_train(named)
    if "train" not in named:
        if corpus in CORPORA and (divide := CORPORA[corpus].divide):
            return divide(source)
        if source.is_file():
            return by_shares(source, _ONE_FILE_SHARES)
    cause = " and ".join(f"no {split}*" for split in missing)
    advice = "Name the splits so, or divide all that it holds with --vars.split 80/10/10"
    raise InputError(f"it has {cause}. {advice}", str(source))


def _matching(paths: list[str], pattern: str) -> list[str]:
    """The paths whose file name matches, in any case."""
    return [p for p in paths if re.fullmatch(pattern, p.rpartition("/")[2], re.IGNORECASE)]


def _by_position(source: Path, patterns: tuple[str, ...], **sizes: int) -> dict[str, Split]:
    """Divide a corpus of one file, which `source` is or holds. `sizes` are in the file's order."""
    paths = found = members(source)
    if paths or source.is_dir():
        # A release holds the same sentences in several formats.
        found = next(filter(None, (_matching(paths, pattern) for pattern in patterns)), paths)
        if len(found) != 1:
            cause = f"{len(found)} files could be the corpus; name its file with --vars.source"
            raise InputError(cause, str(source))
    trees = list(read_members(source, found))
    if len(trees) != (total := sum(sizes.values())):
        cause = f"the standard split needs {total:,} trees, and here are {len(trees):,}"
        raise InputError(f"{cause}; --vars.split divides another release", str(source))
    return by_sizes(trees, source, sizes)


def _files(source: Path, folder: str, pattern: str, example: str) -> list[Path]:
    """The files of a corpus in name order. `source` may be any folder on the way to them."""
    if not source.is_dir():
        cause = "the splits of this corpus go by file: name its folder, unpacked"
        raise InputError(cause, str(source))
    parts = folder.split("/")
    ways = (source.joinpath(*parts[start:]) for start in range(len(parts) + 1))
    inner = next(filter(Path.is_dir, ways))
    files = [inner / path for path in _matching(members(inner), pattern)]
    if not files:
        raise InputError(f"it has neither train* and dev*, nor files like {example}", str(source))
    return sorted(files, key=lambda path: path.name)


def _tenth(number: int) -> str:
    return {0: "test", 9: "dev"}.get(number % 10, "train")


def _alpino(source: Path) -> dict[str, Split]:
    files = _files(source, "Treebank/cdb", r"[0-9]+\.xml", "Treebank/cdb/1.xml")
    numbered = sorted((int(path.stem), path) for path in files)
    return by_file(source, ((_tenth(number), path) for number, path in numbered))


def _masc(source: Path) -> dict[str, Split]:
    folder = "masc/annotations/Penn_Treebank"
    files = _files(source, folder, r"(?!wsj_|.*afp|lw1\.mrg).*\.mrg", f"{folder}/MASC1/*.mrg")
    files = [p for p in files if p.parent.name in ("MASC1", "MASC2and3")] or files
    return by_file(source, ((_tenth(zlib.crc32(path.name.encode())), path) for path in files))


def _craft(source: Path) -> dict[str, Split]:
    folder = "structural-annotation/treebank/penn"
    files = {path.stem: path for path in _files(source, folder, r".*\.tree", f"{folder}/*.tree")}
    splits: dict[str, str] = {}
    for split in SPLITS:
        listing = source / "articles" / "ids" / f"craft-ids-{split}.txt"
        if not listing.is_file():
            raise InputError(
                "no such file; the source must be the top folder of CRAFT", str(listing)
            )
        for article in listing.read_text("utf-8-sig", "replace").split():
            if article not in files:
                raise InputError(f"{folder} has no article {article}", str(listing))
            splits[article] = split
    return by_file(source, ((splits.get(article), path) for article, path in files.items()))


def _pcc(source: Path) -> dict[str, Split]:
    files = _files(source, "syntax", r".*\.xml", "syntax/maz-00001.xml")
    return by_file(source, ((_tenth(rank), path) for rank, path in enumerate(files)))


def _squoia(source: Path) -> dict[str, Split]:
    files = _files(
        source, "treebanks/es-de", r".*_SQUOIA_DE\.xml", "treebanks/es-de/*_SQUOIA_DE.xml"
    )
    splits: dict[str, list[Tree]] = {split: [] for split in SPLITS}
    for path in files:
        trees = list(read_treebank(path))
        cuts = [0, len(trees) * 8 // 10, len(trees) * 9 // 10, len(trees)]
        for split, (start, end) in zip(SPLITS, pairwise(cuts), strict=True):
            splits[split] += trees[start:end]
    origin = f"{len(files):,} of the files in {source}"
    return {split: Split(trees, origin) for split, trees in splits.items()}


def _negra(source: Path) -> dict[str, Split]:
    patterns = (r"negra-corpus\.export", r".*\.export(\.\w+)?", r".*\.xml(\.\w+)?")
    return _by_position(source, patterns, train=18_602, test=1_000, dev=1_000)


def _tiger(source: Path) -> dict[str, Split]:
    patterns = (r"tiger_release.*\.xml", r".*\.xml(\.\w+)?", r".*\.export(\.\w+)?")
    return _by_position(source, patterns, train=40_472, dev=5_000, test=5_000)


def _dptb(source: Path) -> dict[str, Split]:
    files = _files(source, "parsed/mrg/wsj", r"wsj_[0-9]{4}\.mrg(\.\w+)?", "02/wsj_0200.mrg")
    files.sort(key=lambda path: path.name.lower())
    for first, second in pairwise(files):
        if first.name[:8].lower() == second.name[:8].lower():
            raise InputError(
                f"{first} is the same article; name a folder with one copy", str(second)
            )
    sections = {**dict.fromkeys(range(2, 22), "train"), 22: "dev", 23: "test"}
    return by_file(source, ((sections.get(int(path.name[4:6])), path) for path in files))


CORPORA = {
    "demo": Corpus("en"),
    "alpino": Corpus(
        "nl",
        _alpino,
        Repository(
            "https://github.com/rug-compling/Alpino.git",
            "d5a3a24255ac7fcdc3cc689a797e9b1ea129e8fa",
            ("Treebank/cdb",),
            "LGPL-2.1 or later",
        ),
    ),
    "masc": Corpus(
        "en",
        _masc,
        Repository(
            "https://github.com/oanc/masc.git",
            "d0363fe147fab21147c1ab40aa7e20aa3fd14aaa",
            ("masc/annotations/Penn_Treebank",),
            "CC BY 3.0 US by secondary sources; the repository states none",
        ),
    ),
    "craft": Corpus(
        "en",
        _craft,
        Repository(
            "https://github.com/UCDenver-ccp/CRAFT.git",
            "2abe82b8bb8089448b84937d5f61d8c218011322",
            ("structural-annotation/treebank/penn", "articles/ids"),
            "CC BY 3.0",
        ),
    ),
    "pcc": Corpus(
        "de",
        _pcc,
        Repository(
            "https://github.com/PeterBourgonje/pcc2.2.git",
            "8fdbe67ead5d33886f913f2416ba3f56ed6069e5",
            ("syntax",),
            "CC BY-NC-SA 4.0",
        ),
    ),
    "squoia": Corpus(
        "de",
        _squoia,
        Repository(
            "https://github.com/a-rios/squoia.git",
            "3f3c3c253bdb2d891889e0427790e6c972870f08",
            ("treebanks/es-de",),
            "Apache-2.0, which is the repository's; the files state none",
        ),
    ),
    "negra": Corpus("de", _negra),
    "tiger": Corpus("de", _tiger),
    "dptb": Corpus("en", _dptb),
}
