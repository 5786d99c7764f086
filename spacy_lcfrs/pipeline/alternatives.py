"""The next best trees of each sentence."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress, pairwise
from typing import Any

from ..arrays import rows_of
from ..decoder import Derivations
from ..doc.batches import Sentences
from ..doc.storage import FlatTree
from ..doc.user_data import set_alternatives
from ..grammar.dependencies import with_heads
from ..grammar.forest import Forest, WordClasses, restore_forest
from .predictions import Predictions

#: Several derivations can give one tree. So more are searched for, by these factors in turn.
_FACTORS = (2, 8, 32)


def store_alternatives(
    sentences: Sentences,
    predictions: Predictions,
    best: Derivations,
    forest: Forest,
    n_best: int,
    threads: int,
) -> None:
    others = _find_alternatives(predictions, best, n_best, threads)
    for piece in compress(sentences.firsts, ~forest.is_fallback):
        offsets = sentences.start_chars[slice(*sentences.piece_bounds[piece : piece + 2])]
        set_alternatives(sentences.docs[sentences.owners[piece]], offsets, others[piece])


def _find_alternatives(
    predictions: Predictions, best: Derivations, n_best: int, threads: int
) -> list[list[tuple[float, FlatTree]]]:
    """For each piece, up to `n_best - 1` further trees with their scores, best first.

    The best tree has had a search of its own, so that it does not depend on `n_best`.
    """
    firsts = list(_trees(predictions, best))
    for factor in _FACTORS:
        found = predictions.decoder.search(
            predictions.scores, n_best=factor * n_best, threads=threads
        )
        distinct = [{_shape(tree): (score, tree)} for _, score, tree in firsts]
        counts = [0] * len(firsts)
        for piece, score, tree in _trees(predictions, found):
            counts[piece] += 1
            # Only a search that ran out of budget can have missed a better tree.
            if not tree.is_fallback and score <= firsts[piece][1] + 1e-3:
                distinct[piece].setdefault(_shape(tree), (min(score, firsts[piece][1]), tree))
        if all(
            len(d) >= n_best or n < factor * n_best for d, n in zip(distinct, counts, strict=True)
        ):
            break
    return [list(trees.values())[1:n_best] for trees in distinct]


def _trees(predictions: Predictions, found: Derivations) -> Iterator[tuple[int, float, FlatTree]]:
    """Each derivation's piece, score and tree."""
    if not len(lengths := predictions.scores.lengths[found.sentences]):
        return
    words = rows_of(found.sentences, predictions.scores.lengths)
    classes = WordClasses._make(own[words] for own in predictions.classes)
    rules = found.supertags, found.parents, found.slots
    forest = restore_forest(predictions.inventory, lengths, rules, classes, found.is_fallback)
    if predictions.inventory.relations:
        forest, _ = with_heads(predictions.inventory, forest, classes)
    names, rows = forest.names, list(zip(*(own.tolist() for own in forest[1:7]), strict=True))
    for number, (first, last) in enumerate(pairwise([*forest.roots, len(rows)])):
        phrases: list[Any] = []
        shift, reach = rows[first][:2]
        for start, end, block, _, label, function in rows[first:last]:
            phrases += [] if block else [(names[label], names[function], [])]
            phrases[-1][2].append((start - shift, end - shift))
        functions = [names[n] for n in forest.word_functions[shift:reach]]
        tree = FlatTree(phrases, functions, bool(found.is_fallback[number]))
        yield int(found.sentences[number]), float(found.scores[number]), tree


def _shape(tree: FlatTree) -> tuple[object, ...]:
    return tuple((label, *blocks) for label, _, blocks in tree.phrases)
