"""Every comparison of parsing speed, side by side and in turns. Run it on an idle machine.

    python -m benchmarks.speed PIPELINE TREEBANK [--peer-path FOLDER] [--plot FILE]

Each figure is a median, with the lowest and the highest round in brackets.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from statistics import median

import spacy
from spacy.language import Language

from spacy_lcfrs import Tree, read_treebank
from spacy_lcfrs.pipeline.predictions import take_predictions

from . import limit, scaling, search
from .dependencies import train_dependency_parser
from .timing import in_turns, parse_texts, ratios, set_threads, spread

PARTS = ("memory", "spacy", "threads", "peers", "scaling", "slowest")


def beside_spacy(nlp: Language, gold: Sequence[Tree], texts: Sequence[str], rounds: int) -> None:
    theirs = train_dependency_parser(nlp.lang or "xx", gold)
    scored = take_predictions(list(nlp.pipe(texts, disable=["lcfrs_parser"])))
    tokens = len(scored.tokens)
    runs = [partial(parse_texts, nlp, texts), partial(parse_texts, theirs, texts)]
    ours, its, searching = in_turns([*runs, partial(scored.decoder.search, scored.scores)], rounds)
    print("Text to stored trees, one thread, a Doc for each sentence")
    for name, seconds in (("spacy-lcfrs", ours), ("spaCy's tagger and parser", its)):
        print(f"  {name}: {spread([tokens / s for s in seconds])} tokens a second")
    print(f"  Times as fast: {spread(ratios(its, ours))}")
    print(f"  The search's share: {spread([100 * r for r in ratios(searching, ours)])} %")
    rates, products = limit.best_rates(), limit.products_per_word(nlp)
    measured = ", ".join(f"{name} {2 * rate / 1e9:,.0f}" for name, rate in rates.items())
    floor, whole = products / max(rates.values()), median(ours) / tokens
    print(f"The limit: {products:,} products a word; torch's best GFLOP/s are {measured}")
    print(f"  {floor * 1e6:.1f} µs a word, of our {whole * 1e6:.1f} µs ({floor / whole:.0%})")


def two_threads(nlp: Language, texts: Sequence[str], rounds: int) -> None:
    def run(threads: int) -> None:
        set_threads(nlp, threads)
        parse_texts(nlp, texts)

    factors = ratios(*in_turns([partial(run, 1), partial(run, 2)], rounds))
    set_threads(nlp, 1)
    print(f"Two threads against one: {spread(factors)} times")


def scale(nlp: Language, sentences: scaling.Sentences, args: argparse.Namespace) -> None:
    lengths, worst = scaling.by_length(nlp, sentences, args.rounds)
    ks = scaling.by_k(nlp, sentences[:700], args.rounds)
    for name, sizes, seconds in (("length", scaling.LENGTHS, lengths), ("k", scaling.KS, ks)):
        cells = (f"{size}: {1000 * s:.2f}" for size, s in zip(sizes, seconds, strict=True))
        print(f"Milliseconds a sentence, by {name}\n  {', '.join(cells)}")
    print(f"The slowest sentence of {scaling.LENGTHS[-1]:,} words: {worst:.3f} s")
    if args.plot:
        scaling.plot(lengths, ks, args.plot)
    texts = [" ".join(words) for words in sentences]
    for name, factor in scaling.ten_times(nlp, texts, args.rounds).items():
        print(f"Ten times the text, {name}: {factor} times the time")


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("pipeline", help="a trained pipeline")
    add("treebank", help="gold trees in any format")
    add("--only", nargs="+", choices=PARTS, default=PARTS, help="default: all")
    add("--rounds", type=int, default=5, help="default: 5")
    add("--sentences", type=int, metavar="N", help="use only the first N")
    add("--tokens", type=int, default=1_000_000, help="to stream for memory; a tenth for threads")
    add("--peer-path", metavar="FOLDER", help="where the packages disutapa and discodop are")
    add("--plot", type=Path, metavar="FILE", help="for time against length and against k")
    args = parser.parse_args(argv)
    if args.peer_path:
        sys.path.append(args.peer_path)
    nlp = spacy.load(args.pipeline)
    set_threads(nlp, 1)
    gold = list(islice(read_treebank(args.treebank), args.sentences))
    sentences = [[word.text for word in tree.words] for tree in gold]
    texts, words = [" ".join(own) for own in sentences], sum(map(len, sentences))
    print(f"{len(gold):,} sentences, {words:,} words")

    # This comes first, before the other comparisons have taken memory.
    if "memory" in args.only:
        peaks = ", ".join(f"{peak:.0f}" for peak in scaling.memory(nlp, texts, args.tokens))
        print(f"Megabytes in each tenth of {args.tokens:,} tokens: {peaks}")
    if "spacy" in args.only:
        beside_spacy(nlp, gold, texts, args.rounds)
    if "threads" in args.only:
        two_threads(nlp, texts * (1 + args.tokens // 10 // words), args.rounds)
    if "peers" in args.only:
        print(search.report(search.compare(nlp, gold, rounds=args.rounds)))
    if "scaling" in args.only:
        scale(nlp, sentences, args)
    if "slowest" in args.only:
        seconds, length = scaling.slowest(nlp, sentences)
        print(f"The slowest sentence of the treebank: {seconds:.3f} s for {length} words")


if __name__ == "__main__":
    main()
