"""Lays several short sequences of word pieces into each row of a transformer's input.

Sentences with as many words differ much in their pieces, so that a padded batch of MASC is more
than half padding.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from ...arrays import ranges
from ...engine.pretrained.bert import first_position
from .versions import pair_mask

#: A wider row leaves less padding, but makes attention dearer.
_ROW = 64


def place(lengths: NDArray[Any], width: int) -> NDArray[np.int64]:
    """The first cell of each sequence in rows of `width`. The longest choose first.

    >>> place(np.array([2, 4, 3, 1]), 5).tolist()
    [8, 0, 5, 4]
    """
    used = np.zeros(len(lengths), dtype=np.int64)
    starts = np.empty_like(used)
    for number in np.argsort(-lengths, kind="stable"):
        row = (used + lengths[number] <= width).argmax()
        starts[number] = row * width + used[row]
        used[row] += lengths[number]
    return starts


def pack(inputs: dict[str, Tensor], config: Any) -> tuple[dict[str, Tensor], Tensor | None]:
    """The inputs in fewer rows, and the cell among those of each cell of the padded rows.

    Where packing is impossible or saves nothing, they are returned as they are, with None.
    """
    mask = inputs["attention_mask"].bool()
    first = first_position(config)
    if first is None or not (mask.numel() and mask[:, 0].all()):
        return inputs, None
    lengths = mask.sum(1).cpu().numpy()
    width = max(_ROW, mask.shape[1])
    starts = place(lengths, width)
    rows = int(starts.max()) // width + 1
    if rows * width >= mask.numel():
        return inputs, None
    cells = torch.from_numpy(ranges(starts, lengths)).to(mask.device)

    def packed(values: Tensor, blank: int = 0) -> Tensor:
        row = values.new_full((rows * width,), blank)
        # Apple's MPS lacks `index_copy_` before torch 2.8.
        row[cells] = values
        return row.view(rows, -1)

    sequences, positions = mask.nonzero(as_tuple=True)
    owners = packed(sequences, -1)
    return {
        "input_ids": packed(inputs["input_ids"][mask]),
        "token_type_ids": torch.zeros_like(owners),
        "position_ids": packed(positions + first),
        "attention_mask": pair_mask(owners[:, :, None] == owners[:, None, :]),
    }, cells.new_zeros(mask.shape).masked_scatter_(mask, cells)
