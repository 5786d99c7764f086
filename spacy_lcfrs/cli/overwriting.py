"""Keeps a command from writing over what it reads."""

from __future__ import annotations

import argparse
import os
import re
import stat
import sys
from collections import Counter
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import IO, Any

from ..errors import InputError
from ..files.messages import silenced
from ..files.sources import folder_files, open_sources
from ..files.text import read_lines
from ..treebank import read_treebank
from ..treebank.formats.labels import ROOT_LABELS

# Binarizing leaves no information in the label of a node that it adds.
_TOKEN = re.compile(r"(?<=\()[^\s()|]*\|<>|(\w+)")


def check_output(
    args: argparse.Namespace,
    inputs: Iterable[str | None],
    output: str | None,
    *,
    reads_trees: bool = True,
) -> None:
    """Refuse an output that is an input under any name, or lies in a folder that is one.

    A command that `reads_trees` may replace a file in such a folder if that holds none.
    """
    is_piped = output in (None, "-")
    if (target := _identity(sys.stdout if is_piped else output)) is None:
        return
    for name in filter(None, inputs):
        if _identity(sys.stdin if name == "-" else name) == target:
            other = "" if name == output else f" ({'standard input' if name == '-' else name})"
            what = "standard output" if is_piped else output
            args.usage_error(f"{what} is an input{other}, and would be overwritten")
        if output and not is_piped and os.path.isdir(name):
            with silenced():
                is_inside = any(_identity(path) == target for path in folder_files(Path(name)))
            if is_inside and (not reads_trees or _holds_trees(output)):
                args.usage_error(f"{output} is in the folder {name}, and so is an input too")


def is_same_file(name: str, other: str | None) -> bool:
    """Whether two names, neither of which is `-`, lead to one regular file."""
    if "-" in (name, other):
        return False
    return (identity := _identity(name)) is not None and identity == _identity(other)


def _identity(file: str | Path | IO[Any] | None) -> tuple[int, int] | None:
    """What all the names of a regular file share."""
    if file is None:
        return None
    try:
        status = os.stat(file if isinstance(file, str | Path) else file.fileno())
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


@silenced()
def _holds_trees(path: str) -> bool:
    return next(read_treebank(path, on_error=lambda error: None), None) is not None


def check_nothing_lost(old: str, new: Path, encoding: str | None) -> None:
    """Refuse a conversion that lacks any word, label or other text of the file it would replace.

    The texts are compared, since a reader drops what a tree has no place for, such as a header.
    """
    try:
        missing = _tokens(old, encoding) - _tokens(new, None)
    except InputError:
        cause = "may lose what it holds beside the trees"
    else:
        if not (lost := [token for token in missing if token not in ROOT_LABELS]):
            return
        cause = f"would lose text such as {', '.join(repr(token[:40]) for token in lost[:3])}"
    raise InputError(f"converting this file onto itself {cause}; name another output", old)


@silenced()
def _tokens(path: str | Path, encoding: str | None) -> Counter[str]:
    tokens: Counter[str] = Counter()
    with closing(open_sources(path)) as sources:
        for source in sources:
            if source.member is not None:
                raise InputError("this is an archive")
            for line in read_lines(source, encoding):
                tokens.update(_TOKEN.findall(line))
    return tokens
