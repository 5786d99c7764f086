"""The logistic model that turns evidence into probabilities, and its stored form."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ._evidence import FEATURES, estimate
from .evidence import Evidence

#: It also stands for the features, so a change to one of them needs a new version.
FORMAT_VERSION = 1
_FIELDS = ("weights", "bias", "labels", "has_boundaries")


class Estimator:
    """Has a weight for each feature, and adds to its bias for some labels."""

    def __init__(
        self,
        weights: Sequence[float],
        bias: float,
        labels: Mapping[str, float],
        has_boundaries: bool,
    ) -> None:
        self.weights, self.bias = list(weights), float(bias)
        self.labels, self.has_boundaries = dict(labels), has_boundaries
        self._weights = np.array(weights, dtype=np.float32)
        numbers = [*weights, bias, *labels.values()]
        if self._weights.shape != (FEATURES,) or not np.isfinite(numbers).all():
            raise ValueError(f"expected {FEATURES} weights, and only finite numbers")
        self._last: tuple[object, NDArray[np.float32]] = (None, self._weights[:0])

    def __call__(self, evidence: Evidence) -> NDArray[np.float64] | None:
        """Rounded to three places, or None if it was fitted on another kind of evidence."""
        if evidence.has_boundaries != self.has_boundaries:
            return None
        names, biases = self._last
        if names is not evidence.names:
            own = [self.bias + self.labels.get(name or "", 0) for name in evidence.names]
            self._last = _, biases = evidence.names, np.array(own, dtype=np.float32)
        return estimate(evidence.features, self._weights, biases[evidence.labels])

    def to_bytes(self, model_crc32: int | None) -> bytes:
        """JSON that names the network which it was fitted for by its checksum."""
        record = {"format_version": FORMAT_VERSION, "model_crc32": model_crc32}
        fields = {name: getattr(self, name) for name in _FIELDS}
        return json.dumps({**record, **fields}).encode() + b"\n"

    @classmethod
    def from_bytes(cls, data: bytes, model_crc32: int | None, source: str) -> Estimator | None:
        """None if it was fitted for another network, which this one has since replaced."""
        record = json.loads(data)
        if (version := record["format_version"]) != FORMAT_VERSION:
            raise InputError.from_version(version, FORMAT_VERSION, source)
        if record["model_crc32"] != model_crc32:
            return None
        return cls(*(record[name] for name in _FIELDS))
