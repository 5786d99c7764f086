"""`spacy-lcfrs parse`"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from tqdm import tqdm

from ..treebank.formats import FORMATS, output_format

if TYPE_CHECKING:
    from ..pipeline.streaming import Parsed

WRITABLE = [name for name, format in FORMATS.items() if format.can_write]


def positive(text: str) -> int:
    """The type of an option that counts something."""
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def add_shared_arguments(parser: argparse.ArgumentParser) -> None:
    """The options that `parse-corpus` has too."""
    add = parser.add_argument
    model = "a folder or an installed pipeline (default: the built-in English model)"
    add("--model", metavar="PIPELINE", help=model)
    add("--encoding", help="of the input (default: told from the content)")
    add("--functions", action="store_true", help="show function labels in bracket formats")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    inputs = "files, folders or archives (default: standard input)"
    add("inputs", nargs="*", default=["-"], metavar="INPUT", help=inputs)
    add("-o", "--output", metavar="FILE", help="default: standard output")
    add(
        "--from",
        dest="source_format",
        default="text",
        choices=["text", "tokens", *FORMATS],
        help="raw text (the default), one sentence of tokens a line, or a treebank",
    )
    add("--to", choices=WRITABLE, help="default: by the extension of FILE, else discbracket")
    add_shared_arguments(parser)
    add("--threads", type=positive, metavar="N", help="default: one for each core")


def run(args: argparse.Namespace) -> None:
    format = output_format(args.output, args.to)
    # spaCy takes seconds to import, which a mistake in the arguments should not wait for.
    from ..pipeline.streaming import load_model, parse_items, read_items, write_parses

    nlp = load_model(args.model, args.threads)
    parses = parse_items(nlp, read_items(args.inputs, args.source_format, args.encoding))
    # A bar would run through the trees where both go to the terminal.
    is_hidden = args.output in (None, "-") and sys.stdout.isatty()
    write_parses(_with_progress(parses, is_hidden), args.output, format, functions=args.functions)


def _with_progress(parses: Iterable[Parsed], is_hidden: bool) -> Iterator[Parsed]:
    with tqdm(unit=" words", unit_scale=True, leave=False, disable=is_hidden or None) as bar:
        for parsed in parses:
            bar.update(len(parsed.doc))
            yield parsed
