"""The training loss of the network."""

from __future__ import annotations

from torch import Tensor
from torch.nn.functional import cross_entropy, linear

from ..engine.network import WORD_HEADS
from .attention import point
from .dropout import dropout
from .network import Network
from .padding import Block
from .target_columns import TARGETS


def network_loss(
    network: Network, vectors: Tensor, block: Block, targets: Tensor, drop: float
) -> Tensor:
    """The cross-entropy of all heads, summed over the words."""
    gold = dict(zip(TARGETS, targets.unbind(1), strict=True))
    features = network.features(network.encode(vectors, block, drop))
    logits = linear(
        dropout(features.supertag, drop / 2), network.supertag_weights(), network.supertags.bias
    )
    loss = cross_entropy(logits, gold["supertags"], reduction="sum")
    words = network.words(dropout(features.word, drop / 2)).split(network.word_classes, dim=1)
    for name, logits in zip(WORD_HEADS, words, strict=True):
        loss = loss + cross_entropy(logits, gold[name], reduction="sum")
    if network.pointer_width:
        for name, ahead in (("first", False), ("last", True)):
            logits = point(getattr(features, name), block, ahead=ahead)
            loss = loss + cross_entropy(logits, gold[name], reduction="sum")
    return loss
