from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

def feature_keys(form: str, shape: str) -> list[int]:
    """The hashes of the form, the shape, the affixes and the runs of three characters.

    For "Cat" they are those of w:cat, s:Xxx, <c, t>, <ca, at>, <cat, cat> and cat.
    """

class FeatureRows:
    """Finds features in a table that has these keys. Row 0 stands for an unknown form."""

    def __init__(self, keys: NDArray[np.int64]) -> None: ...
    def find(
        self, words: Iterable[tuple[str, str]]
    ) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float32]]:
        """For forms with their shapes: their rows, joined; the bounds of each word's; the scales.

        A word's form comes first, and weighs as much as all its other known features together.
        """
