"""Accuracy against speed for several models, on one thread and in turns.

    python -m benchmarks.models MODEL TREEBANK [MODEL TREEBANK ...]

A MODEL is the language of a built-in model, or a pipeline. Speed is from text to stored trees, and
is given as a multiple of the first model's.
"""

from __future__ import annotations

import argparse
from functools import partial

from spacy_lcfrs import evaluate, read_treebank
from spacy_lcfrs.doc.docbin import words_to_doc

from .subject import Subject
from .timing import in_turns, parse_texts, ratios, spread

_TIMED_WORDS = 10_000


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("pairs", nargs="+", metavar="MODEL TREEBANK")
    parser.add_argument("--rounds", type=int, default=5, help="default: 5")
    args = parser.parse_args()
    if len(args.pairs) % 2:
        parser.error("each MODEL needs a TREEBANK")
    pairs = zip(args.pairs[::2], args.pairs[1::2], strict=True)
    subjects = [Subject(model, list(read_treebank(treebank))) for model, treebank in pairs]
    samples = [own.texts[:: 1 + sum(map(len, own.sentences)) // _TIMED_WORDS] for own in subjects]
    timed = list(zip(subjects, samples, strict=True))
    rounds = in_turns([partial(parse_texts, own.nlp, texts) for own, texts in timed], args.rounds)
    sizes = [sum(map(len, own.nlp.tokenizer.pipe(texts))) for own, texts in timed]
    rates = [[size / s for s in seconds] for size, seconds in zip(sizes, rounds, strict=True)]
    print("| Model | F1 | Discontinuous F1 | Million multiply-adds a word | Speed |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for (subject, texts), own in zip(timed, rates, strict=True):
        docs = subject.nlp.pipe(words_to_doc(subject.nlp.vocab, s) for s in subject.sentences)
        scores = evaluate(subject.gold, [doc._.trees[0] for doc in docs])
        shown = " | ".join(f"{100 * scores[name]:.2f}" for name in ("cons_f", "disc_f"))
        millions = subject.count_products(list(subject.nlp.pipe(texts))) / 1e6
        print(f"| {subject.model} | {shown} | {millions:.2f} | {spread(ratios(own, rates[0]))} |")


if __name__ == "__main__":
    main()
