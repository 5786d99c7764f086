"""A pipeline over a frozen encoder, as it runs by default and in float32, on one thread.

python -m benchmarks.encoder PIPELINE DEV [--text FILE...]

With --text, it also counts the fallbacks among sentences from those files, which hold a sentence
or a paragraph a line, or a sentence's tokens where the name has `.tokens.`.
"""

from __future__ import annotations

import argparse
import random
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from spacy_lcfrs.files.sources import open_sources
from spacy_lcfrs.files.text import read_lines
from spacy_lcfrs.text import sentences
from spacy_lcfrs.training.corpus import create_reader

from .timing import in_turns, parse_words, ratios, set_threads, spread

PRECISIONS = ("auto", "float32")


def compare(nlp: Language, dev: Path, timed: int, rounds: int) -> None:
    supertagger: Any = nlp.get_pipe("lcfrs_supertagger")
    examples = list(create_reader(dev)(nlp))
    sample = [[t.text for t in e.predicted] for e in examples[:: max(1, len(examples) // timed)]]

    def run(precision: str) -> None:
        supertagger.precision = precision
        parse_words(nlp, sample)

    words, seconds = sum(map(len, sample)), []
    for precision in PRECISIONS:
        # Not in turns, since a change of precision converts the weights.
        seconds += in_turns([partial(run, precision)], rounds)
        scores = nlp.evaluate(list(create_reader(dev)(nlp)))
        print(
            f"{precision}: F1 {100 * scores['cons_f']:.2f} / {100 * (scores['disc_f'] or 0):.2f},",
            f"{spread([words / s for s in seconds[-1]])} words a second",
        )
    print(f"Times as fast as float32: {spread(ratios(seconds[1], seconds[0]))}")
    supertagger.precision = "auto"


def sample_sentences(nlp: Language, paths: Sequence[Path], count: int) -> list[list[str]]:
    """The sentences of lines that are drawn evenly from all the files."""
    lines = [
        (".tokens." in source.name, line)
        for source in open_sources(paths)
        for line in read_lines(source)
    ]
    random.Random(0).shuffle(lines)
    found: list[list[str]] = []
    while lines and len(found) < count:
        is_tokenized, line = lines.pop()
        doc = Doc(nlp.vocab, words=line.split()) if is_tokenized else nlp.make_doc(line.strip())
        found += [[doc[i].text for i in own.tolist()] for own in sentences.split(doc)]
    return found[:count]


def count_fallbacks(nlp: Language, sample: list[list[str]]) -> None:
    supertagger: Any = nlp.get_pipe("lcfrs_supertagger")
    retry_k, total = supertagger.retry_k, len(sample)
    for name, supertagger.retry_k in (("the first search", 0), ("the second", retry_k)):
        docs = nlp.pipe(Doc(nlp.vocab, words=words) for words in sample)
        sample = [w for w, doc in zip(sample, docs, strict=True) if doc._.trees[0].is_fallback]
        print(f"Fallbacks after {name}: {len(sample):,} of {total:,} ({len(sample) / total:.2%})")


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pipeline")
    parser.add_argument("dev", type=Path)
    parser.add_argument("--timed", type=int, default=150, help="sentences of dev that are timed")
    parser.add_argument("--rounds", type=int, default=3, help="0 leaves the comparison out")
    parser.add_argument("--text", type=Path, nargs="+")
    parser.add_argument("--sentences", type=int, default=20_000, help="to draw from the text")
    args = parser.parse_args(argv)
    nlp = spacy.load(args.pipeline)
    set_threads(nlp, 1)
    if args.rounds:
        compare(nlp, args.dev, args.timed, args.rounds)
    if args.text:
        count_fallbacks(nlp, sample_sentences(nlp, args.text, args.sentences))


if __name__ == "__main__":
    main()
