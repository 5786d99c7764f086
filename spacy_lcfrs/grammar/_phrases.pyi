import numpy as np
from numpy.typing import NDArray

def find_phrases(
    lengths: NDArray[np.int32], rules: NDArray[np.int32]
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The columns of `Phrases`, with a row for each block, and its `homes`.

    A row of `rules` is a word's parent, slot, number of labels, chain length and swapped mark.
    """
