"""Several networks that learn apart, and whose logits are averaged.

Each reads its own slice of a word's vector, so that they share no embedding either.
"""

from __future__ import annotations

from typing import Any

from torch import nn

from .network import Network


def make_networks(members: int, *, inputs: int, **sizes: Any) -> nn.Module:
    """A list of networks, or a single one as it is."""
    if members < 1 or inputs % members:
        raise ValueError(
            f"members must be positive and divide the tok2vec's width of {inputs}, "
            f"but is {members}."
        )
    networks = [Network(inputs=inputs // members, **sizes) for _ in range(members)]
    # The search runs the span scores' last layer, and so runs one for all the members.
    for other in networks[1:]:
        other.span_vectors = None
    return nn.ModuleList(networks) if members > 1 else networks[0]


def members_of(module: Any) -> list[Network]:
    """The networks in what `make_networks` made."""
    return [module] if isinstance(module, Network) else list(module)
