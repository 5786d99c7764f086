"""Searches the sentences without a derivation again, with more supertags for each word."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc

from ..arrays import ranges
from ..decoder import BUDGET, Decoder, Derivations, Scores
from ..decoder.scores import scores_among
from ..models.supertagger import Batch

if TYPE_CHECKING:
    from .predictions import Predictions

#: Scores the sentences with these numbers anew, with the best supertags first.
Rescore = Callable[[NDArray[np.intp]], Scores]


class _Attempt(NamedTuple):
    #: Its share of the new candidates.
    share: float
    #: Its multiple of the search's budget. More candidates on one budget find fewer derivations.
    factor: int
    #: The most words of a sentence that gets it. A longer one would take about a second, and
    #: seldom get a derivation.
    longest: int


_ATTEMPTS = (_Attempt(0.25, 10, 256), _Attempt(1.0, 100, 40))


def rescorer(
    start_scoring: Callable[[Batch], Callable[[], dict[str, Any]]],
    docs: Sequence[Doc],
    predictions: Predictions,
) -> Rescore:
    """What scores some pieces of these Docs anew. Only the Docs that have any are read."""
    # `predictions` will hold the result. A reference back would keep the whole batch in memory
    # until Python looks for cycles.
    every, all_tokens = predictions.scores.lengths.astype(np.int64), predictions.tokens
    doc_pieces = predictions.doc_pieces

    def rescore(pieces: NDArray[np.intp]) -> Scores:
        owners = np.cumsum(doc_pieces).searchsorted(pieces, side="right")
        numbers, places = np.unique(owners, return_inverse=True)
        own, lengths = [docs[n] for n in numbers], every[pieces]
        tokens = all_tokens[ranges((every.cumsum() - every)[pieces], lengths)]
        words = tokens + np.cumsum([0, *map(len, own)])[places].repeat(lengths)
        arrays = start_scoring(Batch(own, words, lengths))()
        return scores_among({**arrays, "lengths": lengths.astype(np.int32)})

    return rescore


def search_again(
    decoder: Decoder, found: Derivations, lengths: NDArray[Any], rescore: Rescore, threads: int
) -> Derivations:
    """Replace each fallback among the best derivations for which a complete one can be found."""
    failed = (found.is_fallback & (lengths <= _ATTEMPTS[0].longest)).nonzero()[0]
    if not len(failed):
        return found
    wide, starts = rescore(failed), lengths.cumsum() - lengths
    for share, factor, longest in _ATTEMPTS:
        chosen = (found.is_fallback[failed] & (wide.lengths <= longest)).nonzero()[0]
        if not len(chosen):
            break
        scores = _select(wide, chosen, int(np.ceil(share * wide.supertags.shape[1])))
        again = decoder.search(scores, threads=threads, budget=BUDGET * factor)
        is_found = ~again.is_fallback
        solved = failed[chosen[is_found]]
        words, own = ranges(starts[solved], lengths[solved]), is_found.repeat(scores.lengths)
        for name in ("supertags", "parents", "slots"):
            getattr(found, name)[words] = getattr(again, name)[own]
        found.scores[solved], found.is_fallback[solved] = again.scores[is_found], False
    return found


def _select(scores: Scores, sentences: NDArray[np.intp], k: int) -> Scores:
    lengths = scores.lengths.astype(np.int64)
    words, pairs = (
        ranges((sizes.cumsum() - sizes)[sentences], sizes[sentences])
        for sizes in (lengths, lengths * lengths)
    )
    bounds = [None if own is None else own[pairs] for own in (scores.first, scores.last)]
    candidates = scores.supertags[words, :k], scores.log_probs[words, :k]
    return Scores(scores.lengths[sentences], *candidates, *bounds)
