"""What the network and the search have to say of each phrase. `_evidence.pyx` lists it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..decoder import Derivations, Scores
from ..grammar.forest import Forest, WordClasses
from ..grammar.inventory import Inventory, numbered
from ..treebank.dependencies.tags import BY_TAG
from . import _evidence


class Evidence(NamedTuple):
    """A row for each phrase of a batch, in the order in which they are stored, roots included."""

    features: NDArray[np.float32]
    #: Numbers of `names`.
    labels: NDArray[np.int32]
    names: Sequence[str | None]
    #: Whether the features draw on the scores of boundaries, which not every model has.
    has_boundaries: bool

    def rows(self, chosen: NDArray[Any] | slice) -> Evidence:
        return self._replace(features=self.features[chosen], labels=self.labels[chosen])


class Witness:
    """Gathers the evidence for the phrases of one model."""

    def __init__(self, inventory: Inventory) -> None:
        # Each table starts with the entry for a word without a supertag.
        chains = [(), *(supertag.labels for supertag in inventory.supertags)]
        kinds = [None, *((own.labels, len(own.composition)) for own in inventory.supertags)]
        numbers = numbered(kinds)
        self._label_sets = np.array([numbers[kind] for kind in kinds], dtype=np.int32)
        self._label_counts = np.array([len(chain) for chain in chains], dtype=np.int32)
        self._is_mark = np.array([BY_TAG.get(t) == "PUNCT" for t in inventory.tags], np.uint8)

    def __call__(
        self,
        scores: Scores,
        boundary_weight: float,
        classes: WordClasses,
        found: Derivations,
        forest: Forest,
    ) -> Evidence:
        """`forest` is that of the best derivations, which the search has `found` for `scores`."""
        assert forest.phrases is not None
        has_boundaries = scores.first is not None and boundary_weight > 0
        piece = _evidence.Piece(
            scores.supertags,
            scores.log_probs,
            scores.first if has_boundaries else None,
            scores.last,
            boundary_weight,
            classes.tag_logits,
            classes.chain_logits,
            np.array([found.supertags, found.parents, classes.tags, classes.chains], np.int32),
            self._label_sets,
            self._is_mark,
        )
        blocks = np.array(forest.phrases[:7], dtype=np.int32)
        is_fallback = found.is_fallback.view(np.uint8)
        features = _evidence.describe(
            piece, scores.lengths, is_fallback, blocks, self._label_counts
        )
        return Evidence(features, forest.labels[forest.numbers == 0], forest.names, has_boundaries)
