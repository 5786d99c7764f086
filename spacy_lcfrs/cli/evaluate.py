"""`spacy-lcfrs evaluate`: bracket scores."""

from __future__ import annotations

import argparse
import json
from dataclasses import replace

from tqdm import tqdm

from ..evaluation.pairing import Pairing
from ..evaluation.parameters import STANDARD
from ..evaluation.prm import read_parameters
from ..evaluation.report import report
from ..evaluation.scores import score
from ..treebank.reading import read_for_scoring
from .options import Skipped, add_traces
from .outputs import output_style, write_text
from .overwriting import check_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("gold", metavar="GOLD", help="trees in any format; - is standard input")
    parser.add_argument("predicted", metavar="PREDICTED", help="trees of the same sentences")
    parser.add_argument(
        "--params",
        metavar="FILE.prm",
        help="parameters of evalb or disco-dop (default: those of disco-dop's proper.prm)",
    )
    parser.add_argument(
        "--cutoff",
        metavar="N",
        type=int,
        help="add a table for sentences of at most N words (default: CUTOFF_LEN, else 40)",
    )
    add_traces(parser)
    parser.add_argument(
        "--skip-errors",
        action="store_true",
        help="list the sentences whose words do not match or that cannot be read, and skip them",
    )
    parser.add_argument("--json", action="store_true", help="the scores of all sentences as JSON")
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    parser.add_argument("--encoding", help="of the trees (default: told from the content)")


def run(args: argparse.Namespace) -> None:
    if [args.gold, args.predicted, args.params].count("-") > 1:
        args.usage_error("only one file can be standard input")
    if args.cutoff is not None and args.cutoff < 0:
        args.usage_error("--cutoff cannot be negative")
    check_output(args, [args.gold, args.predicted, args.params], args.output)
    is_json = args.json or output_style(args, {".json": "json"}, "text") == "json"
    params = STANDARD if args.params is None else read_parameters(args.params)
    if args.cutoff is not None:
        params = replace(params, cutoff=args.cutoff)
    params = params.for_traces(args.traces)

    gold, predicted = (
        read_for_scoring(path, args.encoding, args.traces, params.as_evalb)
        for path in (args.gold, args.predicted)
    )
    source = "standard input" if args.predicted == "-" else args.predicted
    skipped = Skipped()
    pairing = Pairing(params, args.traces, source, skipped.add if args.skip_errors else None)
    paired = pairing.pairs(gold, predicted)
    with tqdm(paired, unit=" trees", delay=2, leave=False, disable=None) as trees:
        text = json.dumps(score(trees, params)) + "\n" if is_json else report(trees, params)
    write_text([text], args.output)
    skipped.print_total()
