"""What `spacy-lcfrs.FrozenEncoder.v1` gives the network: the encoder's vectors, projected."""

from __future__ import annotations

from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ... import threads
from ..kernels import _network
from ..weights import Weights
from .bert import Sentences

#: The words that a thread projects at once.
_PROJECTED = 96


class Encodes(Protocol):
    def fetch(self) -> object: ...
    def encode(self, sentences: Any, threads: int) -> NDArray[np.float16]: ...


class FrozenVectors:
    """`reader` has the arrays that were learned: `mean`, `gain` and the linear layer `project`."""

    def __init__(self, encoder: Encodes, reader: Weights) -> None:
        self._encoder = encoder
        self._mean, self._gain = reader.arrays["mean"], reader.arrays["gain"]
        weight, bias = reader.floats("project.weight"), reader.arrays["project.bias"]
        self._project = _network.Product(weight, bias, _network.vector_bits())
        self.width = self._project.outputs

    def fetch(self) -> None:
        """Download and convert the encoder now, if it needs that. Else the first call does."""
        self._encoder.fetch()

    def __call__(self, sentences: Sentences, thread_count: int = 1) -> NDArray[np.float32]:
        """A row for each word of all the sentences."""
        encoded = self._encoder.encode([tuple(words) for words in sentences], thread_count)
        vectors = np.empty((len(encoded), self.width), dtype=np.float32)
        starts = iter(range(0, len(encoded), _PROJECTED))

        def step() -> bool:
            if (start := next(starts, None)) is not None:
                rows = encoded[start : start + _PROJECTED].astype(np.float32)
                rows -= self._mean
                rows *= self._gain
                self._project.apply(rows, vectors[start : start + _PROJECTED], 0)
            return start is not None

        threads.start(step, min(thread_count - 1, len(encoded) // _PROJECTED))()
        return vectors
