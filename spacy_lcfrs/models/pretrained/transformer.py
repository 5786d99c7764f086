"""`spacy-lcfrs.TransformerLayers.v1`. As an entry point, it imports no torch until it is called."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from spacy.tokens import Doc
from thinc.api import Model
from thinc.types import Floats2d

from ...extras import require


def build_top_layers(
    name: str,
    get_spans: Callable,
    layers: int = 4,
    tokenizer_config: dict[str, Any] | None = None,
    transformer_config: dict[str, Any] | None = None,
    piece_dropout: float = 0.0,
) -> Model[list[Doc], list[Floats2d]]:
    """Join the outputs of the top `layers` layers, averaged over the word pieces of each token.

    Training hides the share `piece_dropout` of the pieces.
    """
    require("spacy_transformers", "a fine-tuned transformer")
    from .top_layers import top_layers

    configs = tokenizer_config or {}, transformer_config or {}
    return top_layers(name, get_spans, layers, *configs, piece_dropout)
