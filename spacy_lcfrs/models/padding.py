"""Groups sentences of similar length, and lays each group out as a padded block."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray

from ..arrays import ranges


def groups(lengths: NDArray[Any], max_cells: int) -> Iterator[NDArray[np.int64]]:
    """Yield the sentences of each group, longest first. None is under half its group's longest."""
    order = np.argsort(-lengths, kind="stable")
    descending = lengths[order]
    start = 0
    while start < len(order):
        longest = int(descending[start])
        similar = int(np.searchsorted(-descending, -(longest // 2), side="right"))
        end = min(similar, start + max(1, max_cells // longest))
        yield order[start:end]
        start = end


class Block:
    """Where the N words of B sentences stand in a block of T by B, sentences padded at the end."""

    def __init__(self, lengths: NDArray[Any], device: torch.device) -> None:
        self.lengths = lengths
        self.shape = (int(lengths.max()), len(lengths))
        sentence = np.repeat(np.arange(len(lengths)), lengths)
        position = ranges(np.zeros_like(lengths), lengths)
        cells = position * len(lengths) + sentence
        mirror = np.arange(self.shape[0] * self.shape[1])
        mirror[cells] = (lengths[sentence] - 1 - position) * len(lengths) + sentence
        #: (N,) The sentence of each word, its position there, and that sentence's length.
        self.sentence, self.position, self.length, self._cells, self._mirror = (
            torch.from_numpy(array).to(device)
            for array in (sentence, position, lengths[sentence], cells, mirror)
        )

    def pad(self, words: torch.Tensor) -> torch.Tensor:
        """(N, D) to (T, B, D)."""
        block = words.new_zeros(self.shape[0] * self.shape[1], words.shape[1])
        return block.index_copy_(0, self._cells, words).view(*self.shape, -1)

    def unpad(self, block: torch.Tensor) -> torch.Tensor:
        """(T, B, D) to (N, D)."""
        return block.flatten(0, 1).index_select(0, self._cells)

    def reverse(self, block: torch.Tensor) -> torch.Tensor:
        """Turn each sentence round, and leave its padding behind it, where no word reads it."""
        return block.flatten(0, 1).index_select(0, self._mirror).view(block.shape)
