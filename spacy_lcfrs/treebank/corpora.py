"""The known corpora, and how a source is divided into train, dev and test."""

from __future__ import annotations

import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..tree import Tree
from .reading import read_treebank

SPLITS = ("train", "dev", "test")
_ONE_FILE_SHARES = "80/10/10"


class Split(NamedTuple):
    """The trees of one split, to be read once, and in words where they come from."""

    trees: Iterable[Tree]
    origin: str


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
    named = {split: _named(source, split) for split in SPLITS}
    divide = CORPORA[corpus].divide if corpus in CORPORA else None
    if named["train"] and named["dev"]:
        if shares:
            raise InputError(
                "it has train and dev splits, so --vars.split cannot apply", str(source)
            )
        return {
            split: Split(read_treebank(paths), ", ".join(map(str, paths)))
            for split, paths in named.items()
            if paths
        }
    if shares or (divide is None and source.is_file()):
        return _by_shares(source, shares or _ONE_FILE_SHARES)
    if divide is not None and not named["train"]:
        return divide(source)
    missing = " and no ".join(f"{split}*" for split in ("train", "dev") if not named[split])
    advice = "Name the splits so, or divide all that is here with --vars.split 80/10/10"
    raise InputError(f"this folder has no {missing}. {advice}", str(source))


def _named(source: Path, split: str) -> list[Path]:
    entries = sorted(source.iterdir()) if source.is_dir() else []
    # An editor's backup would double the sentences.
    backups = ("~", ".bak", ".orig")
    return [p for p in entries if p.name.lower().startswith(split) and not p.name.endswith(backups)]


def _by_shares(source: Path, shares: str) -> dict[str, Split]:
    number = r"0*[1-9][0-9]{0,11}"
    if not (match := re.fullmatch(rf"({number})/({number})(?:/({number})|/0)?", shares)):
        cause = "--vars.split takes the shares of train, dev and perhaps test, such as 80/10/10"
        raise InputError(f"{cause}, not {shares!r}")
    weights = [int(weight) for weight in match.groups() if weight]
    trees = list(read_treebank(source))
    cuts = [0, *(len(trees) * reached // sum(weights) for reached in accumulate(weights))]
    sizes = {
        split: end - start for split, (start, end) in zip(SPLITS, pairwise(cuts), strict=False)
    }
    if not all(sizes.values()):
        raise InputError(f"{len(trees)} trees are too few to divide {shares}", str(source))
    return _cut(trees, source, sizes)


def _cut(trees: list[Tree], source: Path, sizes: dict[str, int]) -> dict[str, Split]:
    bounds = pairwise([0, *accumulate(sizes.values())])
    return {
        split: Split(trees[start:end], f"{source}, trees {start + 1:,} to {end:,}")
        for split, (start, end) in zip(sizes, bounds, strict=True)
    }


def _by_position(source: Path, patterns: tuple[str, ...], **sizes: int) -> dict[str, Split]:
    """Divide a corpus of one file, which `source` is or holds. `sizes` are in the file's order."""
    if source.is_dir():
        found = next(
            (files for pattern in patterns if (files := list(_below(source, pattern)))), []
        )
        if len(found) != 1:
            names = ", ".join(str(path.relative_to(source)) for path in found)
            cause = f"several files could be the corpus ({names})" if found else "no corpus is here"
            raise InputError(f"{cause}; name its file with --vars.source", str(source))
        source = found[0]
    trees, total = list(read_treebank(source)), sum(sizes.values())
    if len(trees) != total:
        cause = f"the standard split needs {total:,} trees, and here are {len(trees):,}"
        raise InputError(f"{cause}; --vars.split divides another release", str(source))
    return _cut(trees, source, sizes)


def _below(folder: Path, pattern: str) -> Iterator[Path]:
    """The files at any depth whose name matches in any case, leaving out what is hidden."""
    for path in sorted(folder.iterdir()):
        if path.name.startswith("."):
            continue
        if path.is_dir():
            yield from _below(path, pattern)
        elif re.fullmatch(pattern, path.name, re.IGNORECASE):
            yield path


def _files(source: Path, folder: str, pattern: str, example: str) -> list[Path]:
    """The files of a corpus in name order. `source` may be any folder on the way to them."""
    if not source.is_dir():
        raise InputError(
            "the splits of this corpus go by file: name its folder, unpacked", str(source)
        )
    parts = folder.split("/")
    inner = (source.joinpath(*parts[start:]) for start in range(len(parts) + 1))
    files = sorted(_below(next(filter(Path.is_dir, inner)), pattern), key=lambda path: path.name)
    if not files:
        raise InputError(f"here are neither train* and dev*, nor files like {example}", str(source))
    return files


def _by_file(source: Path, files: Iterable[tuple[str | None, Path]]) -> dict[str, Split]:
    groups: dict[str | None, list[Path]] = {}
    for split, path in files:
        groups.setdefault(split, []).append(path)
    for split in ("train", "dev"):
        if split not in groups:
            raise InputError(f"none of the files of the {split} split is here", str(source))
    return {
        split: Split(
            read_treebank(groups[split]), f"{len(groups[split]):,} of the files in {source}"
        )
        for split in SPLITS
        if split in groups
    }


def _tenth(number: int) -> str:
    return {0: "test", 9: "dev"}.get(number % 10, "train")


def _alpino(source: Path) -> dict[str, Split]:
    files = _files(source, "Treebank/cdb", r"[0-9]+\.xml", "Treebank/cdb/1.xml")
    numbered = sorted((int(path.stem), path) for path in files)
    return _by_file(source, ((_tenth(number), path) for number, path in numbered))


def _masc(source: Path) -> dict[str, Split]:
    folder = "masc/annotations/Penn_Treebank"
    files = _files(source, folder, r"(?!wsj_|.*afp|lw1\.mrg).*\.mrg", f"{folder}/MASC1/*.mrg")
    files = [p for p in files if p.parent.name in ("MASC1", "MASC2and3")] or files
    return _by_file(source, ((_tenth(zlib.crc32(path.name.encode())), path) for path in files))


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
    return _by_file(source, ((splits.get(article), path) for article, path in files.items()))


def _pcc(source: Path) -> dict[str, Split]:
    files = _files(source, "syntax", r".*\.xml", "syntax/maz-00001.xml")
    return _by_file(source, ((_tenth(rank), path) for rank, path in enumerate(files)))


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
    return _by_file(source, ((sections.get(int(path.name[4:6])), path) for path in files))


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
    "negra": Corpus("de", _negra),
    "tiger": Corpus("de", _tiger),
    "dptb": Corpus("en", _dptb),
}
