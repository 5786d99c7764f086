"""A convolution over the bytes of a word, which lets similar spellings share what they learn."""

from __future__ import annotations

import torch
from torch import Tensor, nn

from ...engine.words.features import WINDOW
from .. import int8
from ..devices import sum_rows

#: The words whose responses to all their windows are in memory at once.
_CHUNK = 512


class Spelling(nn.Module):
    """The strongest response of each of `width` filters to any window of bytes."""

    def __init__(self, byte_width: int, width: int) -> None:
        super().__init__()
        self.bytes = nn.Parameter(torch.randn(256, byte_width))
        bound = (WINDOW * byte_width) ** -0.5
        self.filters = nn.Parameter(torch.empty(WINDOW, byte_width, width).uniform_(-bound, bound))

    def responses(self) -> Tensor:
        """Those of the filters to each byte in each place of a window."""
        if not int8.can_sum(self.filters):
            return (self.bytes @ self.filters).flatten(0, 1).float() * 0.1
        # The same product as sums of rows, since torch's differs between processors.
        filters = self.filters.flatten(0, 1)
        rows = torch.arange(len(filters)).view(WINDOW, -1).repeat_interleave(256, dim=0)
        return int8.sum_rows(filters, rows, scale=self.bytes.repeat(WINDOW, 1)) * 0.1

    def forward(self, words: Tensor, responses: Tensor) -> Tensor:
        """(N, BYTES) to (N, width), on the scale of a word's other features."""
        # Sums of rows, unlike a product with the words, round the same way in any batch.
        rows = words.long().unfold(1, WINDOW, 1) + 256 * torch.arange(WINDOW, device=words.device)
        return torch.cat([_strongest(chunk, responses) for chunk in rows.split(_CHUNK)])


def _strongest(rows: Tensor, table: Tensor) -> Tensor:
    responses = sum_rows(table, rows.flatten(0, 1))
    return responses.view(*rows.shape[:2], table.shape[1]).amax(1)
