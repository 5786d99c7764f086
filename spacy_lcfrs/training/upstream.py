"""Runs the pipes and frozen encoders that feed a supertagger, where spaCy does not."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from thinc.api import Model

from ..files.characters import clean_word
from ..models.pretrained.sentence_docs import listeners
from .alignment import gold_trees


def supertaggers(nlp: Language) -> list[Any]:
    names = nlp.component_names
    return [nlp.get_pipe(n) for n in names if nlp.get_pipe_meta(n).factory == "lcfrs_supertagger"]


def upstream_pipes(nlp: Language, model: Model) -> list[Any]:
    """Those that feed a listener of the model, the frozen ones too."""
    own = listeners(model)
    return [
        pipe
        for _, pipe in nlp.components
        if any(listener in own for listener in getattr(pipe, "listeners", ()))
    ]


def start_frozen_transformers(nlp: Language, model: Model, sample: Sequence[Doc]) -> None:
    """spaCy initializes no frozen pipe, and so never loads a new transformer that is frozen."""
    for pipe in upstream_pipes(nlp, model):
        if pipe.model.attrs.get("has_transformer") is False:
            pipe.model.initialize(X=list(sample))
        if pipe.model.has_dim("nO"):
            for listener in pipe.listeners:
                if listener.has_dim("nO") is None:
                    listener.set_dim("nO", pipe.model.get_dim("nO"))


def frozen_encoders(pipe: Any) -> list[Model]:
    """Those of a supertagger's model, set to its precision."""
    nodes = [node for node in pipe.model.walk() if "encode_corpus" in node.attrs]
    for node in nodes:
        node.shims[0].precision = pipe.precision
    return nodes


def encode_ahead(pipe: Any, examples: Iterable[Example], *, is_new: bool) -> None:
    """Encode the gold sentences, and keep their vectors. `is_new` also starts the layers anew."""
    if not (encoders := frozen_encoders(pipe)):
        return
    sentences = [
        [sys.intern(clean_word(example.predicted[i].text)) for i in tokens.tolist()]
        for example in examples
        for _, tokens in gold_trees(example)
    ]
    for encoder in encoders:
        encoder.attrs["encode_corpus"](encoder, sentences, is_new=is_new)
