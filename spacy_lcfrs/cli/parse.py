"""`spacy-lcfrs parse`"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from tqdm import tqdm

from ..treebank.formats import FORMATS, output_format

if TYPE_CHECKING:
    from spacy.tokens import Doc


def add_arguments(parser: argparse.ArgumentParser) -> None:
    writable = [name for name, format in FORMATS.items() if format.can_write]
    add = parser.add_argument
    add("inputs", nargs="*", default=["-"], metavar="INPUT", help="files, folders or archives (default: standard input)")
    add("--model", metavar="PIPELINE", help="a folder or an installed pipeline (default: the built-in English model)")
    add("--from", dest="source_format", default="text", choices=["text", "tokens", *FORMATS], help="raw text (the default), one sentence of tokens a line, or a treebank")
    add("--encoding", help="of the input (default: told from the content)")
    add("--to", choices=writable, help="default: by the extension of FILE, else discbracket")
    add("-o", "--output", metavar="FILE", help="default: standard output")
    add("--functions", action="store_true", help="show function labels in bracket formats")
    add("--threads", type=int, metavar="N", help="default: one for each core")


def run(args: argparse.Namespace) -> None:
    if args.threads is not None and args.threads < 1:
        args.usage_error("--threads must be 1 or more")
    format = output_format(args.output, args.to)
    # spaCy takes seconds to import, which a mistake in the arguments should not wait for.
    from ..pipeline.streaming import load_model, parse_items, read_items, write_parses

    nlp = load_model(args.model, args.threads)
    docs = parse_items(nlp, read_items(nlp, args.inputs, args.source_format, args.encoding))
    # A bar would run through the trees where both go to the terminal.
    is_hidden = args.output in (None, "-") and sys.stdout.isatty()
    write_parses(_with_progress(docs, is_hidden), args.output, format, functions=args.functions)


def _with_progress(docs: Iterable[Doc], is_hidden: bool) -> Iterator[Doc]:
    with tqdm(unit=" words", unit_scale=True, leave=False, disable=is_hidden or None) as bar:
        for doc in docs:
            bar.update(len(doc))
            yield doc
