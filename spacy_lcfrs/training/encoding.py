"""Has a model's frozen encoders read the corpus ahead of the training."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from typing import Any

from spacy.training import Example
from thinc.api import Model

from ..files.characters import clean_word
from .alignment import gold_trees


def frozen_encoders(pipe: Any) -> list[Model]:
    """Those of a supertagger's model, set to its precision."""
    nodes = [node for node in pipe.model.walk() if "encode_corpus" in node.attrs]
    for node in nodes:
        node.shims[0].precision = pipe.precision
    return nodes


def encode_ahead(encoders: Sequence[Model], examples: Iterable[Example], *, is_new: bool) -> None:
    """Encode the gold sentences, and keep their vectors. `is_new` also starts the layers anew."""
    if not encoders:
        return
    sentences = [
        [sys.intern(clean_word(example.predicted[i].text)) for i in tokens.tolist()]
        for example in examples
        for _, tokens in gold_trees(example)
    ]
    for encoder in encoders:
        encoder.attrs["encode_corpus"](encoder, sentences, is_new=is_new)
