"""Where the predictions of the pipe `lcfrs_supertagger` wait until the parser asks for them."""

from __future__ import annotations

from bisect import bisect_left
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from spacy.tokens import Doc

from ..doc.batches import Sentences
from .predictions import Predictions

_KEY = "lcfrs_predictions"


class _Batch(NamedTuple):
    """It has no Docs, which would keep it alive until Python looks for cycles."""

    supertagger: Any
    words: list[str]
    predictions: Predictions


class _Note(dict[str, Any]):
    """A Doc's share of a batch. Whatever saves or copies the Doc sees only an empty dictionary."""

    def __init__(self, batch: _Batch, pieces: range, words: slice) -> None:
        self.batch, self.pieces, self.words = batch, pieces, words

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, ()


def leave(supertagger: Any, sentences: Sentences, predictions: Predictions) -> None:
    batch = _Batch(supertagger, sentences.words, predictions)
    for doc, words in zip(sentences.docs, pairwise(sentences.bounds), strict=True):
        pieces = range(*(bisect_left(sentences.piece_bounds, word) for word in words))
        doc.user_data[_KEY] = _Note(batch, pieces, slice(*words))


def scored_by(doc: Doc) -> tuple[Any, int] | None:
    """The supertagger that has left predictions for a Doc, and what tells its batches apart."""
    note = doc.user_data.get(_KEY)
    return (note.batch.supertagger, id(note.batch)) if isinstance(note, _Note) else None


def take(supertagger: Any, sentences: Sentences) -> Predictions | None:
    """Remove the notes, and give the predictions if they are for these very sentences."""
    notes: list[Any] = [doc.user_data.pop(_KEY, None) for doc in sentences.docs]
    if not all(isinstance(note, _Note) and note.batch is notes[0].batch for note in notes):
        return None
    owner, words, predictions = notes[0].batch
    pieces = [piece for note in notes for piece in note.pieces]
    if pieces != list(range(len(predictions.scores.lengths))):
        words = [word for note in notes for word in words[note.words]]
        predictions = predictions.select(np.array(pieces, dtype=np.intp))
    is_same = words == sentences.words and np.array_equal(predictions.scores[0], sentences.lengths)
    return predictions if is_same and owner is supertagger else None


class BeforeParser:
    """Lets a pipe follow the setting `segment` of the parser after it.

    spaCy shows a pipe those that follow it only if it has these members, which are the protocol
    `spacy.ty.ListenedToComponent`. It does so whenever the pipeline changes, and for a sourced
    pipe too, which never gets to see its new `nlp`.
    """

    listeners, listening_components = (), ()
    listener_map: dict[str, Any] = {}

    def add_listener(self, listener: Any, component_name: str) -> None:
        self.listener_map = {**self.listener_map, component_name: [listener]}

    def remove_listener(self, listener: Any, component_name: str) -> bool:
        return self.listener_map.pop(component_name, None) is not None

    def find_listeners(self, component: Any) -> None:
        if hasattr(component, "segment") and hasattr(component, "n_best"):
            self.add_listener(component, component.name)

    @property
    def segment(self) -> bool:
        return all(parser.segment for (parser,) in self.listener_map.values())
