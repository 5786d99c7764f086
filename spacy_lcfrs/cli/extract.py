"""`spacy-lcfrs extract`: the lexicalized grammar of a treebank."""

from __future__ import annotations

import argparse
import os

from tqdm import tqdm

from ..errors import InputError
from ..grammar import GUIDES, Grammar
from ..treebank import read_treebank
from .options import add_traces
from .overwriting import check_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("train", metavar="TRAIN", help="a file, folder or archive of trees in any format")
    add("--dev", metavar="DEV", help="trees on which to measure the coverage")
    add("-o", "--output", metavar="FOLDER", required=True, help="where to write the grammar")
    add("--guide", choices=GUIDES, default="strict", help="which word a rule takes (strict)")
    add("--h", type=int, default=0, metavar="N", help="sisters in a nonterminal (0)")
    add("--v", type=int, default=1, metavar="N", help="1 + ancestors in a nonterminal (1)")
    add("--encoding", help="of the trees (default: told from the content)")
    add_traces(parser)


def run(args: argparse.Namespace) -> None:
    if args.h < 0 or args.v < 1:
        args.usage_error("--h must be 0 or more, and --v 1 or more")
    for name in ("grammar.json", "supertags.tsv"):
        check_output(args, [args.train, args.dev], os.path.join(args.output, name))

    def extract(path: str) -> Grammar:
        trees = read_treebank(path, encoding=args.encoding, traces=args.traces)
        with tqdm(trees, unit=" trees", delay=2, leave=False, disable=None) as counted:
            grammar = Grammar.extract(counted, guide=args.guide, h=args.h, v=args.v)
        if not grammar.supertags:
            raise InputError("there are no trees", path)
        return grammar

    grammar = extract(args.train)
    dev = None if args.dev is None else extract(args.dev)
    grammar.write(args.output, dev)
    summary = grammar.summary(dev)
    sizes = "{supertags:,} supertags and {nonterminals:,} nonterminals from {words:,} words"
    print(sizes.format(**summary))
    if dev is not None:
        print(f"They cover {summary['dev_coverage']:.2%} of the words of dev")
