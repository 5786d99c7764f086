"""What a supertagger gives for some sentences.

It comes with the labels that it was made with. So the parser needs no grammar of its own, and the
pipes cannot fall out of step.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import rows_of
from ..decoder import Decoder, Derivations
from ..decoder.scores import Scores, scores_among
from ..grammar import Derivation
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
        tags, chains = (arrays[name].argmax(axis=1).astype(np.int32) for name in ("tags", "chains"))
        functions = inventory.word_functions.best(arrays["word_functions"], chains)
        logits = (arrays[n] for n in ("phrase_functions", "tags", "chains", "word_functions"))
        classes = WordClasses(tags, chains, functions, *logits)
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

    def derivations(self, found: Derivations) -> Iterator[Derivation]:
        """What the search found for these scores, with the predicted labels but blank words."""
        known, lengths = self.inventory, self.scores.lengths
        starts = lengths.cumsum() - lengths
        position = 0
        for piece in found.sentences.tolist():
            size, start = int(lengths[piece]), starts[piece]
            rules = slice(position, position := position + size)
            tags, chains, of_words, logits = (own[start : start + size] for own in self.classes[:4])
            supertags = found.supertags[rules]
            functions = known.phrase_functions.best(logits, supertags)
            yield Derivation(
                words=[""] * size,
                supertags=[None if n < 0 else known.supertags[n] for n in supertags.tolist()],
                parents=found.parents[rules].tolist(),
                slots=found.slots[rules].tolist(),
                tags=[known.tags[n] for n in tags],
                chains=[known.chains[n] for n in chains],
                word_functions=[known.word_functions.classes[n] for n in of_words],
                phrase_functions=[known.phrase_functions.classes[n] for n in functions],
            )
