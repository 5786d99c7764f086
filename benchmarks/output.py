"""What the commands' own way of reading trees off a Doc saves, against `Constituent`.

Run it as `python -m benchmarks.output TREEBANK`. It parses the words, and prints microseconds of
the processor for each word.
"""

from __future__ import annotations

import argparse
import time
from collections import deque
from functools import partial
from timeit import repeat

from spacy.tokens import Doc

from spacy_lcfrs import read_treebank
from spacy_lcfrs.pipeline.parsed import Parsed, format_parses

from .subject import load
from .timing import set_threads


def write(docs: list[Doc], format: str, is_quick: bool) -> None:
    parses = (Parsed(doc, is_quick=is_quick) for doc in docs)
    deque(format_parses(parses, format, False, "gaps", set()), maxlen=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("treebank")
    parser.add_argument("--model", default="en", help="a language or a pipeline")
    args = parser.parse_args()
    set_threads(nlp := load(args.model), 1)
    docs = [Doc(nlp.vocab, [w.text for w in tree.words]) for tree in read_treebank(args.treebank)]
    runs = {"parsing": lambda: deque(nlp.pipe(docs), maxlen=0)}
    for format in ("discbracket", "jsonl"):
        for name, is_quick in (("Constituent", False), ("outline", True)):
            runs[f"{format} by {name}"] = partial(write, docs, format, is_quick)  # type: ignore[assignment]
    for name, run in runs.items():
        seconds = min(repeat(run, timer=time.process_time, number=1, repeat=3))
        print(f"{name:28}{1e6 * seconds / sum(map(len, docs)):8.1f}")


if __name__ == "__main__":
    main()
