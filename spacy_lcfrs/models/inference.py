"""Scores sentences in float32, on any device, and keeps the best supertags of each word."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from ..arrays import ranges
from ..engine.network import Arrays, Settings, name_heads, span_vectors_of
from .attention import point
from .ensemble import members_of
from .handover import network_of
from .network import Network
from .padding import Block, groups
from .shim import TorchShim

#: The most padded words that go through the float32 network at once.
_CELLS = 2048


def start_scoring(
    shim: TorchShim, vectors: Tensor, lengths: NDArray[Any], settings: Settings
) -> Callable[[], Arrays]:
    """As the engine's `Network.start`, for vectors that thinc or torch has computed."""
    if settings.precision != "float32" and (network := network_of(shim)) is not None:
        return network.start(vectors.numpy(), lengths, settings, torch.get_num_threads())
    if settings.precision == "int8":
        raise ValueError(
            "int8 needs a CPU, and widths that are multiples of 16. Set precision to auto or "
            "float32."
        )
    networks, lengths = members_of(shim.module), lengths.astype(np.int64)
    if "span_vectors" not in shim.cache:
        has_spans = networks[0].span_vectors is not None
        shim.cache["span_vectors"] = span_vectors_of(shim.weights) if has_spans else None
    heads = networks[0].word_classes, shim.cache["span_vectors"], settings
    return lambda: name_heads(_score_in_float32(networks, vectors, lengths, settings), *heads)


@torch.inference_mode()
def _score_in_float32(
    networks: list[Network], vectors: Tensor, lengths: NDArray[Any], settings: Settings
) -> Arrays:
    squares = lengths * lengths
    word_starts, pair_starts = lengths.cumsum() - lengths, squares.cumsum() - squares
    weights = [network.supertag_weights() for network in networks]
    results: Arrays = {}
    for group in groups(lengths, _CELLS):
        words = ranges(word_starts[group], lengths[group])
        pairs = ranges(pair_starts[group], squares[group])
        block = Block(lengths[group], vectors.device)
        own = vectors[torch.from_numpy(words).to(vectors.device)]
        for name, tensor in _score_block(networks, weights, own, block, settings).items():
            array = tensor.cpu().numpy()
            places, sizes = (pairs, squares) if name in ("first", "last") else (words, lengths)
            if name not in results:
                results[name] = np.empty((sizes.sum(), *array.shape[1:]), dtype=array.dtype)
            results[name][places] = array
    return results


def _logits(
    network: Network, weights: Tensor, vectors: Tensor, block: Block, settings: Settings
) -> dict[str, Tensor]:
    features = network.features(network.encode(vectors, block))
    logits = {
        "supertags": torch.addmm(network.supertags.bias, features.supertag, weights.T),
        "words": network.words(features.word),
    }
    if network.stand_ins is not None and network.screens:
        screened = network.stand_ins.screened
        logits["supertags"] = screened(features.supertag, logits["supertags"], settings.margin)
    if network.pointer_width and settings.boundary_weight:
        logits["first"] = point(features.first, block, ahead=False)
        logits["last"] = point(features.last, block, ahead=True)
    return logits


def _score_block(
    networks: list[Network],
    weights: list[Tensor],
    vectors: Tensor,
    block: Block,
    settings: Settings,
) -> dict[str, Tensor]:
    """All on the networks' device, so that a GPU sends the host k supertags a word, not all."""
    members = zip(networks, weights, vectors.chunk(len(networks), dim=1), strict=True)
    logits, *others = (_logits(*member, block, settings) for member in members)
    if others:
        for name, total in logits.items():
            total.add_(sum(other[name] for other in others)).div_(len(networks))
    log_probs = logits.pop("supertags").log_softmax(1)
    best, supertags = log_probs.topk(min(settings.k, log_probs.shape[1]))
    best.masked_fill_(best < best[:, :1] - settings.margin, -torch.inf)
    scores = {"supertags": supertags.int(), "log_probs": best, "words": logits.pop("words")}
    inside = torch.arange(block.shape[0], device=vectors.device) < block.length[:, None]
    for name, pointed in logits.items():
        pointed = pointed.log_softmax(1)[inside].nan_to_num(torch.nan, neginf=0)
        scores[name] = pointed * settings.boundary_weight
    return scores
