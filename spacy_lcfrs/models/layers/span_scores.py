"""Scores the nonterminal of a rule over the whole span that the rule covers."""

from __future__ import annotations

import torch
from torch import Tensor, nn
from torch.nn.functional import binary_cross_entropy_with_logits

from ..padding import Block

#: Few spans are a rule's, so each nonterminal starts as unlikely.
_START_BIAS = -7.0


def span_vectors(parts: int, width: int) -> nn.Parameter:
    """A row of weights and a bias for each part of a supertag. Those of nonterminals are used."""
    vectors = torch.randn(parts, width + 1) * 0.1 * width**-0.5
    vectors[:, -1] = _START_BIAS
    return nn.Parameter(vectors)


def span_loss(
    ends: Tensor, vectors: Tensor, block: Block, labels: Tensor, first: Tensor, last: Tensor
) -> Tensor:
    """Whether a rule has this nonterminal over this span, for all nonterminals and spans.

    A word's row of `ends` is what it adds to a span that it starts, then to one that it ends.
    The rule of each word has the row `labels` of `vectors`, or -1, and covers `first` to `last`.
    """
    words = torch.arange(len(ends), device=ends.device)
    counts = block.length - block.position
    offsets = counts.cumsum(0) - counts
    left = words.repeat_interleave(counts)
    right = left + torch.arange(len(left), device=ends.device) - offsets[left]
    starts, stops = ends.chunk(2, dim=1)
    hidden = (starts.index_select(0, left) + stops.index_select(0, right)).relu()
    logits = hidden @ vectors[:, :-1].T + vectors[:, -1]
    gold = torch.zeros_like(logits)
    spans = offsets[words - block.position + first] + last - first
    gold[spans[labels >= 0], labels[labels >= 0]] = 1
    return binary_cross_entropy_with_logits(logits, gold, reduction="sum")
