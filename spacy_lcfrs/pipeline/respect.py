"""The spans of a batch of Docs that no phrase may cross, as the search takes them."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

import numpy as np
from spacy.tokens import Doc, Span

from ..decoder.scores import Ints
from ..doc.batches import Sentences


def respected_spans(sentences: Sentences, names: Sequence[str]) -> Ints | None:
    """`Scores.spans` for the pieces. A span over several counts in each with its part."""
    rows = []
    bounds = sentences.piece_bounds
    for number, doc in enumerate(sentences.docs):
        own = sentences.bounds[number : number + 2]
        for span in _spans(doc, names):
            start, end = (bisect_left(sentences.tokens, i, *own) for i in (span.start, span.end))
            for piece in range(bisect_right(bounds, start) - 1, bisect_left(bounds, end)):
                first, last = bounds[piece : piece + 2]
                rows.append((piece, max(start, first) - first, min(end, last) - first))
    return np.array(rows, dtype=np.int32) if rows else None


def _spans(doc: Doc, names: Sequence[str]) -> Iterator[Span]:
    for name in names:
        yield from doc.ents if name == "ents" else doc.spans.get(name, ())
