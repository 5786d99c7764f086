"""Searches the sentences without a derivation again, with more supertags for each word."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..arrays import rows_of
from ..decoder import BUDGET, Derivations, Scores
from ..doc.batches import Sentences
from .supertagger import Supertagger


class _Attempt(NamedTuple):
    #: Its share of the new candidates.
    share: float
    #: Its multiple of the search's budget. More candidates on one budget find fewer derivations.
    factor: int
    #: The most words of a sentence that gets it. A longer one would take about a second, and
    #: seldom get a derivation.
    longest: int


_ATTEMPTS = (_Attempt(0.25, 10, 256), _Attempt(1.0, 100, 40))
#: A model whose best supertags have a lower mean log-probability is only guessing, as it does
#: when training begins. Nearly every sentence fails then, and to search them all again would take
#: many minutes.
_GUESSING = math.log(0.05)


def search_again(
    supertagger: Supertagger, sentences: Sentences, scores: Scores, found: Derivations, threads: int
) -> None:
    """Replace each fallback among the best derivations for which a complete one can be found."""
    if supertagger.retry_k <= supertagger.k:
        return
    lengths = sentences.lengths
    sums = np.add.reduceat(scores.log_probs[:, 0], sentences.piece_bounds[:-1])
    is_worth = (lengths <= _ATTEMPTS[0].longest) & (sums >= _GUESSING * lengths)
    # A piece of a sentence is no sentence, so partial derivations suit it better.
    if not len(failed := (found.is_fallback & is_worth & sentences.is_whole).nonzero()[0]):
        return
    wide = supertagger.start(sentences.select(failed.tolist()), wide=True)()
    for share, factor, longest in _ATTEMPTS:
        chosen = (found.is_fallback[failed] & (lengths[failed] <= longest)).nonzero()[0]
        if not len(chosen):
            break
        own = wide.select(chosen).scores._replace(spans=scores.spans_of(failed[chosen]))
        k = math.ceil(share * own.supertags.shape[1])
        own = own._replace(supertags=own.supertags[:, :k], log_probs=own.log_probs[:, :k])
        again = wide.decoder.search(own, threads=threads, budget=BUDGET * factor)
        is_found = ~again.is_fallback
        solved = failed[chosen[is_found]]
        words, kept = rows_of(solved, lengths), is_found.repeat(own.lengths)
        for name in ("supertags", "parents", "slots"):
            getattr(found, name)[words] = getattr(again, name)[kept]
        found.scores[solved], found.is_fallback[solved] = again.scores[is_found], False
