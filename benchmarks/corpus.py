"""How `parse-corpus` scales, and what that means for a billion words.

    python benchmarks/corpus.py [--model PIPELINE] [--text FILE] [--words N]

Every run is a whole command, timed by the clock from start to exit, so use a quiet machine with
two cores or more. The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import argparse
import hashlib
import random
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from spacy_lcfrs import read_treebank

DEMO = Path(__file__).parents[1] / "assets" / "demo" / "train.mrg"
BILLION, CORES = 1e9, 64


class Run(NamedTuple):
    seconds: float
    #: Of the command's own process, which for `parse-corpus` is the client and the scheduler.
    cpu_seconds: float
    megabytes: float
    worker_megabytes: float


def measure(*arguments: object) -> Run:
    command = [sys.executable, "-m", "spacy_lcfrs", *map(str, arguments)]
    start = time.perf_counter()
    cpu = memory = worker_memory = 0.0
    with tempfile.TemporaryFile() as log, subprocess.Popen(command, stderr=log) as process:
        own = psutil.Process(process.pid)
        while process.poll() is None:
            with suppress(psutil.Error):
                cpu, memory = sum(own.cpu_times()[:2]), max(memory, own.memory_info().rss)
                worker_memory = max([worker_memory, *(p.memory_info().rss for p in own.children())])
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.25)
        if process.returncode:
            log.seek(0)
            sys.exit(log.read().decode())
    return Run(time.perf_counter() - start, cpu, memory / 1e6, worker_memory / 1e6)


def write_corpus(path: Path, paragraphs: list[str], words: int) -> Path:
    choose = random.Random(0).choice
    with path.open("w", encoding="utf-8") as file:
        while words > 0:
            file.write((paragraph := choose(paragraphs)) + "\n\n")
            words -= len(paragraph.split())
    return path


def read_paragraphs(text: Path | None) -> list[str]:
    if text is not None:
        return [part for part in text.read_text(encoding="utf-8").split("\n\n") if part.strip()]
    lines = [" ".join(word.text for word in tree.words) for tree in read_treebank(DEMO)]
    return ["\n".join(lines[start : start + 5]) for start in range(len(lines))]


def contents(paths: list[Path]) -> tuple[str, int, int]:
    """The digest of discbracket files, their words and their bytes."""
    digest, words, size = hashlib.sha256(), 0, 0
    for path in paths:
        data = path.read_bytes()
        digest.update(data)
        words += sum(part.endswith(b")") for part in data.split())
        size += len(data)
    return digest.hexdigest(), words, size


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--model", help="default: the built-in English model")
    parser.add_argument("--text", type=Path, help="paragraphs to draw from (default: assets/demo)")
    parser.add_argument("--words", type=int, default=3_000_000, help="of the large input")
    args = parser.parse_args()
    model = ["--model", args.model] if args.model else []
    paragraphs = read_paragraphs(args.text)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        large = write_corpus(folder / "large.txt", paragraphs, args.words)
        small = write_corpus(folder / "small.txt", paragraphs, args.words // 10)

        def corpus(text: Path, output: str, workers: int) -> Run:
            return measure(
                "parse-corpus", text, *model, "-o", folder / output, "--workers", workers
            )

        tenth = corpus(small, "tenth", 2)
        alone = measure("parse", large, *model, "--threads", 1, "-o", folder / "alone")
        one, two = corpus(large, "one", 1), corpus(large, "two", 2)
        expected = contents([folder / "alone"])
        found = {n: contents(sorted((folder / n).glob("[0-9]*"))) for n in ("one", "two", "tenth")}
    (_, words, size), few = expected, found["tenth"][1]

    print(f"{'Run':<26}{'words':>11}{'seconds':>9}{'words/s':>9}{'own MB':>8}{'worker MB':>11}")
    for label, count, run in [
        ("parse --threads 1", words, alone),
        ("parse-corpus --workers 1", words, one),
        ("parse-corpus --workers 2", words, two),
        ("parse-corpus --workers 2", few, tenth),
    ]:
        figures = f"{count:>11,}{run.seconds:>9.1f}{count / run.seconds:>9,.0f}"
        print(f"{label:<26}{figures}{run.megabytes:>8.0f}{run.worker_megabytes:>11.0f}")

    speedup, overhead = one.seconds / two.seconds, one.seconds / alone.seconds - 1
    growth = two.megabytes / tenth.megabytes - 1
    targets = {
        "The trees equal those of parse": found["one"] == found["two"] == expected,
        f"Two workers are {speedup:.2f} times as fast as one (1.7 or more)": speedup >= 1.7,
        f"One worker takes {overhead:+.1%} beside parse (at most +15%)": overhead <= 0.15,
        f"The client's memory at ten times the input: {growth:+.1%} (at most +10%)": growth <= 0.1,
    }
    print()
    for text, is_met in targets.items():
        print("ok    " if is_met else "MISSED", text)

    # The difference between the two sizes leaves the start-up out. The client's time includes
    # what Dask spends while it waits, so its ceiling errs on the low side.
    per_worker = (words - few) / (two.seconds - tenth.seconds) / 2
    ceiling = (words - few) / max(two.cpu_seconds - tenth.cpu_seconds, 0.01)
    rate = min(CORES * per_worker, ceiling)
    print(
        f"\nAfter start-up, a worker parses {per_worker:,.0f} words/s, and client and scheduler "
        f"pass on {ceiling:,.0f} words in a second of CPU time: enough for about "
        f"{ceiling / per_worker:,.0f} workers.\n"
        f"Estimate, not a measurement: a billion words on {CORES} such cores take "
        f"{BILLION / rate / 60:.0f} minutes, {CORES * two.worker_megabytes / 1000:.0f} GB of "
        f"memory and {BILLION * size / words / 1e9:.0f} GB of discbracket, written at "
        f"{rate * size / words / 1e6:.0f} MB/s. "
        f"The first limit is {'the client' if rate == ceiling else 'the CPU time of the workers'}."
    )
    return int(not all(targets.values()))


if __name__ == "__main__":
    sys.exit(main())
