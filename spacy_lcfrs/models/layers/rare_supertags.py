"""A few stand-ins take the place of all rare supertags, for the many words that have none.

Together they learn how likely a word is to have a rare one. Only a word for which one of them is
within half the margin of the best common supertag gets scores for the rare ones.
"""

from __future__ import annotations

import torch
from torch import Tensor, nn
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy, linear

from ...engine.kernels._network import STAND_IN_MARGIN
from ...engine.network import STAND_INS

#: The margin in training, in nats.
_MARGIN = 5.0
#: One in so many other words learns that it has no rare supertag, for the sake of wider margins.
_EVERY = 16


class StandIns(nn.Linear):
    #: The number of common supertags, which are the first.
    common: Tensor

    def __init__(self, width: int, common: int) -> None:
        super().__init__(width, STAND_INS)
        self.register_buffer("common", torch.tensor([common], dtype=torch.int32))

    @torch.no_grad()
    def start_as(self, weights: Tensor, bias: Tensor) -> None:
        """Become the first rare ones of these supertags."""
        own = slice(int(self.common), int(self.common) + STAND_INS)
        self.weight.copy_(weights[own])
        self.bias.copy_(bias[own])

    def screened(self, hidden: Tensor, logits: Tensor, margin: float) -> Tensor:
        """The logits of all supertags, with minus infinity for those that get no score."""
        common, rare = logits.tensor_split([int(self.common)], dim=1)
        is_open = _is_open(common, self(hidden), margin * STAND_IN_MARGIN)
        return torch.cat([common, rare.masked_fill(~is_open[:, None], -torch.inf)], dim=1)

    def loss(self, hidden: Tensor, weights: Tensor, bias: Tensor, gold: Tensor) -> Tensor:
        """That of the supertags with these weights, and that of the stand-ins."""
        count = int(self.common)
        first = torch.cat([weights[:count], self.weight]), torch.cat([bias[:count], self.bias])
        common, stand_ins = linear(hidden, *first).float().split([count, STAND_INS], dim=1)
        is_rare = (gold >= count) | (gold < 0)
        odds = stand_ins.logsumexp(1) - common.logsumexp(1)
        loss = binary_cross_entropy_with_logits(odds, is_rare.float(), reduction="sum")
        is_open = is_rare | _is_open(common, stand_ins, _MARGIN)
        is_open[int(torch.randint(min(_EVERY, len(gold)), ())) :: _EVERY] = True
        loss = loss + cross_entropy(common[~is_open], gold[~is_open], reduction="sum")
        logits = linear(hidden[is_open], weights, bias)
        return loss + cross_entropy(logits, gold[is_open], reduction="sum")


def _is_open(common: Tensor, stand_ins: Tensor, margin: float) -> Tensor:
    return stand_ins.amax(1) >= common.amax(1) - margin
