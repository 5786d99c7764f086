"""The layers in which a word looks at the other words of its sentence."""

from __future__ import annotations

import torch
from torch import Tensor, nn

from ..engine.network import DISTANCES
from .dropout import dropout
from .padding import Block

#: The width of each head of `Attention`.
HEAD_WIDTH = 32


class Attention(nn.Module):
    """Self-attention with a bias for each distance, up to `DISTANCES` on either side."""

    def __init__(self, width: int, heads: int) -> None:
        super().__init__()
        self.norm = nn.LayerNorm(width)
        self.project = nn.Linear(width, 3 * heads * HEAD_WIDTH)
        self.output = nn.Linear(heads * HEAD_WIDTH, width)
        near = -0.1 * torch.arange(-DISTANCES, DISTANCES + 1).abs()
        self.by_distance = nn.Parameter(near.repeat(heads, 1))

    def forward(self, states: Tensor, block: Block, drop: float) -> Tensor:
        """What to add to the (T, B, width) states."""
        projected = self.project(dropout(self.norm(states), drop))
        queries, keys, values = projected.view(*block.shape, 3, -1, HEAD_WIDTH).permute(
            2, 1, 3, 0, 4
        )
        columns = torch.arange(block.shape[0], device=states.device)
        distance = (columns - columns[:, None]).clamp(-DISTANCES, DISTANCES) + DISTANCES
        logits = queries @ keys.transpose(2, 3) * HEAD_WIDTH**-0.5 + self.by_distance[:, distance]
        is_padding = columns >= torch.from_numpy(block.lengths).to(states.device)[:, None]
        logits = logits.masked_fill(is_padding[:, None, None], -torch.inf)
        read = logits.softmax(3).to(values.dtype) @ values
        return self.output(read.permute(2, 0, 1, 3).flatten(2))


def point(features: Tensor, block: Block, *, ahead: bool) -> Tensor:
    """(N, T) The logits with which each word points at itself, and ahead or back.

    The features of a word are a query, a key and a score for each distance.
    """
    width = (features.shape[1] - DISTANCES) // 2
    queries, keys, by_distance = features.split([width, width, DISTANCES], dim=1)
    pairs = torch.bmm(block.pad(queries).transpose(0, 1), block.pad(keys).permute(1, 2, 0))
    columns = torch.arange(block.shape[0], device=features.device)
    distance = (columns - block.position[:, None]) * (1 if ahead else -1)
    logits = block.unpad(pairs.transpose(0, 1)) * width**-0.5
    logits = logits + by_distance.gather(1, distance.clamp(0, DISTANCES - 1))
    return logits.masked_fill((distance < 0) | (columns >= block.length[:, None]), -torch.inf)
