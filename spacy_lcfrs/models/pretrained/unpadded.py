"""Runs an encoder over sequences that lie end to end, so that nothing is spent on padding."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import Any

import torch
from torch import Tensor, nn

from ...engine.pretrained.bert import first_position
from .versions import skip_final_norm

#: The pieces that go through a feed-forward layer at once: few enough to stay in the cache.
_ROWS = 256


def is_like_bert(config: Any) -> bool:
    """Whether `BertLayers` can run this encoder."""
    is_absolute = getattr(config, "position_embedding_type", "absolute") == "absolute"
    return first_position(config) is not None and is_absolute


def _runs(lengths: Sequence[int]) -> tuple[list[tuple[int, int]], list[int]]:
    """The shape of each run of equally long sequences, and its number of pieces."""
    shapes = [(len(list(run)), length) for length, run in groupby(lengths)]
    return shapes, [count * length for count, length in shapes]


class AnyLayers:
    """Any encoder of `transformers`, which gets the sequences of each length together."""

    def __init__(self, model: Any, dtype: torch.dtype) -> None:
        self._model = copy.deepcopy(model).float()
        skip_final_norm(self._model)
        self._dtype = dtype

    def __call__(self, ids: Tensor, lengths: Sequence[int]) -> Iterator[Tensor]:
        """Yield the embeddings of the pieces, and then their states after each layer."""
        shapes, sizes = _runs(lengths)
        runs = [run.view(shape) for run, shape in zip(ids.split(sizes), shapes, strict=True)]
        with torch.autocast(ids.device.type, torch.bfloat16, self._dtype == torch.bfloat16):
            outputs = [
                self._model(run, attention_mask=torch.ones_like(run), output_hidden_states=True)
                for run in runs
            ]
        for states in zip(*(output.hidden_states for output in outputs), strict=True):
            yield torch.cat([own.flatten(0, 1) for own in states])


class BertLayers:
    """BERT and its relatives. Only the attention needs to know where a sequence ends."""

    def __init__(self, model: Any, dtype: torch.dtype) -> None:
        self._embeddings, self._config = model.embeddings, model.config
        self._dtype, self._first_position = dtype, first_position(model.config) or 0
        widen = getattr(model, "embeddings_project", nn.Identity())
        self._widen = copy.deepcopy(widen).float()
        self._activation = model.encoder.layer[0].intermediate.intermediate_act_fn
        self._steps: dict[str, Callable[[Tensor], Tensor]] = {}
        self._steps["norm"] = self._norm(model.embeddings.LayerNorm, torch.float32)
        for n, layer in enumerate(model.encoder.layer):
            own = layer.attention.self
            for name, parts in {
                f"{n}.attend": (own.query, own.key, own.value),
                f"{n}.merge": (layer.attention.output.dense,),
                f"{n}.up": (layer.intermediate.dense,),
                f"{n}.down": (layer.output.dense,),
            }.items():
                weight = torch.cat([part.weight for part in parts]).to(self._dtype)
                bias = torch.cat([part.bias for part in parts]).to(self._dtype)
                self._steps[name] = partial(nn.functional.linear, weight=weight, bias=bias)
            self._steps[f"{n}.norm1"] = self._norm(layer.attention.output.LayerNorm, self._dtype)
            self._steps[f"{n}.norm2"] = self._norm(layer.output.LayerNorm, self._dtype)

    @staticmethod
    def _norm(norm: nn.LayerNorm, dtype: torch.dtype) -> Callable[[Tensor], Tensor]:
        return copy.deepcopy(norm).to(dtype)

    def __call__(self, ids: Tensor, lengths: Sequence[int]) -> Iterator[Tensor]:
        """Yield the embeddings of the pieces, and then their states after each layer."""
        steps, own = self._steps, self._embeddings
        positions = torch.cat([torch.arange(length) for length in lengths]).to(ids.device)
        states = own.word_embeddings(ids).float() + own.token_type_embeddings.weight[0]
        states += own.position_embeddings(positions + self._first_position)
        states = self._widen(steps["norm"](states)).to(self._dtype)
        yield states
        for n in range(self._config.num_hidden_layers):
            read = self._attend(steps[f"{n}.attend"](states), lengths)
            states = steps[f"{n}.norm1"](steps[f"{n}.merge"](read).add_(states))
            for rows in states.split(_ROWS):
                rows += steps[f"{n}.down"](self._activation(steps[f"{n}.up"](rows)))
            states = steps[f"{n}.norm2"](states)
            yield states

    def _attend(self, projected: Tensor, lengths: Sequence[int]) -> Tensor:
        shapes, sizes = _runs(lengths)
        read = []
        for run, shape in zip(projected.split(sizes), shapes, strict=True):
            parts = run.view(*shape, 3, self._config.num_attention_heads, -1).permute(2, 0, 3, 1, 4)
            heads = nn.functional.scaled_dot_product_attention(*parts)
            read.append(heads.transpose(1, 2).reshape(len(run), -1))
        return torch.cat(read)

    def measure(self, ids: Tensor, lengths: Sequence[int]) -> dict[str, Tensor]:
        """The mean and the spread of the inputs of each linear layer, on these sequences."""
        seen: dict[str, list[Tensor]] = {}

        def note(name: str, step: Callable[[Tensor], Tensor], inputs: Tensor) -> Tensor:
            values = inputs.float()
            seen.setdefault(name, []).append(torch.stack([values.sum(0), values.square().sum(0)]))
            return step(inputs)

        watched = copy.copy(self)
        watched._steps = {
            name: step if "norm" in name else partial(note, name, step)
            for name, step in self._steps.items()
        }
        list(watched(ids, lengths))
        moments = {name: torch.stack(sums).sum(0) / len(ids) for name, sums in seen.items()}
        return {
            name: torch.stack([mean, (square - mean * mean).clamp(min=0).sqrt()])
            for name, (mean, square) in moments.items()
        }
