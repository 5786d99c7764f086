"""Speed and memory of `spacy-lcfrs convert`, on a treebank and on ten times as much.

    python -m benchmarks.convert TREEBANK [--formats ptb export ...] [--times 10]

The first row converts TREEBANK as it is to discbracket. Each further row converts a file in one
format to the same format, so it has both that reader and that writer. Every run is a process
of its own, and its start counts. Times are CPU time; memory is the peak resident size.
The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import argparse
import os
import shutil
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from spacy_lcfrs import read_treebank
from spacy_lcfrs.treebank.formats import FORMATS

TEXT_FORMATS = [name for name, format in FORMATS.items() if format.write is not None]
MIN_TOKENS_A_SECOND = 50_000
MAX_TIME_FACTOR = 1.2
MAX_MEMORY_FACTOR = 1.25


@dataclass
class Run:
    seconds: float
    megabytes: float


def convert(inputs: Sequence[str | Path], format: str, output: str | Path = os.devnull) -> Run:
    command = [sys.executable, "-m", "spacy_lcfrs", "convert", *map(str, inputs)]
    command += ["--to", format, "--functions", "-o", str(output)]
    quiet = [(os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]
    process = os.posix_spawn(sys.executable, command, os.environ, file_actions=quiet)
    _, status, usage = os.wait4(process, 0)
    if status:
        sys.exit(f"this failed: {' '.join(command)}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6)


def measure(treebank: str, format: str, times: int, folder: Path) -> tuple[Run, Run]:
    """One run on the treebank in this format, and one on a single file `times` as long."""
    small, large = folder / "small", folder / "large"
    convert([treebank], format, small)
    with large.open("wb") as output:
        for _ in range(times):
            with small.open("rb") as part:
                shutil.copyfileobj(part, output)
    return convert([small], format), convert([large], format)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("treebank", metavar="TREEBANK", help="a file, a folder or an archive")
    parser.add_argument("--formats", nargs="*", choices=TEXT_FORMATS, default=TEXT_FORMATS)
    parser.add_argument("--times", type=int, default=10, help="the size of the larger input")
    args = parser.parse_args(argv)

    def row(name: str, small: Run, large: Run) -> bool:
        factor = large.seconds / small.seconds
        cells = f"{tokens / small.seconds:,.0f} | {factor:.1f} | {small.megabytes:.0f}"
        print(f"| {name} | {cells} | {large.megabytes:.0f} |", flush=True)
        is_flat = large.megabytes <= MAX_MEMORY_FACTOR * small.megabytes
        return is_flat and factor <= MAX_TIME_FACTOR * args.times

    tokens = sum(len(tree.words) for tree in read_treebank(args.treebank))
    print(f"{tokens:,} tokens\n")
    print(f"| Conversion | Tokens a second | Time at {args.times}× | MB | MB at {args.times}× |")
    print("| --- | ---: | ---: | ---: | ---: |")
    once = convert([args.treebank], "discbracket")
    repeated = convert([args.treebank] * args.times, "discbracket")
    met = [tokens / once.seconds >= MIN_TOKENS_A_SECOND]
    met.append(row("as given to discbracket", once, repeated))
    with tempfile.TemporaryDirectory() as folder:
        for format in args.formats:
            runs = measure(args.treebank, format, args.times, Path(folder))
            met.append(row(f"{format} to {format}", *runs))
    if not all(met):
        print("\nA target is missed.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
