"""The time and the memory that a new process needs for its first tree. Run it on an idle machine.

    python -m benchmarks.first_tree [--lang LANG] [--python PYTHON ...]

It runs `spacy-lcfrs parse` on one sentence with both built-in models, and with the default model of
each other PYTHON, such as that of a lean install or of an earlier release. They take turns.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
from statistics import median


def run(command: list[str]) -> tuple[float, int]:
    """Seconds by the clock, and the peak memory in MB, on Linux."""
    # The first round leaves bytecode, as an ordinary installation has.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL}
    start = time.perf_counter()
    process = subprocess.Popen(command, env=environment, cwd=tempfile.gettempdir(), **pipes)
    process.stdin.write(b"What did the committee decide?")
    process.stdin.close()
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        sys.exit(f"{' '.join(command)} failed")
    return time.perf_counter() - start, usage.ru_maxrss >> 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lang", default="en")
    parser.add_argument("--python", action="append", default=[])
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()
    parse = ["-m", "spacy_lcfrs", "parse", "--lang", args.lang]
    tiers = ("builtin:fast", "builtin:accurate")
    commands = {tier: [sys.executable, *parse, "--model", tier] for tier in tiers}
    commands |= {python: [os.path.abspath(python), *parse] for python in args.python}
    rounds = [list(map(run, commands.values())) for _ in range(args.rounds + 1)][1:]
    print("| Program | Median seconds | MB |\n| --- | ---: | ---: |")
    for name, runs in zip(commands, zip(*rounds, strict=True), strict=True):
        seconds, memory = zip(*runs, strict=True)
        print(f"| {name} | {median(seconds):.2f} | {max(memory)} |")


if __name__ == "__main__":
    main()
