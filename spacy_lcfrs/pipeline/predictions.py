"""What a supertagger gives for some sentences.

It comes with the labels that it was made with. So the parser needs no grammar of its own, and the
pipes cannot fall out of step.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import rows_of
from ..decoder import Decoder
from ..decoder.scores import Scores, scores_among
from ..grammar.forest import WordClasses
from ..grammar.inventory import Inventory


class Predictions(NamedTuple):
    """For the pieces of a `Sentences`, in order."""

    inventory: Inventory
    #: The search for this inventory: `decoder.search(scores)`.
    decoder: Decoder
    scores: Scores
    classes: WordClasses

    @classmethod
    def of(
        cls, inventory: Inventory, decoder: Decoder, lengths: NDArray[Any], arrays: dict[str, Any]
    ) -> Predictions:
        """Choose the labels of single words by the logits in a network's output."""
        logits = arrays["tags"], arrays["chains"], arrays["word_functions"]
        chosen = inventory.labeller.choose(*logits)
        classes = WordClasses(*chosen, arrays["phrase_functions"], *logits)
        return cls(inventory, decoder, scores_among({**arrays, "lengths": lengths}), classes)

    def select(self, pieces: NDArray[Any]) -> Predictions:
        lengths = self.scores.lengths.astype(np.int64)
        words, pairs = rows_of(pieces, lengths), rows_of(pieces, lengths * lengths)
        rows = dict.fromkeys(("supertags", "log_probs", "span_ends"), words)
        rows |= {"lengths": pieces, "first": pairs, "last": pairs}
        given = self.scores._asdict()
        chosen = {name: given[name][own] for name, own in rows.items() if given[name] is not None}
        scores = self.scores._replace(spans=self.scores.spans_of(pieces), **chosen)
        return self._replace(scores=scores, classes=WordClasses(*(c[words] for c in self.classes)))
