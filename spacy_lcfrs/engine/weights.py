"""The weights of one layer of a model, as they are stored."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import safetensors.numpy
import srsly
from numpy.typing import NDArray

Floats = NDArray[np.float32]

_SCALES = ".row_scales"
#: The numbers that make a matrix worth storing in 8 bits.
_LARGE = 50_000


class Weights(NamedTuple):
    """Arrays by torch's names for them. A matrix in 8 bits has an array of scales beside it."""

    arrays: dict[str, NDArray[Any]]
    #: What the layer was built with beside its config, as plain data.
    sizes: dict[str, Any]

    @classmethod
    def from_bytes(cls, data: bytes) -> Weights | None:
        """None for a layer that had no weights yet."""
        saved = srsly.msgpack_loads(data)
        return saved and cls(safetensors.numpy.load(saved["weights"]), saved["sizes"])

    def to_bytes(self) -> bytes:
        weights = safetensors.numpy.save(self.arrays)
        return srsly.msgpack_dumps({"sizes": self.sizes, "weights": weights})

    @property
    def names(self) -> list[str]:
        return [name for name in self.arrays if not name.endswith(_SCALES)]

    def row_scales(self, name: str) -> Floats | None:
        """A column of them, if the array is in 8 bits."""
        return self.arrays.get(name + _SCALES)

    def floats(self, name: str) -> NDArray[Any]:
        """An array with its scales multiplied out."""
        scales = self.row_scales(name)
        return self.arrays[name] if scales is None else self.arrays[name] * scales

    def within(self, prefix: str) -> Weights:
        """Those of a part of the layer, named from there."""
        own = {n.removeprefix(prefix): a for n, a in self.arrays.items() if n.startswith(prefix)}
        return Weights(own, self.sizes)

    def in_8_bits(self) -> Weights:
        """With each large matrix rounded, row by row."""
        arrays = dict(self.arrays)
        for name in self.names:
            array = arrays[name]
            if array.ndim == 2 and array.dtype.kind == "f" and array.size >= _LARGE:
                scales = np.abs(array).max(1, keepdims=True).clip(min=1e-12) / np.float32(127)
                arrays[name] = (array / scales).round().astype(np.int8)
                arrays[name + _SCALES] = scales
        return Weights(arrays, self.sizes)
