"""`spacy-lcfrs convert`: treebanks from one format to another."""

from __future__ import annotations

import argparse
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from tqdm import tqdm

from ..errors import InputError
from ..files.output import open_output
from ..tree import Tree
from ..treebank import read_treebank, write_treebank
from ..treebank.binary_trees import DIRECTIONS
from ..treebank.formats import FORMATS
from ..treebank.punctuation import attach_punctuation
from .options import Skipped, add_traces, check_inputs
from .outputs import TREEBANKS, is_on_screen, output_style
from .overwriting import check_nothing_lost, check_output, is_same_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("inputs", nargs="+", metavar="INPUT", help="files, folders, archives; - is standard input")
    add("-o", "--output", metavar="FILE", help="default: standard output")
    add(
        "--to",
        choices=[name for name, format in FORMATS.items() if format.can_write],
        help="default: by the extension of FILE, else discbracket",
    )
    add("--from", dest="source_format", choices=FORMATS, help="default: told from the content")
    add("--encoding", help="of the input (default: told from the content)")
    add(
        "--punct",
        choices=["attach", "keep"],
        help="move stray punctuation into the phrase around it, or leave it where it is "
        "(default: attach for spacy output, else keep)",
    )
    binary = parser.add_mutually_exclusive_group()
    binary.add_argument(
        "--binarize",
        choices=DIRECTIONS,
        help="give no phrase more than two children: branch left, right, or outward from the head",
    )
    binary.add_argument("--unbinarize", action="store_true", help="take out what binarizing added")
    add("--functions", action="store_true", help="show function labels in bracket formats")
    add_traces(parser)
    add("--skip-errors", action="store_true", help="list bad sentences and go on without them")


def run(args: argparse.Namespace) -> None:
    check_inputs(args)
    others = [name for name in args.inputs if not is_same_file(name, args.output)]
    check_output(args, others, args.output)
    format = output_style(args, TREEBANKS, "discbracket")
    if others == args.inputs:
        return _convert(args, args.output, format)
    with TemporaryDirectory() as folder:
        _convert(args, draft := Path(folder, Path(args.output).name), format)
        check_nothing_lost(args.output, draft, args.encoding)
        with draft.open("rb") as file, open_output(args.output) as output:
            shutil.copyfileobj(file, output)


def _convert(args: argparse.Namespace, output: str | Path | None, format: str) -> None:
    skipped = Skipped()
    trees = read_treebank(
        args.inputs,
        args.source_format,
        encoding=args.encoding,
        on_error=skipped.add if args.skip_errors else None,
        traces=args.traces,
    )
    if args.unbinarize:
        trees = map(Tree.unbinarize, trees)
    if (args.punct or ("attach" if format == "spacy" else "keep")) == "attach":
        trees = map(attach_punctuation, trees)
    if args.binarize:
        trees = (tree.binarize(args.binarize) for tree in trees)
    # A bar would run through the trees where both go to the terminal.
    is_hidden = is_on_screen(args.output)
    with tqdm(trees, unit=" trees", delay=2, leave=False, disable=is_hidden or None) as counted:
        trees = _some(counted, args.inputs)
        write_treebank(trees, output, format, functions=args.functions, traces=args.traces)
    skipped.print_total()


def _some(trees: Iterable[Tree], inputs: list[str]) -> Iterator[Tree]:
    """Yield the trees, or fail if there are none, before an empty file replaces a full one."""
    tree = None
    for tree in trees:
        yield tree
    if tree is None:
        names = ["standard input" if name == "-" else name for name in inputs]
        raise InputError("found no trees", ", ".join(names))
