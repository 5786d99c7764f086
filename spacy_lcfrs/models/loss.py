"""The training loss of the network."""

from __future__ import annotations

import torch
from torch import Tensor
from torch.nn.functional import cross_entropy, linear

from ..engine.network import WORD_HEADS
from .attention import point
from .dropout import dropout
from .layers.span_scores import span_loss
from .network import Network
from .padding import Block
from .target_columns import TARGETS


def ensemble_loss(
    networks: list[Network], vectors: Tensor, block: Block, targets: Tensor, drop: float
) -> Tensor:
    """The members' mean loss, and that of the span scores which they make together."""
    gold = dict(zip(TARGETS, targets.unbind(1), strict=True))
    shares = zip(networks, vectors.chunk(len(networks), dim=1), strict=True)
    losses, ends = zip(*(_network_loss(*own, block, gold, drop) for own in shares), strict=True)
    loss = torch.stack(losses).mean()
    if (table := networks[0].span_vectors) is not None:
        rows, classes = networks[0].parts[:, 0].unique(return_inverse=True)
        labels = torch.where(gold["supertags"] >= 0, classes[gold["supertags"].clamp(min=0)], -1)
        mean = torch.stack(ends).mean(0)
        loss = loss + span_loss(mean, table[rows], block, labels, gold["first"], gold["last"])
    return loss


def _network_loss(
    network: Network, vectors: Tensor, block: Block, gold: dict[str, Tensor], drop: float
) -> tuple[Tensor, Tensor]:
    """The cross-entropy of all heads, summed over the words, and the words' part in the spans."""
    features = network.features(network.encode(vectors, block, drop))
    head = dropout(features.supertag, drop / 2), network.supertag_weights(), network.supertags.bias
    if network.stand_ins is not None and network.screens:
        loss = network.stand_ins.loss(*head, gold["supertags"])
    else:
        loss = cross_entropy(linear(*head), gold["supertags"], reduction="sum")
    sizes = [*network.word_classes, 2 * network.span_width]
    *words, ends = network.words(dropout(features.word, drop / 2)).split(sizes, dim=1)
    for name, logits in zip(WORD_HEADS, words, strict=True):
        loss = loss + cross_entropy(logits, gold[name], reduction="sum")
    if network.pointer_width:
        for name, ahead in (("first", False), ("last", True)):
            logits = point(getattr(features, name), block, ahead=ahead)
            loss = loss + cross_entropy(logits, gold[name], reduction="sum")
    return loss, ends
