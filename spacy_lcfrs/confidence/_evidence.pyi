from typing import Any

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float32]
_Ints = NDArray[np.int32]

FEATURES: int
MAIN: list[int]

class Piece:
    def __init__(
        self,
        candidates: _Ints,
        log_probs: _Floats,
        first: _Floats | None,
        last: _Floats | None,
        weight: float,
        tag_logits: _Floats,
        chain_logits: _Floats,
        chosen: _Ints,
        label_sets: _Ints,
        is_mark: NDArray[Any],
    ) -> None: ...

def describe(
    piece: Piece, lengths: _Ints, is_fallback: NDArray[Any], blocks: _Ints, label_counts: _Ints
) -> _Floats: ...
def estimate(features: _Floats, weights: _Floats, biases: _Floats) -> NDArray[np.float64]: ...
