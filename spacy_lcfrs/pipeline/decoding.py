"""From the scores of a batch to the trees on its Docs."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from spacy.tokens import Doc

from ..grammar import Derivation, unlexicalize
from . import notes
from .predictions import Predictions
from .storage import flatten, write_trees


def parse_batch(
    docs: Sequence[Doc], predictions: Predictions, *, n_best: int, threads: int
) -> None:
    """Search all sentences at once, and replace the trees of each Doc."""
    inventory, lengths = predictions.inventory, predictions.scores.lengths
    if not len(lengths):
        for doc in docs:
            write_trees(doc, [])
        return
    found = predictions.decoder.search(predictions.scores, threads=threads)
    bounds = np.cumsum([0, *lengths]).tolist()
    supertags = [None if n < 0 else inventory.supertags[n] for n in found.supertags.tolist()]
    chains = [inventory.chains[n] for n in predictions.chains.tolist()]
    word_functions = [inventory.word_functions.classes[n] for n in predictions.word_functions]
    phrase_functions = predictions.phrase_functions(found.supertags)
    piece = 0
    for doc, count in zip(docs, predictions.doc_pieces, strict=True):
        notes.clear(doc)
        firsts = [n for n in range(piece, piece + count) if predictions.starts_sentence[n]]
        piece += count
        trees = []
        for first, last in zip(firsts, [*firsts[1:], piece], strict=False):
            start, end = bounds[first], bounds[last]
            shift = np.repeat(bounds[first:last], lengths[first:last]) - start
            parents = found.parents[start:end]
            derivation = Derivation(
                words=[""] * (end - start),
                supertags=supertags[start:end],
                parents=np.where(parents < 0, -1, parents + shift).tolist(),
                slots=found.slots[start:end].tolist(),
                tags=[""] * (end - start),
                chains=chains[start:end],
                word_functions=word_functions[start:end],
                phrase_functions=phrase_functions[start:end],
            )
            is_fallback = last - first > 1 or bool(found.is_fallback[first])
            tree = flatten(unlexicalize(derivation))._replace(is_fallback=is_fallback)
            trees.append((predictions.tokens[start:end].tolist(), tree))
        write_trees(doc, trees)
