"""`spacy-lcfrs search`: the nodes of a treebank that match a pattern."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable, Iterator
from typing import TypeVar

from tqdm import tqdm

from ..cluster.origins import is_no_reject_list, locate
from ..errors import InputError
from ..matcher import TreeMatcher
from ..matcher.absent import Absent
from ..render import matches
from ..tree import Tree
from ..treebank import write_treebank
from ..treebank.punctuation import attach_punctuation
from ..treebank.reading import read_with_sources
from .options import add_traces, check_inputs
from .outputs import (
    PICTURES,
    TABLES,
    TREEBANKS,
    is_on_screen,
    output_style,
    write_pictures,
    write_text,
)
from .overwriting import check_output

_STYLES = {**TABLES, **PICTURES, **TREEBANKS}

_Result = TypeVar("_Result")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("pattern", metavar="PATTERN", help="in Tregex's language, as in 'NP{gap} < PP'")
    add("inputs", nargs="+", metavar="INPUT", help="files, folders, archives; - is standard input")
    add("--count", action="store_true", help="print only the number of nodes that match")
    add("--by", choices=["file"], help="with --count: a table with a row for each file")
    add(
        "--to",
        choices=["text", *dict.fromkeys(_STYLES.values())],
        help="a line or a row for each match, or the trees that have one, drawn or as a treebank "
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
    if args.by and not args.count:
        args.usage_error("--by needs --count")
    if args.by and args.to not in (None, "text", *TABLES.values()):
        args.usage_error("--by writes a table: --to must be tsv or csv")
    style = output_style(args, TABLES if args.count else _STYLES, "text")
    separator = "," if style == "csv" else "\t"
    matcher = TreeMatcher(args.pattern)
    if args.count:
        counted = _search(args, matcher, matcher._count)
        if not args.by:
            return write_text([f"{sum(count for *_, count in counted)}\n"], args.output)
        sizes = ((source, count, len(tree.words)) for source, _, tree, count in counted)
        return write_text(matches.counts(sizes, separator), args.output)
    searched = _search(args, matcher, lambda tree: list(matcher._matches(tree)))
    found = (matches.Found(*sentence) for sentence in searched if sentence[-1])
    if style == "text":
        is_coloured = is_on_screen(args.output) and not os.environ.get("NO_COLOR")
        write_text(matches.lines(found, is_coloured), args.output)
    elif style in TABLES.values():
        write_text(matches.table(found, matcher._parsed.names, separator), args.output)
    elif style in PICTURES.values():
        write_pictures(matches.panels(found, style != "html"), style, args.output)
    else:
        trees = (sentence.tree for sentence in found)
        write_treebank(trees, args.output, style, functions=args.functions, traces=args.traces)


def _search(
    args: argparse.Namespace, matcher: TreeMatcher, search: Callable[[Tree], _Result]
) -> Iterator[tuple[str, int, Tree, _Result]]:
    """Yield each sentence as its source, its number there, its tree and what is found in it."""
    trees = read_with_sources(
        args.inputs, encoding=args.encoding, select=is_no_reject_list, traces=args.traces
    )
    is_quiet = is_on_screen(args.output) and not args.count
    absent = Absent(matcher._parsed.attributes)
    # NP-SBJ may also be a tag or a word, so only finding nothing makes it suspect.
    suspect = Absent({"function"} - absent.names if matcher._parsed.may_name_function else ())
    number, has_found = 0, False
    with tqdm(trees, unit=" trees", delay=2, leave=False, disable=is_quiet or None) as counted:
        for source, number, tree in locate(counted):
            if args.punct == "attach":
                tree = attach_punctuation(tree)
            try:
                result = search(tree)
            except InputError as error:
                raise InputError(f"sentence {number}: {error.cause}", source) from None
            absent.see(tree)
            if not (has_found := has_found or bool(result)):
                suspect.see(tree)
            yield source, number, tree, result
    if not number:
        names = ["standard input" if name == "-" else name for name in args.inputs]
        raise InputError("found no trees", ", ".join(names))
    absent.warn()
    if not has_found:
        suspect.warn()
