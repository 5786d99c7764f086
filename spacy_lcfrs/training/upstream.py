"""The pipes to which a supertagger listens, for the times when spaCy does not run them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from thinc.api import Model

from ..models.pretrained.sentence_docs import listeners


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
