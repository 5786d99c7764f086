"""What the search is given: the scores of a batch of sentences, as flat arrays."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Floats = NDArray[np.float32]


class SpanLabels(NamedTuple):
    """What scores the nonterminal of a rule over its span, beside `Scores.span_ends`."""

    #: (supertags, H + 1) The weights and the bias of each supertag's nonterminal.
    vectors: Floats
    #: The factor of these scores.
    weight: float


class Scores(NamedTuple):
    """Scores of S sentences with N words in all. Higher is better, and none is above 0.

    A derivation scores the sum, over its words, of the word's supertag, of the two boundaries
    of the words that the supertag's rule covers, and of its nonterminal between those two.
    """

    #: (S,) The number of words of each sentence.
    lengths: Ints
    #: (N, k) The candidate supertags of each word, best first.
    supertags: Ints
    #: (N, k) Their log-probabilities; minus infinity marks an empty place.
    log_probs: Floats
    #: For each sentence of n words an n-by-n matrix, flattened and joined. Row i scores each
    #: word as the first that the rule of word i covers; only columns up to i are read.
    first: Floats | None = None
    #: The same for the last word; only columns from i on are read.
    last: Floats | None = None
    #: (M, 3) Spans that no phrase may cross: a sentence's number, and a start and an end in it.
    spans: Ints | None = None
    #: (N, 2 H) What a word adds to the hidden layer of a span that it starts, and that it ends.
    span_ends: Floats | None = None
    span_labels: SpanLabels | None = None

    def spans_of(self, sentences: NDArray[Any]) -> Ints | None:
        """The spans of some of the sentences, numbered as those are."""
        if self.spans is None:
            return None
        numbers = np.full(len(self.lengths), -1)
        numbers[sentences] = np.arange(len(sentences))
        spans = self.spans.copy()
        spans[:, 0] = numbers[spans[:, 0]]
        return spans[spans[:, 0] >= 0]


def scores_among(arrays: dict[str, Any]) -> Scores:
    """Pick the scores out of a model's arrays, by their names."""
    return Scores(**{name: arrays[name] for name in Scores._fields if name in arrays})
