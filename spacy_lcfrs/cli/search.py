"""`spacy-lcfrs search`: the nodes of a treebank that match a pattern."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import PurePath
from typing import TypeVar

from tqdm import tqdm

from ..cluster.origins import is_no_reject_list, locate
from ..errors import InputError
from ..files.output import COMPRESSIONS, compressed, open_output
from ..matcher import TreeMatcher
from ..render import matches
from ..tree import Tree
from ..treebank import write_treebank
from ..treebank.formats import FORMATS, named_format
from ..treebank.punctuation import attach_punctuation
from ..treebank.reading import read_with_sources
from .options import add_traces, check_inputs
from .overwriting import check_output

STYLES = {".tsv": "tsv", ".csv": "csv", ".html": "html", ".htm": "html"}

_Result = TypeVar("_Result")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("pattern", metavar="PATTERN", help="in Tregex's language, as in 'NP{gap} < PP'")
    add("inputs", nargs="+", metavar="INPUT", help="files, folders, archives; - is standard input")
    add("--count", action="store_true", help="print only the number of nodes that match")
    add(
        "--to",
        choices=["text", "tsv", "csv", "html", *(n for n, f in FORMATS.items() if f.can_write)],
        help="a line or a row for each match, or the trees that have one "
        "(default: by the extension of FILE, else text)",
    )
    add("-o", "--output", metavar="FILE", help="default: standard output")
    add("--functions", action="store_true", help="show function labels in bracket formats")
    add(
        "--punct",
        choices=["attach", "keep"],
        default="keep",
        help="first move stray punctuation into the phrase around it, so that it makes no gap",
    )
    add("--encoding", help="of the input (default: told from the content)")
    add_traces(parser)


def run(args: argparse.Namespace) -> None:
    check_inputs(args)
    check_output(args, args.inputs, args.output)
    matcher = TreeMatcher(args.pattern)
    on_screen = args.output in (None, "-") and sys.stdout.isatty()
    if args.count:
        total = sum(count for *_, count in _search(args, matcher._count, False))
        return _write([f"{total}\n"], args.output)
    found = (matches.Found(*sentence) for sentence in _search(args, matcher, on_screen))
    style = args.to or _style(args.output or "")
    if style == "text":
        _write(matches.lines(found, on_screen and not os.environ.get("NO_COLOR")), args.output)
    elif style in ("tsv", "csv"):
        _write(matches.table(found, matcher._names, "\t" if style == "tsv" else ","), args.output)
    elif style == "html":
        _write(matches.pictures(found), args.output)
    else:
        trees = (sentence.tree for sentence in found)
        write_treebank(trees, args.output, style, functions=args.functions, traces=args.traces)


def _search(
    args: argparse.Namespace, search: Callable[[Tree], _Result], is_quiet: bool
) -> Iterator[tuple[str, int, Tree, _Result]]:
    """Yield each sentence in which something is found: its source, number, tree and the find."""
    trees = read_with_sources(
        args.inputs, encoding=args.encoding, select=is_no_reject_list, traces=args.traces
    )
    number = 0
    with tqdm(trees, unit=" trees", delay=2, leave=False, disable=is_quiet or None) as counted:
        for source, number, tree in locate(counted):
            if args.punct == "attach":
                tree = attach_punctuation(tree)
            try:
                result = search(tree)
            except InputError as error:
                raise InputError(f"sentence {number}: {error.cause}", source) from None
            if result:
                yield source, number, tree, result
    if not number:
        names = ["standard input" if name == "-" else name for name in args.inputs]
        raise InputError("found no trees", ", ".join(names))


def _style(output: str) -> str:
    name = PurePath(output.lower())
    suffix = PurePath(name.stem).suffix if name.suffix in COMPRESSIONS else name.suffix
    return STYLES.get(suffix) or named_format(output) or "text"


def _write(texts: Iterable[str], path: str | None) -> None:
    with open_output(path) as output, compressed(output, path) as file:
        for text in texts:
            file.write(text.encode())
            if output.isatty():
                file.flush()
