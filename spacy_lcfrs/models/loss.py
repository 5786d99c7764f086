"""The training loss of the network."""

from __future__ import annotations

import os

import torch
from torch import Tensor
from torch.nn.functional import cross_entropy, linear

from .network import WORD_HEADS, Network, dropout, point
from .padding import Block

#: The columns of the targets. `first` and `last` are positions in the word's sentence.
TARGETS = ("supertags", *WORD_HEADS, "first", "last", "spans")
#: The target of a label that the inventory lacks: nothing is learned from it.
UNKNOWN = -100
#: About this many spans that no rule covers are sampled for each word.
_EMPTY_SPANS = 8


def network_loss(
    network: Network, vectors: Tensor, block: Block, targets: Tensor, drop: float
) -> Tensor:
    """The cross-entropy of all heads, summed over the words."""
    gold = dict(zip(TARGETS, targets.unbind(1), strict=True))
    features = network.features(network.encode(vectors, block, drop))
    hd = drop * float(os.environ.get("X_HD", 0.5))
    logits = linear(dropout(features.supertag, hd), network.supertag_weights(), network.supertags.bias)
    loss = cross_entropy(logits, gold["supertags"], reduction="sum", label_smoothing=float(os.environ.get("X_LS", 0)))
    words = network.words(dropout(features.word, hd)).split(network.word_classes, dim=1)
    for name, logits in zip(WORD_HEADS, words, strict=True):
        loss = loss + cross_entropy(logits, gold[name], reduction="sum") * float(os.environ.get("X_AUX", 1))
    if network.pointer_width:
        for name, ahead in (("first", False), ("last", True)):
            logits = point(getattr(features, name), block, ahead=ahead)
            loss = loss + cross_entropy(logits, gold[name], reduction="sum")
    if network.spans is not None:
        loss = loss + _span_loss(network.spans, features.ends, block, gold)
    return loss


def _span_loss(head: torch.nn.Linear, ends: Tensor, block: Block, gold: dict[str, Tensor]) -> Tensor:
    """Classify the span of each rule, and a sample of the other spans that stands for them all."""
    start = torch.arange(len(ends), device=ends.device) - block.position
    columns = torch.arange(block.shape[0], device=ends.device)
    empty = (columns >= block.position[:, None]) & (columns < block.length[:, None])
    empty[start + gold["first"], gold["last"]] = False
    share = min(1.0, 2 * _EMPTY_SPANS / block.shape[0])
    if share < 1:
        empty &= torch.rand(empty.shape, device=ends.device) < share
    word, column = empty.nonzero(as_tuple=True)
    firsts = torch.cat([start + gold["first"], word])
    lasts = torch.cat([start + gold["last"], start[word] + column])
    as_first, as_last = ends.chunk(2, dim=1)
    hidden = (as_first.index_select(0, firsts) + as_last.index_select(0, lasts)).relu()
    classes = torch.cat([gold["spans"], torch.zeros_like(word)])
    losses = cross_entropy(head(hidden), classes, reduction="none")
    return losses[: len(ends)].sum() + losses[len(ends) :].sum() / share
