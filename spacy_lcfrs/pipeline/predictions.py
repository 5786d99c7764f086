"""What the supertagger hands to the parser.

It travels in `doc.user_data` as plain data, with a reference to the labels that it was made
with. So the parser needs no grammar of its own, and the pipes cannot fall out of step.
"""

from __future__ import annotations

import zlib
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import ORTH, SENT_START
from spacy.tokens import Doc

from ..decoder import Decoder, Derivations
from ..decoder.scores import Floats, Ints, Scores, scores_among
from ..grammar import Derivation
from ..grammar.inventory import Inventory
from ..text import sentences
from .second_search import Rescore

#: A longer sentence is scored and searched in pieces, since the boundary scores are quadratic.
MAX_WORDS = 1024
_PIECE_WORDS = 256

_KEY = "lcfrs_predictions"
_PER_PIECE = ("lengths", "starts_sentence")
_PER_PAIR = ("first", "last")
_FINGERPRINTED: Any = [int(ORTH), int(SENT_START)]


@dataclass
class Predictions:
    """The supertagger's output for a batch of Docs with N words in S pieces, in order.

    A piece is a sentence, or a part of one that is longer than `MAX_WORDS`.
    """

    inventory: Inventory
    #: The search for this inventory: `decoder.search(scores)`.
    decoder: Decoder
    scores: Scores
    #: The number of pieces of each Doc.
    doc_pieces: list[int]
    #: (S,) False for a piece that goes on with the sentence of the piece before it.
    starts_sentence: NDArray[np.bool_]
    #: (N,) The index of each word in its Doc.
    tokens: Ints
    #: (N,) Indices into `inventory.tags`, `.chains` and `.word_functions.classes`.
    tags: Ints
    chains: Ints
    word_functions: Ints
    #: (N, F) The scores of `inventory.phrase_functions.classes`.
    phrase_function_logits: Floats
    #: Gives more supertags for the pieces that have no derivation, if their model is at hand.
    rescore: Rescore | None = None

    def derivations(self, found: Derivations) -> Iterator[Derivation]:
        """What the search found for these scores, with the predicted labels but blank words."""
        known, lengths = self.inventory, self.scores.lengths
        starts = lengths.cumsum() - lengths
        position = 0
        for piece in found.sentences.tolist():
            size = int(lengths[piece])
            words, rules = (
                slice(starts[piece], starts[piece] + size),
                slice(position, position + size),
            )
            position += size
            supertags = found.supertags[rules]
            functions = known.phrase_functions.best(self.phrase_function_logits[words], supertags)
            yield Derivation(
                words=[""] * size,
                supertags=[None if n < 0 else known.supertags[n] for n in supertags.tolist()],
                parents=found.parents[rules].tolist(),
                slots=found.slots[rules].tolist(),
                tags=[known.tags[n] for n in self.tags[words]],
                chains=[known.chains[n] for n in self.chains[words]],
                word_functions=[
                    known.word_functions.classes[n] for n in self.word_functions[words]
                ],
                phrase_functions=[known.phrase_functions.classes[n] for n in functions],
            )


def cut_into_pieces(docs: Sequence[Doc]) -> tuple[list[int], dict[str, Any]]:
    """The number of pieces of each Doc, and their `tokens`, `lengths` and `starts_sentence`."""
    pieces: list[Any] = []
    starts_sentence: list[bool] = []
    doc_pieces = []
    for own in sentences.split_all(docs):
        before = len(pieces)
        for words in own:
            count = 1 if len(words) <= MAX_WORDS else -(-len(words) // _PIECE_WORDS)
            pieces += [words] if count == 1 else np.array_split(words, count)
            starts_sentence += [True] + [False] * (count - 1)
        doc_pieces.append(len(pieces) - before)
    return doc_pieces, {
        "tokens": np.concatenate(pieces or [[]]).astype(np.int32),
        "lengths": np.array([len(piece) for piece in pieces], dtype=np.int32),
        "starts_sentence": np.array(starts_sentence, dtype=bool),
    }


def leave_predictions(
    docs: Sequence[Doc], doc_pieces: Sequence[int], arrays: dict[str, Any], labels: dict[str, Any]
) -> list[dict[str, Any]]:
    """Give each Doc its share of a batch, and return the shares."""
    lengths = arrays["lengths"].astype(np.int64)
    pieces = np.cumsum([0, *doc_pieces])
    words = np.concatenate([[0], lengths.cumsum()])[pieces].tolist()
    pairs = np.concatenate([[0], (lengths * lengths).cumsum()])[pieces].tolist()
    cuts = [
        (
            name,
            # A view would keep the scores of the other heads alive.
            np.ascontiguousarray(array),
            pieces.tolist() if name in _PER_PIECE else pairs if name in _PER_PAIR else words,
        )
        for name, array in arrays.items()
    ]
    shares = [
        {name: array[at[n] : at[n + 1]] for name, array, at in cuts} for n in range(len(docs))
    ]
    for doc, share in zip(docs, shares, strict=True):
        doc.user_data[_KEY] = (labels, share, _fingerprint(doc))
    return shares


def has_predictions(doc: Doc) -> bool:
    """Whether a supertagger has scored the Doc since it was last parsed, retokenized or split."""
    return _KEY in doc.user_data and doc.user_data[_KEY][2] == _fingerprint(doc)


def _fingerprint(doc: Doc) -> int:
    return zlib.crc32(doc.to_array(_FINGERPRINTED).tobytes())


def take_predictions(docs: Sequence[Doc]) -> Predictions:
    """Remove the predictions from one or more Docs that have them, and join them."""
    sources, shares, _ = zip(*(doc.user_data.pop(_KEY) for doc in docs), strict=True)
    labels = sources[0]
    if any(other is not labels and other != labels for other in sources):
        raise ValueError("The Docs of one batch were scored by different supertaggers.")
    filled = [share for share in shares if len(share["lengths"])] or shares[:1]
    arrays = {name: np.concatenate([share[name] for share in filled]) for name in filled[0]}
    return make_predictions([len(share["lengths"]) for share in shares], arrays, labels)


def drop_predictions(docs: Sequence[Doc]) -> None:
    for doc in docs:
        doc.user_data.pop(_KEY, None)


def make_predictions(
    doc_pieces: list[int], arrays: dict[str, Any], labels: dict[str, Any]
) -> Predictions:
    """The predictions in what `Supertagger.predict` returns."""
    scores = scores_among(arrays)
    others = {name: array for name, array in arrays.items() if name not in Scores._fields}
    compiled = _compile(labels)
    return Predictions(compiled.inventory, compiled.decoder, scores, doc_pieces, **others)


def inventory_of(labels: dict[str, Any]) -> Inventory:
    """The inventory of a supertagger's labels, which both pipes share."""
    return _compile(labels).inventory


class _Compiled:
    def __init__(self, labels: dict[str, Any]) -> None:
        self.inventory = Inventory(labels)

    @cached_property
    def decoder(self) -> Decoder:
        return Decoder(self.inventory.supertags)


_compiled: deque[_Compiled] = deque(maxlen=8)


def _compile(labels: dict[str, Any]) -> _Compiled:
    for compiled in list(_compiled):
        if compiled.inventory.data is labels:
            return compiled
    _compiled.appendleft(compiled := _Compiled(labels))
    return compiled
