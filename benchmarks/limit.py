"""The time that the model's matrix products alone would take."""

from __future__ import annotations

from functools import partial
from typing import Any

import torch
from spacy.language import Language

from .timing import in_turns

_SHAPES = [(256, 384, 768), (1024, 384, 1536), (1024, 1024, 1024)]


def best_rates() -> dict[str, float]:
    """The most multiplications a second that torch reaches in each precision."""
    rates: dict[str, float] = {}
    for dtype in (torch.float32, torch.bfloat16, torch.int8):
        multiply = torch._int_mm if dtype == torch.int8 else torch.mm
        for rows, inner, columns in _SHAPES:
            left, right = (
                torch.ones(rows, inner, dtype=dtype),
                torch.ones(columns, inner, dtype=dtype),
            )
            (seconds,) = in_turns([partial(multiply, left, right.T)], 3)
            name = str(dtype).removeprefix("torch.")
            rates[name] = max(rates.get(name, 0), rows * inner * columns / min(seconds))
    return rates


def products_per_word(nlp: Language) -> int:
    """The weights of the BiLSTM and the heads, each of which a word is multiplied by once."""
    supertagger: Any = nlp.get_pipe("lcfrs_supertagger")
    layers = supertagger.model.shims[0].module.modules()
    return sum(
        weight.numel()
        for layer in layers
        if isinstance(layer, torch.nn.LSTM | torch.nn.Linear)
        for weight in layer.parameters()
        if weight.dim() == 2
    )
