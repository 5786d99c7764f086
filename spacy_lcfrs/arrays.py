"""What numpy lacks for sentences that lie one after another in a flat array."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray


def ranges(starts: NDArray[Any], sizes: NDArray[Any]) -> NDArray[np.int64]:
    """Join the ranges of the given starts and sizes.

    >>> ranges(np.array([5, 0]), np.array([2, 3])).tolist()
    [5, 6, 0, 1, 2]
    """
    return np.repeat(starts - (sizes.cumsum() - sizes), sizes) + np.arange(sizes.sum())


def rows_of(chosen: NDArray[Any], sizes: NDArray[Any]) -> NDArray[np.int64]:
    """The rows of some sentences, given the number of rows that each sentence has.

    >>> rows_of(np.array([2, 0]), np.array([2, 3, 1])).tolist()
    [5, 0, 1]
    """
    return ranges((sizes.cumsum() - sizes)[chosen], sizes[chosen])
