from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Pair = tuple[NDArray[np.float32], NDArray[np.float32]]
# The norm, the LSTMs, the attention, the projection, and the heads for supertags and for words.
_Member = tuple[_Pair, Sequence[_Pair], Sequence[_Pair], _Pair, _Pair, _Pair]

WIDTH_STEP: int

def vector_bits() -> int:
    """The widest vectors that this CPU can use for int8: 512, 256, or 0 for none."""

class Network:
    """Quantizes pairs of weights and bias, in the order that network.hpp describes."""

    def __init__(
        self,
        members: list[_Member],
        attention_layer: int,
        pointer_size: int,
        distances: int,
        bits: int,
    ) -> None: ...

class Job:
    """A batch of sentences. `arrays` is filled once every call of `work` has returned."""

    arrays: dict[str, NDArray[Any]]
    def __init__(
        self,
        network: Network,
        vectors: NDArray[np.float32],
        lengths: NDArray[np.int64],
        k: int,
        margin: float,
        boundary_weight: float,
    ) -> None: ...
    def work(self) -> bool:
        """Score some sentences, without the GIL, and say whether any may be left."""
