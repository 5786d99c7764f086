"""Computes the vectors of words, and keeps them, since they do not depend on context."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..kernels import _network
from ..weights import Floats, Weights
from ._keys import FeatureRows
from .features import BYTES, WINDOW, form_and_shape, plain_word, spell_all

#: When the vectors fill this many bytes, they are all dropped.
_KEPT_BYTES = 1 << 24
#: The words whose features are in memory at once.
_CHUNK = 128
#: The places of each window's bytes in a spelling, and the first response to each place of one.
_WINDOWS = np.arange(BYTES - WINDOW + 1)[:, None] + np.arange(WINDOW)
_PLACES = 256 * np.arange(WINDOW, dtype=np.int64)


class WordVectors:
    """The sum of a word's features, plus the strongest response of each filter to its bytes."""

    def __init__(self, weights: Weights) -> None:
        self._table, self._row_scales = weights.arrays["vectors"], weights.row_scales("vectors")
        self._rows = FeatureRows(weights.arrays["keys"])
        self._bits = _network.vector_bits()
        self._responses = self._respond(weights) if "spelling.bytes" in weights.arrays else None
        self._width = self._table.shape[1]
        # Entries are only added, and a full table is replaced, so threads and forks need no lock.
        self._kept: dict[str, bytes] = {}

    def __call__(self, words: list[str], lengths: NDArray[Any], threads: int) -> Floats:
        kept, size = self._kept, 4 * self._width
        try:
            data = b"".join(map(kept.__getitem__, words))
        except KeyError:
            if len(kept) * size > _KEPT_BYTES:
                kept = self._kept = {}
            new = [word for word in dict.fromkeys(words) if word not in kept]
            for start in range(0, len(new), _CHUNK):
                chunk = new[start : start + _CHUNK]
                kept.update(zip(chunk, map(np.ndarray.tobytes, self._compute(chunk)), strict=True))
            data = b"".join(map(kept.__getitem__, words))
        return np.frombuffer(data, dtype=np.float32).reshape(-1, self._width)

    def fetch(self) -> None:
        """All the weights are at hand."""

    def _compute(self, words: list[str]) -> Floats:
        plain = list(map(plain_word, words))
        rows, bounds, scales = self._rows.find(map(form_and_shape, plain))
        table = self._table
        if self._row_scales is not None:
            table = table.take(rows, axis=0) * self._row_scales.take(rows, axis=0)
            rows = np.arange(len(rows), dtype=np.int64)
        vectors = _network.sum_rows(table, rows, bounds, scales, self._bits)
        if self._responses is not None:
            windows = spell_all(plain)[:, _WINDOWS] + _PLACES
            responses = self._sum(self._responses, windows.reshape(-1, WINDOW))
            vectors += responses.reshape(len(words), -1, self._width).max(axis=1)
        return vectors

    def _respond(self, weights: Weights) -> Floats:
        """The responses of the filters to each byte in each place of a window."""
        filters = np.concatenate(weights.arrays["spelling.filters"])
        rows = np.arange(len(filters), dtype=np.int64).reshape(WINDOW, -1).repeat(256, axis=0)
        scales = np.tile(weights.floats("spelling.bytes").ravel(), WINDOW)
        # As sums of rows, since a matrix product would differ between processors.
        return self._sum(filters, rows, scales) * np.float32(0.1)

    def _sum(self, table: Floats, rows: NDArray[Any], scales: Floats | None = None) -> Floats:
        bounds = np.arange(0, rows.size + 1, rows.shape[1], dtype=np.int64)
        return _network.sum_rows(table, rows.ravel(), bounds, scales, self._bits)
