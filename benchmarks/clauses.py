"""Clauses and noun phrases against those of gold trees, and parsing with spans to respect.

python -m benchmarks.clauses en MASC_DEV
"""

from __future__ import annotations

import argparse
import random
from collections.abc import Callable, Iterable
from itertools import islice

import spacy
from spacy.tokens import Doc, Token

from spacy_lcfrs import read_treebank
from spacy_lcfrs.doc.docbin import tree_to_doc, words_to_doc

Units = Callable[[Doc], Iterable[object]]


def words(tokens: Iterable[Token]) -> frozenset[int]:
    return frozenset(token.i for token in tokens if not token.is_punct)


UNITS: dict[str, Units] = {
    "Clauses": lambda doc: (words(clause.tokens) for clause in doc._.clauses),
    "Noun phrases": lambda doc: map(words, doc._.noun_phrases),
    "Phrases": lambda doc: ((p.label, words(p.tokens)) for p in list(doc._.trees[0].walk())[1:]),
}


def f1(units: Units, gold: list[Doc], parsed: list[Doc]) -> float:
    pairs = [(set(units(a)), set(units(b))) for a, b in zip(gold, parsed, strict=True)]
    return 200 * sum(len(a & b) for a, b in pairs) / sum(len(a) + len(b) for a, b in pairs)


def crossings(doc: Doc) -> int:
    phrases = [{token.i for token in phrase.tokens} for phrase in doc._.trees[0].walk()]
    spans = [set(range(span.start, span.end)) for span in doc.spans["given"]]
    return sum(bool(a & b) and not (a <= b or b <= a) for a in phrases for b in spans)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lang")
    parser.add_argument("treebank")
    parser.add_argument("--step", type=int, default=1, help="take every so many sentences")
    args = parser.parse_args()
    nlp = spacy.blank(args.lang)
    nlp.add_pipe("lcfrs_parser", config={"respect": ["given"]})
    trees = islice(read_treebank(args.treebank), 0, None, args.step)
    gold = [tree_to_doc(nlp.vocab, tree) for tree in trees]
    rng = random.Random(0)

    def at_random(doc: Doc) -> list[tuple[int, int]]:
        size = rng.randint(2, 3)
        return [(start := rng.randint(0, len(doc) - size), start + size)] if len(doc) > 3 else []

    def gold_phrases(doc: Doc) -> list[tuple[int, int]]:
        phrases = (p.spans for p in doc._.trees[0].walk() if not p.is_discontinuous)
        return [(spans[0].start, spans[0].end) for spans in phrases]

    kinds: dict[str, Callable[[Doc], list[tuple[int, int]]]] = {
        "None": lambda doc: [],
        "One at random": at_random,
        "Gold phrases": gold_phrases,
    }
    print(f"| Spans | {' | '.join(UNITS)} | Fallbacks | Crossings |\n{'| --- ' * 6}|")
    for name, spans_of in kinds.items():
        docs = [words_to_doc(nlp.vocab, [token.text for token in doc]) for doc in gold]
        for doc, own in zip(docs, gold, strict=True):
            doc.spans["given"] = [doc[start:end] for start, end in spans_of(own)]
        docs = list(nlp.pipe(docs))
        scores = " | ".join(f"{f1(units, gold, docs):.1f}" for units in UNITS.values())
        fallbacks = sum(doc._.trees[0].is_fallback for doc in docs) / len(docs)
        print(f"| {name} | {scores} | {fallbacks:.1%} | {sum(map(crossings, docs))} |")


if __name__ == "__main__":
    main()
