"""A transformer whose top layers are all read, and all fine-tuned through.

spacy-transformers passes gradients through the last layer only.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any

import torch
from spacy.tokens import Doc
from spacy_transformers.layers import TransformerModel, split_trf_batch, trfs2arrays
from spacy_transformers.layers.hf_shim import HFShim
from spacy_transformers.layers.transformer_model import forward
from thinc.api import ArgsKwargs, Model, Optimizer, chain, reduce_mean
from thinc.types import Floats2d
from transformers.modeling_outputs import BaseModelOutput

from ..devices import has_bfloat16
from ..dropout import use_quick_dropout
from ..optimizer import averaged, update
from .alignment import SHARES_PIECES, share_pieces
from .loading import explaining_failure
from .packing import pack
from .versions import skip_final_norm


class _TopLayers(TransformerModel):
    def initialize(self, X: Any = None, Y: Any = None) -> Any:
        with explaining_failure(self.attrs["name"]):
            is_new = self.transformer is None
            super().initialize(X, Y)
        if is_new:
            self.attrs["shares_pieces"] = SHARES_PIECES
            skip_final_norm(self.transformer)
        return self

    def set_dim(self, name: str, value: int, *, force: bool = False) -> None:
        # The width is first set to that of one layer, and then to that of the real output.
        super().set_dim(name, value, force=True)


class _QuickShim(HFShim):
    """Trains the transformer with the dropout and the optimizer of the network above it."""

    def begin_update(self, inputs: ArgsKwargs) -> Any:
        if self._optimizer is None:
            use_quick_dropout(self._model)
        self._model.train()
        # Unlike float16, which thinc would use on a GPU, bfloat16 has the range of float32.
        device = self._model.device
        is_mixed = device.type == "cuda" and has_bfloat16(device)
        with torch.autocast("cuda", torch.bfloat16) if is_mixed else nullcontext():
            output = self._model(*inputs.args, **inputs.kwargs)

        def backprop(gradients: ArgsKwargs) -> ArgsKwargs:
            torch.autograd.backward(*gradients.args, **gradients.kwargs)
            return ArgsKwargs(args=(), kwargs={})

        return output, backprop

    def use_params(self, params: dict[Any, Any]) -> AbstractContextManager[None]:  # type: ignore[override]
        return averaged(self, self._model or torch.nn.Module(), params)

    def finish_update(self, optimizer: Optimizer) -> None:
        update(self, self._model, optimizer)

    def from_bytes(self, bytes_data: bytes) -> Any:
        # Loading makes a new module, which the old optimizer does not know.
        self._optimizer = None
        super().from_bytes(bytes_data)
        if self._model is not None:
            skip_final_norm(self._model)
        return self


def _forward(model: Any, docs: list[Doc], is_train: bool) -> tuple[Any, Callable]:
    batch, backprop = forward(model, docs, is_train)
    # A model that was saved without this attribute is from spacy-transformers 1.
    if model.attrs.get("shares_pieces", True):
        share_pieces(batch, model.tokenizer)
    return batch, backprop


def top_layers(
    name: str,
    get_spans: Callable,
    layers: int,
    tokenizer_config: dict[str, Any],
    transformer_config: dict[str, Any],
    piece_dropout: float,
) -> Model[list[Doc], list[Floats2d]]:
    # transformers 5 would train in the format of the checkpoint, which can be float16.
    settings = {"dtype": "float32", **transformer_config, "output_hidden_states": True}
    transformer = _TopLayers(name, get_spans, tokenizer_config, settings)
    transformer._func = _forward
    wrapper: Any = transformer.layers[0]
    wrapper.shims[0] = _QuickShim(wrapper.shims[0]._hfmodel)
    wrapper.attrs.update(
        top_layers=layers,
        piece_dropout=piece_dropout,
        convert_inputs=partial(_pack_inputs, wrapper.attrs["convert_inputs"]),
        convert_outputs=_join_layers,
    )
    return chain(transformer, split_trf_batch(), trfs2arrays(reduce_mean(), 1.0))


def _pack_inputs(
    convert: Callable, model: Any, pieces: Any, is_train: bool
) -> tuple[ArgsKwargs, Callable]:
    inputs, backprop = convert(model, pieces, is_train)
    given, shim = inputs.kwargs, model.shims[0]
    if is_train and (rate := model.attrs["piece_dropout"]):
        given["input_ids"] = hide_pieces(given["input_ids"], shim._hfmodel.tokenizer, rate)
    # thinc hands the same `pieces` to `_join_layers`, which undoes the packing.
    packed, pieces.packed_cells = pack(given, shim._model.config)
    return ArgsKwargs(args=(), kwargs=packed), backprop


def hide_pieces(ids: torch.Tensor, tokenizer: Any, rate: float) -> torch.Tensor:
    """Put the mask, or else the unknown piece, in the place of some of the ordinary pieces."""
    blank = tokenizer.unk_token_id if tokenizer.mask_token_id is None else tokenizer.mask_token_id
    is_special = torch.isin(ids, ids.new_tensor(tokenizer.all_special_ids))
    return ids.masked_fill((torch.rand(ids.shape, device=ids.device) < rate) & ~is_special, blank)


def _join_layers(model: Model, inputs_outputs: Any, is_train: bool) -> tuple[Any, Callable]:
    pieces, output = inputs_outputs
    joined: Any = torch.cat(output.hidden_states[-model.attrs["top_layers"] :], dim=-1).float()
    if pieces.packed_cells is not None:
        joined = torch.nn.functional.embedding(pieces.packed_cells, joined.flatten(0, 1))

    def backprop(d_output: Any) -> ArgsKwargs:
        return ArgsKwargs(args=(joined,), kwargs={"grad_tensors": list(d_output.values())})

    return BaseModelOutput(last_hidden_state=joined), backprop
