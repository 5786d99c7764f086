"""Options that several commands share."""

from __future__ import annotations

import argparse
import sys

from tqdm import tqdm

from ..errors import InputError
from ..files.text import check_encoding
from ..treebank.traces import TRACES


def add_traces(parser: argparse.ArgumentParser) -> None:
    """Add `--traces`, whose value goes to `read_treebank` and `write_treebank`."""
    parser.add_argument(
        "--traces",
        choices=TRACES,
        default="gaps",
        help="in Penn brackets, traces stand for gaps (the default), or are dropped: trees are "
        "read as they stand, and written without gaps or traces",
    )


def check_inputs(args: argparse.Namespace) -> None:
    """Refuse `inputs` and an `--encoding` that cannot be read."""
    if args.inputs.count("-") > 1:
        args.usage_error("standard input can be read only once")
    if args.encoding is not None:
        try:
            check_encoding(args.encoding)
        except InputError as error:
            args.usage_error(str(error))


class Skipped:
    """Lists on standard error what `--skip-errors` passes over."""

    def __init__(self) -> None:
        self.count = 0

    def add(self, error: InputError) -> None:
        self.count += 1
        tqdm.write(f"skipped {error}", file=sys.stderr)

    def print_total(self) -> None:
        if self.count:
            print(f"skipped {self.count:,} in all", file=sys.stderr)
