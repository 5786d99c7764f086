"""Gives a Doc other tokens. Its characters, its sentences, its entities and its spans stay."""

from __future__ import annotations

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from spacy.attrs import ENT_ID, ENT_IOB, ENT_KB_ID, ENT_TYPE, IDX, SENT_START
from spacy.tokens import Doc, Span

_ANNOTATIONS = ("TAG", "POS", "MORPH", "LEMMA", "DEP")
_KEPT: Any = [int(name) for name in (SENT_START, ENT_IOB, ENT_TYPE, ENT_ID, ENT_KB_ID)]
# The values of ENT_IOB inside an entity and at its start.
_INSIDE, _BEGINS = 1, 3


class Change(NamedTuple):
    """The tokens from `first` to before `last` become those that end at `ends`, in their text."""

    first: int
    last: int
    ends: tuple[int, ...]
    #: Of the new tokens. An empty one stands for that of the word.
    norms: tuple[str, ...]


def may_retokenize(doc: Doc) -> bool:
    """Not if a pipe has given each token something that new tokens would lack."""
    return not (
        any(map(doc.has_annotation, _ANNOTATIONS))
        or doc.tensor.size
        or "sents" in doc.user_hooks
        or doc.user_data.get(("._.", "trf_data", None, None)) is not None  # type: ignore[call-overload]
    )


def retokenize(doc: Doc, changes: list[Change]) -> bool:
    """Make the changes, which are in order, and say whether there were any.

    One is left out if it would remove the edge of an entity, of a span or of a sentence.
    """
    if not changes or not may_retokenize(doc):
        return False
    offsets, values = doc.to_array(IDX), doc.to_array(_KEPT)
    groups = {name: [_describe(span) for span in group] for name, group in doc.spans.items()}
    edges = {at for span in doc.ents for at in (span.start_char, span.end_char)}
    edges.update(at for spans in groups.values() for span in spans for at in span[:2])
    changes = [change for change in changes if _keeps(doc, change, edges)]
    if not changes:
        return False
    starts = offsets[[change.first for change in changes]]
    if merged := [doc[first:last] for first, last, *_ in changes if last - first > 1]:
        with doc.retokenize() as retokenizer:
            for span in merged:
                retokenizer.merge(span)
    indices = doc.to_array(IDX).searchsorted(starts).tolist()
    with doc.retokenize() as retokenizer:
        for index, change in zip(indices, changes, strict=True):
            token = doc[index]
            words = [token.text[start:end] for start, end in pairwise((0, *change.ends))]
            if len(words) == 1:
                token.norm_ = change.norms[0]
            else:
                heads: Any = [(token, number) for number in range(len(words))]
                retokenizer.split(token, words, heads, {"NORM": list(change.norms)})
    _restore(doc, offsets, values)
    for name, spans in groups.items():
        for number, (start, end, *names) in enumerate(spans):
            first, last = doc.to_array(IDX).searchsorted([start, end]).tolist()
            doc.spans[name][number] = Span(doc, first, last, names[0], None, None, *names[1:])
    return True


def _describe(span: Span) -> tuple[Any, ...]:
    return span.start_char, span.end_char, span.label, span.kb_id, span.id


def _keeps(doc: Doc, change: Change, edges: set[int]) -> bool:
    tokens = list(doc[change.first : change.last])
    ends = {tokens[0].idx + end for end in change.ends}
    return not any(
        at not in ends and (token.is_sent_start or at in edges)
        for before, token in pairwise(tokens)
        for at in (before.idx + len(before), token.idx)
    )


def _restore(doc: Doc, offsets: Any, values: Any) -> None:
    """Give each token the values of the earlier one in which it starts."""
    now = doc.to_array(IDX)
    sources = offsets.searchsorted(now, "right") - 1
    kept, is_new = values[sources], offsets[sources] != now
    kept[is_new, 0] = np.uint64(-1 % 2**64) if values[1:, 0].any() else 0
    kept[is_new & (kept[:, 1] == _BEGINS), 1] = _INSIDE
    doc.from_array(_KEPT, kept)
