"""The time that the model's matrix products alone would take."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from timeit import repeat
from typing import Any
from unittest.mock import patch

import numpy as np
import torch
from spacy.tokens import Doc

from spacy_lcfrs.doc.batches import Sentences
from spacy_lcfrs.engine.network import STAND_INS
from spacy_lcfrs.models.attention import HEAD_WIDTH
from spacy_lcfrs.models.devices import has_bfloat16, torch_has_int8
from spacy_lcfrs.models.ensemble import members_of
from spacy_lcfrs.models.int8.products import Product, can_multiply
from spacy_lcfrs.models.layers.rare_supertags import StandIns
from spacy_lcfrs.models.network import Network
from spacy_lcfrs.pipeline.supertagger import Supertagger

# Rows, inputs and outputs, from the model's own sizes to those that suit a processor best.
_SHAPES = [(240, 384, 1536), (240, 768, 768), (96, 1536, 1536), (1024, 1024, 1024)]
_CPU = torch.device("cpu")


def best_rates() -> dict[str, float]:
    """The most multiply-adds a second of each kernel that this CPU has instructions for."""
    rates: dict[str, float] = {}
    for rows, inputs, outputs in _SHAPES:
        for name, multiply in _kernels(torch.randn(rows, inputs), torch.randn(outputs, inputs)):
            seconds = min(repeat(multiply, number=1, repeat=10))
            rates[name] = max(rates.get(name, 0), rows * inputs * outputs / seconds)
    return rates


def _kernels(inputs: torch.Tensor, weights: torch.Tensor) -> Iterator[tuple[str, Callable]]:
    yield "torch's float32", partial(torch.mm, inputs, weights.T)
    if has_bfloat16(_CPU):
        yield "torch's bfloat16", partial(torch.mm, inputs.bfloat16(), weights.bfloat16().T)
    if torch_has_int8():
        yield "torch's int8", partial(torch._int_mm, inputs.char(), weights.char().T)
    if can_multiply(_CPU):
        yield "our int8", partial(Product(weights), inputs)


def rare_share(supertagger: Supertagger, docs: Sequence[Doc]) -> float:
    """The share of the words that get scores for the rare supertags."""
    counts, screened = np.zeros(2), StandIns.screened

    def counting(*arguments: Any) -> torch.Tensor:
        logits = screened(*arguments)
        counts[:] += int(logits[:, -1].isfinite().sum()), len(logits)
        return logits

    with (
        patch.object(StandIns, "screened", counting),
        patch.object(supertagger, "precision", "float32"),
    ):
        if _networks(supertagger)[0].screens:
            supertagger.start(Sentences.of(docs, segment=False))()
    return counts[0] / counts[1] if counts[1] else 1.0


def _networks(supertagger: Supertagger) -> list[Network]:
    return members_of(supertagger.model.shims[0].module)  # type: ignore[attr-defined]


def products_per_word(supertagger: Supertagger, lengths: Sequence[int], rare: float = 1.0) -> float:
    """The multiply-adds of the BiLSTM, the attention and the heads, on sentences of `lengths`.

    A word meets each weight once. It also meets each word of its sentence in the attention, as
    a key and as a value, and those on either side in a boundary head. `rare` is the `rare_share`.
    """
    others = float(np.average(lengths, weights=lengths))
    total = 0.0
    for network in _networks(supertagger):
        for name, weight in network.named_parameters():
            if "weight" in name and weight.dim() == 2 and not name.startswith(("stand", "super")):
                total += weight.numel()
        rows = float(network.supertags.out_features)
        if network.stand_ins is not None and network.screens:
            rows = int(network.stand_ins.common) + STAND_INS + rare * rows
        total += rows * network.supertags.in_features
        heads = 0 if network.attention is None else len(network.attention.by_distance)
        total += 2 * heads * HEAD_WIDTH * others + network.pointer_width * (others + 1)
    return total
