"""`spacy-lcfrs draw`: pictures of trees."""

from __future__ import annotations

import argparse
import re
import shutil
from functools import partial
from itertools import chain

from tqdm import tqdm

from ..errors import InputError
from ..render import sentences, text
from ..render.panels import picked
from ..treebank import read_treebank
from ..treebank.punctuation import attach_punctuation
from .options import add_traces
from .outputs import PICTURES, is_on_screen, output_style, write_pictures, write_text
from .overwriting import check_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", help="trees in any format; - is standard input")
    parser.add_argument(
        "--to",
        choices=["text", *dict.fromkeys(PICTURES.values())],
        help="the style (default: by the output's extension, else text)",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    parser.add_argument(
        "--sentences",
        type=_numbers,
        action="extend",
        default=[],
        metavar="NUMBERS",
        help="draw only these, counted from 1, as in 3 or 1,5-7",
    )
    parser.add_argument(
        "--id", action="append", default=[], help="draw only the sentence with this id; repeatable"
    )
    parser.add_argument(
        "--gold", metavar="FILE", help="mark the wrong and the missing phrases against these trees"
    )
    parser.add_argument(
        "--punct",
        choices=["attach", "keep"],
        default="keep",
        help="attach stray punctuation to the phrase around it, which saves crossings",
    )
    parser.add_argument("--encoding", help="of the input (default: told from the content)")
    add_traces(parser)


def _numbers(text: str) -> list[range]:
    found = [re.fullmatch(r"\s*([0-9]{1,15})(?:-([0-9]{1,15}))?\s*", s) for s in text.split(",")]
    ranges = [range(int(ends[1]), int(ends[2] or ends[1]) + 1) for ends in found if ends]
    if len(ranges) < len(found) or not all(some and some[0] for some in ranges):
        raise argparse.ArgumentTypeError("give numbers from 1, as in 1,5-7, or else use --id")
    return ranges


def run(args: argparse.Namespace) -> None:
    if args.input == args.gold == "-":
        args.usage_error("INPUT and --gold cannot both be standard input")
    check_output(args, [args.input, args.gold], args.output)
    style = output_style(args, PICTURES, "text")
    source = "standard input" if args.input == "-" else args.input
    read = partial(read_treebank, encoding=args.encoding, traces=args.traces)
    trees = read(args.input)
    if (first := next(trees, None)) is None:
        raise InputError("there are no trees to draw", source)
    trees = chain([first], trees)
    gold = None if args.gold is None else read(args.gold)
    if args.punct == "attach":
        trees = map(attach_punctuation, trees)
        gold = None if gold is None else map(attach_punctuation, gold)

    on_screen = is_on_screen(args.output)
    found = sentences(trees, gold, source)
    if args.sentences or args.id:
        found = picked(found, args.sentences, args.id, source)
    panels = tqdm(found, unit=" trees", delay=2, leave=False, disable=on_screen or None)
    with panels:
        if style == "text" and on_screen:
            write_text(text.draw(panels, shutil.get_terminal_size().columns), None)
        else:
            write_pictures(panels, style, args.output)
