"""The forward and backward passes of the supertagger's thinc model, in torch."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from spacy.tokens import Doc
from thinc.api import Model, torch2xp, xp2torch

from ..arrays import ranges
from .devices import has_bfloat16
from .ensemble import members_of
from .inference import start_scoring
from .int8.products import Int8Mode, can_multiply
from .loss import ensemble_loss
from .padding import Block, groups
from .pretrained.sentence_docs import reads_sentences, sentence_docs
from .words.cleaning import clean_input

#: The most padded words that one pass of training takes.
_CELLS = 4096


def forward(model: Model, batch: Any, is_train: bool) -> tuple[Any, Callable]:
    """On a `supertagger.Batch`."""
    shim: Any = model.shims[0]
    network = shim.module
    # cuDNN refuses to backpropagate through an LSTM that ran in evaluation mode.
    network.train(is_train)
    device = next(network.parameters()).device
    precision = _training_precision(model, device) if is_train else nullcontext
    # A transformer gives an empty Doc an array without columns, which joins no other. In
    # training a listener has one for it even so.
    docs = [doc for doc in batch.docs if len(doc)]
    tok2vec = model.get_ref("tok2vec")
    docs, words = clean_input(tok2vec, docs, batch.words)
    if by_sentence := reads_sentences(tok2vec):
        docs, words = sentence_docs(docs, words, batch.lengths), np.arange(len(words))
    with precision():
        if by_sentence and not is_train:
            outputs, backprop_tok2vec = _predict_by_length(tok2vec, docs), _no_backprop
        else:
            outputs, backprop_tok2vec = tok2vec(docs, is_train)
    tokens = xp2torch(model.ops.xp.concatenate([o for o in outputs if len(o)]), device=device)
    tokens = tokens.float().requires_grad_(is_train)
    with torch.set_grad_enabled(is_train), precision():
        vectors = tokens.index_select(0, torch.from_numpy(words).to(device))
        if batch.targets is None:
            assert batch.settings is not None
            return start_scoring(shim, vectors, batch.lengths, batch.settings), _no_backprop
        drop = model.attrs["dropout_rate"] if is_train else 0.0
        loss = _loss(network, vectors, batch.lengths, batch.targets, drop)

    def backprop(d_loss: float) -> Any:
        (loss * d_loss).backward()
        assert tokens.grad is not None
        d_tokens = torch2xp(tokens.grad, ops=model.ops)
        ends = np.cumsum([len(output) for output in outputs]).tolist()
        return backprop_tok2vec(
            [d_tokens[end - len(o) : end] for o, end in zip(outputs, ends, strict=True)]
        )

    return loss.item(), backprop


def _training_precision(model: Model, device: torch.device) -> Callable[[], Any]:
    if model.attrs["bfloat16"] and device.type == "cpu" and has_bfloat16(device):
        return partial(torch.autocast, "cpu", torch.bfloat16)
    # The attrs of a model are saved with it, and those of release 0.1.0 lack this one.
    return Int8Mode if model.attrs.get("int8") and can_multiply(device) else nullcontext


def _predict_by_length(tok2vec: Model, sentences: list[Doc]) -> list[Any]:
    """In groups, since an encoder pads to the longest sentence and keeps each layer's output."""
    outputs: list[Any] = [None] * len(sentences)
    for group in groups(np.array([len(sentence) for sentence in sentences]), _CELLS):
        for n, output in zip(group, tok2vec.predict([sentences[n] for n in group]), strict=True):
            outputs[n] = output
    return outputs


def _no_backprop(d_scores: Any) -> None:
    raise ValueError("Only a batch with targets has a gradient.")


def _loss(
    module: torch.nn.Module,
    vectors: torch.Tensor,
    lengths: NDArray[Any],
    targets: NDArray[Any],
    drop: float,
) -> torch.Tensor:
    starts = lengths.cumsum() - lengths
    networks = members_of(module)
    loss = vectors.new_zeros(())
    for group in groups(lengths, _CELLS):
        words = ranges(starts[group], lengths[group])
        own = vectors.index_select(0, torch.from_numpy(words).to(vectors.device))
        gold = torch.from_numpy(targets[words]).to(vectors.device)
        block = Block(lengths[group], vectors.device)
        loss = loss + ensemble_loss(networks, own, block, gold, drop)
    return loss
