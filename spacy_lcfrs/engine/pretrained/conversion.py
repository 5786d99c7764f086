"""Rounds the matrices of an encoder's layers to 8 bits. The names are those of `transformers`."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..kernels import _network
from .array_files import Arrays

#: Counts the changes to what is kept of an encoder, so that nothing stale is read from the cache.
VERSION = 1
WORDS = "embeddings.word_embeddings.weight"
#: The products of a layer, each with the linear layers that it joins.
PRODUCTS = {
    "attend": ("attention.self.query", "attention.self.key", "attention.self.value"),
    "merge": ("attention.output.dense",),
    "up": ("intermediate.dense",),
    "down": ("output.dense",),
}


def convert(pretrained: Arrays, typical: Arrays, depth: int) -> Arrays:
    """All but the embeddings of the pieces: the products in 8 bits, and the rest in float32."""
    converted = {
        name: array.astype(np.float32)
        for name, array in pretrained.items()
        if name != WORDS and (name.startswith("embeddings") or "LayerNorm" in name)
    }
    for n in range(depth):
        for product, parts in PRODUCTS.items():
            weight, bias = (
                np.concatenate([pretrained[f"encoder.layer.{n}.{part}.{kind}"] for part in parts])
                for kind in ("weight", "bias")
            )
            own = smooth(weight, bias, typical[f"{n}.{product}"])
            converted |= {f"{n}.{product}.{name}": array for name, array in own.items()}
    return converted


def smooth(weight: NDArray[Any], bias: NDArray[Any], typical: NDArray[Any]) -> Arrays:
    """A linear layer in 8 bits, for inputs that are multiplied by `gain` and moved by `shift`.

    A few inputs of a pretrained encoder are many times as large as the rest, and would take all of
    the eight bits. So `typical`, the mean and the spread of each input, is moved into the weights
    and the bias first. No sum here goes through BLAS, whose last digits depend on the processor.
    """
    weight = weight.astype(np.float32)
    mean, spread = typical.astype(np.float32)
    size = np.sqrt(np.square(weight).mean(0, dtype=np.float64)).astype(np.float32)
    # The inputs and the weights each bear half of the differences in size.
    factor = np.sqrt(spread / size.clip(min=1e-4))
    factor = factor.clip(min=float(np.sort(factor)[(len(factor) - 1) // 2]) / 2 + 1e-6)
    rounded, scales = _network.round_weights(weight * factor, _network.vector_bits())
    return {
        "weight": rounded,
        "bias": (bias + (weight * mean).sum(1, dtype=np.float64)).astype(np.float32),
        "row_scales": scales,
        "gain": 1 / factor,
        "shift": -mean / factor,
    }
