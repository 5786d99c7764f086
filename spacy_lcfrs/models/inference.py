"""Runs the network over a batch of sentences, and keeps only the best supertags of each word."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from .. import threads
from ..arrays import ranges
from . import int8
from .attention import point
from .ensemble import members_of
from .network import WORD_HEADS, Network
from .padding import Block, groups
from .shim import TorchShim

Arrays = dict[str, NDArray[Any]]

#: The most padded words that go through the float32 network at once.
_CELLS = 2048
#: The words that are worth the start of a thread.
_THREAD_WORDS = 500


class Settings(NamedTuple):
    """How the scores are computed, and which are kept."""

    k: int
    margin: float
    boundary_weight: float
    precision: str

    def checked(self) -> Settings:
        if self.k < 1:
            raise ValueError(f"k must be at least 1, not {self.k}.")
        if not all(value >= 0 for value in (self.margin, self.boundary_weight)):
            raise ValueError("margin and boundary_weight cannot be negative.")
        if self.precision not in ("auto", "float32", "int8"):
            raise ValueError(f"precision is auto, float32 or int8, not {self.precision!r}.")
        return self


def start_scoring(
    shim: TorchShim, vectors: Tensor, lengths: NDArray[Any], settings: Settings
) -> Callable[[], Arrays]:
    """Start to score one or more sentences, and return the function that finishes the job.

    It gives the arrays of `decoder.Scores`, and the logits of each of the `WORD_HEADS`. In
    between, the other threads that torch may use go on with the int8 network.
    """
    networks = members_of(shim.module)
    lengths = lengths.astype(np.int64)
    if settings.precision != "float32" and int8.can_run(networks[0]):
        if "int8" not in shim.cache:
            shim.cache["int8"] = int8.quantize(networks)
        job = int8.Job(shim.cache["int8"], vectors.numpy(), lengths, *settings[:3])
        join = threads.start(
            job.work, min(torch.get_num_threads() - 1, len(vectors) // _THREAD_WORDS)
        )

        def finish() -> Arrays:
            join()
            return job.arrays

    elif settings.precision == "int8":
        raise ValueError(
            "int8 needs an x86 CPU with AVX2 or an ARM CPU with the dot-product instructions, "
            "and widths that are multiples of 16. Set precision to auto or float32."
        )
    else:
        finish = partial(_score_in_float32, networks, vectors, lengths, settings)
    return lambda: _name_heads(networks[0], finish())


def _name_heads(network: Network, arrays: Arrays) -> Arrays:
    heads = np.split(arrays.pop("words"), np.cumsum(network.word_classes)[:-1], axis=1)
    return {**arrays, **dict(zip(WORD_HEADS, heads, strict=True))}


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
