"""Hands the weights of a model to the engine, where that can run them.

What is made of them is kept in their shim's cache, and so lasts until they change.
"""

from __future__ import annotations

from itertools import islice
from typing import Any

from numpy.typing import NDArray
from thinc.api import Model

from ..engine.network import Network, Vectors, fits_kernels
from ..engine.weights import Floats
from ..engine.words.features import plain_word
from .shim import TorchShim


def network_of(shim: TorchShim) -> Network | None:
    """None on a GPU, and for widths that do not fit the kernels."""
    if "network" not in (cache := shim.cache):
        can_run = shim.is_on_cpu and fits_kernels(weights := shim.weights)
        cache["network"] = Network(weights) if can_run else None
    return cache["network"]


def vectors_of(tok2vec: Model) -> Vectors | None:
    """None for a layer that only thinc or torch can run. The others have the attribute `engine`."""
    if "engine" not in tok2vec.attrs:
        return None
    shim: Any = tok2vec.shims[-1]
    if "vectors" not in (cache := shim.cache):
        can_run = shim.is_built and shim.is_on_cpu
        vectors = tok2vec.attrs["engine"](tok2vec) if can_run else None
        is_contextual = vectors is not None and tok2vec.attrs.get("reads_sentences")
        cache.setdefault("vectors", _BySentence(vectors) if is_contextual else vectors)
    return cache["vectors"]


class _BySentence:
    """Hands an encoder the plain words of each sentence."""

    def __init__(self, encoder: Any) -> None:
        self._encoder = encoder

    def __call__(self, words: list[str], lengths: NDArray[Any], threads: int) -> Floats:
        plain = map(plain_word, words)
        return self._encoder([list(islice(plain, size)) for size in lengths.tolist()], threads)

    def fetch(self) -> None:
        self._encoder.fetch()


def engine_of(model: Model, precision: str) -> tuple[Vectors, Network] | None:
    """The two halves of a supertagger's model, if neither needs torch."""
    tok2vec: Any = model.get_ref("tok2vec")
    if "encode_corpus" in tok2vec.attrs:
        tok2vec.shims[0].precision = precision
    if precision == "float32" or (vectors := vectors_of(tok2vec)) is None:
        return None
    shim: Any = model.shims[0]
    return None if (network := network_of(shim)) is None else (vectors, network)
