"""Scores to trees: our search beside disutapa's parser and disco-dop's, on the same scores.

    python -m benchmarks.search MODEL TREEBANK [--peer-path FOLDER]

The supertagger runs once, before any timing. The peers end with their own tree objects. Our first
row ends with the labelled trees as arrays, and the second also stores them on spaCy's Docs. The
peers cannot use boundary scores, so a third goes without them. Times are CPU
time on one thread. disutapa gives up by the clock, so its F1 falls on a busy machine.
"""

from __future__ import annotations

import argparse
import gc
import os
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc

from spacy_lcfrs import Tree, evaluate, read_treebank
from spacy_lcfrs.decoder import Decoder, Scores
from spacy_lcfrs.doc.batches import MAX_WORDS, Sentences
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.pipeline.parser import find_trees, store_trees
from spacy_lcfrs.pipeline.predictions import Predictions

from . import peers
from .subject import load
from .timing import ratios, spread, supertagger_of

OURS, STORED, PLAIN = (
    "spacy-lcfrs",
    "spacy-lcfrs, stored on Docs",
    "spacy-lcfrs, supertag scores only",
)
WIDE_K = 20


@dataclass
class Row:
    """One parser's sentences a second in each round, and the scores of its last trees."""

    name: str
    k: int
    rates: list[float] = field(default_factory=list)
    scores: dict[str, float] | None = None
    is_peer: bool = False


@dataclass
class _Entry:
    row: Row
    run: Callable[[], Any]
    trees: Callable[[Any], Iterable[Tree]] | None = None


def compare(
    nlp: Language,
    gold: Sequence[Tree],
    *,
    k: int = 10,
    rounds: int = 5,
    seconds: float = 0.5,
    rivals: Iterable[type[peers.Peer]] | None = None,
    brief: bool = False,
) -> list[Row]:
    """Let each parser take `rounds` turns of at least `seconds` at the sentences of `gold`.

    `rivals` are by default all the peers that are installed. `brief` keeps only our first two rows.
    """
    if rivals is None:
        rivals = [peer for peer in peers.PEERS if not peers.missing(peer)]
    margin = supertagger_of(nlp).margin
    batch, predictions = _predict(nlp, gold, k)
    known, scores = predictions.inventory, predictions.scores
    plain = predictions._replace(decoder=Decoder(known.supertags), scores=Scores(*scores[:3]))
    entries = [
        _ours(Row(OURS, k), batch, predictions, margin),
        _ours(Row(STORED, k), batch, predictions, margin),
        *([] if brief else [_ours(Row(PLAIN, k), batch, plain, margin)]),
        *(_peer(rival, k, batch, predictions) for rival in rivals),
        *([] if brief else [_search_alone(k, predictions, margin)]),
    ]
    if k != WIDE_K and not brief:
        batch, wide = _predict(nlp, gold, WIDE_K)
        entries += [
            _ours(Row(OURS, WIDE_K), batch, wide, margin),
            _search_alone(WIDE_K, wide, margin),
        ]

    # No parser should pay for the collector's walks through spaCy and torch.
    gc.collect()
    gc.freeze()
    try:
        for number in range(1, rounds + 1):
            for entry in entries:
                result, elapsed = _turn(entry.run, seconds)
                entry.row.rates.append(len(gold) / elapsed)
                if number == rounds and entry.trees:
                    entry.row.scores = evaluate(gold, entry.trees(result))
    finally:
        gc.unfreeze()
    return [entry.row for entry in entries]


def _turn(run: Callable[[], Any], seconds: float) -> tuple[Any, float]:
    start, runs = time.process_time(), 0
    while True:
        result, runs = run(), runs + 1
        if (elapsed := time.process_time() - start) > seconds:
            return result, elapsed / runs


def _predict(nlp: Language, gold: Sequence[Tree], k: int) -> tuple[Sentences, Predictions]:
    """The k best supertags of every word, however far behind the best."""
    tagger = supertagger_of(nlp)
    settings = tagger.k, tagger.margin
    tagger.k, tagger.margin = k, 1e6
    try:
        docs = [Doc(nlp.vocab, words=[word.text for word in tree.words]) for tree in gold]
        docs = list(nlp.pipe(docs, disable=["lcfrs_parser"]))
        batch = Sentences.of(docs, segment=False)
        predictions = tagger.start(batch)()
    finally:
        tagger.k, tagger.margin = settings
    if predictions.scores.lengths.tolist() != [len(doc) for doc in docs]:
        raise InputError(f"a sentence has a word of whitespace, or more than {MAX_WORDS} words")
    return batch, predictions


def _pruned(scores: Scores, margin: float) -> Scores:
    """Apply the pipeline's margin. It is part of our search, so it is timed."""
    logs = scores.log_probs
    return scores._replace(log_probs=np.where(logs < logs[:, :1] - margin, -np.inf, logs))


def _ours(row: Row, batch: Sentences, predictions: Predictions, margin: float) -> _Entry:
    def pruned() -> Predictions:
        return predictions._replace(scores=_pruned(predictions.scores, margin))

    def find() -> tuple[Any, Any]:
        found = predictions.decoder.search(pruned().scores)
        return found, find_trees(batch, predictions, found)

    def store() -> None:
        store_trees(batch, predictions, *find())

    def trees(_: Any) -> list[Tree]:
        store()
        return [root.to_tree() for doc in batch.docs for root in doc._.trees]

    return _Entry(row, store if row.name == STORED else find, trees)


def _search_alone(k: int, predictions: Predictions, margin: float) -> _Entry:
    return _Entry(
        Row(f"{OURS}, to derivations only", k),
        lambda: predictions.decoder.search(_pruned(predictions.scores, margin)),
    )


def _peer(kind: type[peers.Peer], k: int, batch: Sentences, predictions: Predictions) -> _Entry:
    known = predictions.inventory
    peer = kind(known.supertags, predictions.scores)
    bounds = pairwise([0, *predictions.scores.lengths.cumsum()])
    sentences = [
        peers.Sentence(
            [token.text for token in doc],
            [known.tags[n] for n in predictions.classes.tags[start:end]],
            [known.chains[n] for n in predictions.classes.chains[start:end]],
        )
        for doc, (start, end) in zip(batch.docs, bounds, strict=True)
    ]
    row = Row(peer.name, k, is_peer=True)
    return _Entry(row, peer.parse, lambda results: map(peer.tree, results, sentences))


def report(rows: Sequence[Row]) -> str:
    """A table of medians, and our ratio to each peer. In brackets: the worst and best round."""
    lines = [f"{'Scores to trees':<34}{'k':>4}{'F1':>7}{'Disc. F1':>10}  Sentences a second"]
    for row in rows:
        f1, gaps = (
            f"{row.scores[s] * 100:.2f}" if row.scores else "" for s in ("cons_f", "disc_f")
        )
        lines.append(f"{row.name:<34}{row.k:>4}{f1:>7}{gaps:>10}  {spread(row.rates)}")
    for peer in (row for row in rows if row.is_peer):
        lines.append(f"\nTimes as fast as {peer.name}")
        for row in rows:
            if row.name in (OURS, STORED, PLAIN) and row.k == peer.k and row.scores and peer.scores:
                factor = spread(ratios(row.rates, peer.rates))
                gain = (row.scores["cons_f"] - peer.scores["cons_f"]) * 100
                lines.append(f"{row.name:<34} {factor}, with {gain:+.2f} F1")
    return "\n".join(lines)


def main(argv: Sequence[str] | None = None) -> int:
    names = [peer.name for peer in peers.PEERS]
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("model", help="the language of a built-in model, or a pipeline")
    parser.add_argument("treebank", help="gold trees in any format")
    parser.add_argument("-k", type=int, default=10, help="supertags for each word (default: 10)")
    parser.add_argument("--rounds", type=int, default=5, help="turns of each parser (default: 5)")
    parser.add_argument("--sentences", type=int, metavar="N", help="use only the first N")
    parser.add_argument("--peers", nargs="*", choices=names, default=names, help="default: all")
    parser.add_argument(
        "--peer-path",
        action="append",
        default=[],
        metavar="FOLDER",
        help="where the packages disutapa and discodop are, if they are not installed",
    )
    args = parser.parse_args(argv)
    if any(n is not None and n < 1 for n in (args.k, args.rounds, args.sentences)):
        parser.error("-k, --rounds and --sentences must be at least 1")
    for folder in args.peer_path:
        if not os.path.isdir(folder):
            parser.error(f"--peer-path: there is no folder {folder}")
        sys.path.append(folder)

    rivals = []
    for peer in (peer for peer in peers.PEERS if peer.name in args.peers):
        if absent := peers.missing(peer):
            print(f"{peer.name} is left out: cannot import {', '.join(absent)}", file=sys.stderr)
        else:
            rivals.append(peer)
    try:
        gold = list(islice(read_treebank(args.treebank), args.sentences))
        rows = compare(load(args.model), gold, k=args.k, rounds=args.rounds, rivals=rivals)
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    print(f"{len(gold):,} sentences, {sum(len(tree.words) for tree in gold):,} words")
    print(report(rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())
