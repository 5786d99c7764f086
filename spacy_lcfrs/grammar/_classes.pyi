import numpy as np
from numpy.typing import NDArray

_Indices = NDArray[np.intp]

def best_allowed(
    logits: NDArray[np.float32],
    rows: _Indices,
    groups: _Indices,
    bounds: _Indices,
    classes: _Indices,
) -> NDArray[np.int32]: ...
