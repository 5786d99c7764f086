"""Remembers which supertags each word kept, so that scoring need not run an encoder again."""

from __future__ import annotations

from itertools import pairwise
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc

from ..decoder import Scores
from ..doc.batches import Sentences
from ..models.supertagger import Batch


def kept_supertags(scores: Scores) -> NDArray[np.int32]:
    """The supertags of each word, best first, with -1 in the empty places."""
    return np.where(np.isfinite(scores.log_probs), scores.supertags, np.int32(-1))


def sentences_of(batch: Batch) -> Sentences:
    """Those of the gold trees in a batch for training."""
    starts = np.cumsum([0, *map(len, batch.docs)])
    found: list[list[Any]] = [[] for _ in batch.docs]
    for words in np.split(batch.words, batch.lengths.cumsum()[:-1]):
        number = starts.searchsorted(words[0], side="right") - 1
        found[number].append(words - starts[number])
    return Sentences(batch.docs, found)


class KeptSupertags:
    """Holds them, by the words of each sentence, for as long as its Doc lives."""

    def __init__(self) -> None:
        self._known: WeakKeyDictionary[Doc, dict[Any, Any]] = WeakKeyDictionary()

    def note(self, sentences: Sentences, scores: Scores) -> None:
        supertags = kept_supertags(scores)
        for doc, words, place in _pieces(sentences):
            self._known.setdefault(doc, {})[words] = supertags[place]

    def find(self, sentences: Sentences) -> NDArray[np.int32] | None:
        """Those of some sentences, if all of them were scored."""
        found = [self._known.get(doc, {}).get(words) for doc, words, _ in _pieces(sentences)]
        return None if any(own is None for own in found) else np.concatenate(found)  # type: ignore[arg-type]


def _pieces(sentences: Sentences) -> list[tuple[Doc, tuple[str, ...], slice]]:
    places = zip(sentences.owners, pairwise(sentences.piece_bounds), strict=True)
    return [(sentences.docs[n], tuple(sentences.words[a:b]), slice(a, b)) for n, (a, b) in places]
