"""Runs the network in 8-bit integers, in C++.

torch has quick int8 products, but no int8 LSTM whose scales are independent of the batch, and a
loop of its operations in Python holds on to the GIL.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import torch
from torch import Tensor

from ...engine.kernels import _network
from ...engine.kernels._network import Job
from ..attention import DISTANCES

if TYPE_CHECKING:
    from ..network import Network

__all__ = ["Job", "can_run", "can_sum", "quantize", "sum_rows"]


def can_run(network: Network) -> bool:
    """Whether the network is on a CPU, and its widths fit the kernels' vectors."""
    widths = [network.width, network.supertags.in_features, network.pointer_width]
    fits = not any(width % _network.WIDTH_STEP for width in widths)
    return fits and network.project.weight.is_cpu


def can_sum(table: Tensor) -> bool:
    """Whether `sum_rows` can run: on a CPU, in float32, and without gradients."""
    is_plain = table.dtype == torch.float32 and not torch.is_grad_enabled()
    return is_plain and table.is_cpu


def sum_rows(
    table: Tensor, rows: Tensor, offsets: Tensor | None = None, scale: Tensor | None = None
) -> Tensor:
    """As `devices.sum_rows`, with the same bits on every CPU, which torch does not promise."""
    if offsets is None:
        bounds = np.arange(len(rows) + 1, dtype=np.int64) * rows.shape[1]
    else:
        bounds = np.append(offsets.long().numpy(), len(rows))
    sums = _network.sum_rows(
        table.detach().contiguous().numpy(),
        rows.long().numpy().ravel(),
        bounds,
        None if scale is None else scale.detach().numpy().ravel(),
        _network.vector_bits(),
    )
    return torch.from_numpy(sums)


@torch.no_grad()
def quantize(networks: list[Network], bits: int | None = None) -> _network.Network:
    """The networks as one, for vectors of `bits`, by default the widest that the CPU has."""
    return _network.Network(
        [_weights(network) for network in networks],
        networks[0].attention_layer,
        networks[0].feature_sizes[-1],
        DISTANCES,
        bits or _network.vector_bits(),
    )


def _pair(weights: Tensor, bias: Tensor) -> Any:
    return weights.detach().contiguous().numpy(), bias.detach().numpy()


def _weights(network: Network) -> Any:
    lstms = [
        _pair(lstm.get_parameter(f"weight_{kind}_l0"), lstm.get_parameter(f"bias_{kind}_l0"))
        for layer in zip(network.forwards, network.backwards, strict=True)
        for lstm in layer
        for kind in ("ih", "hh")
    ]
    attention = []
    if (own := network.attention) is not None:
        attention = [_pair(part.weight, part.bias) for part in (own.norm, own.project, own.output)]
        attention.append(_pair(own.by_distance, own.by_distance.new_zeros(len(own.by_distance))))
    return (
        _pair(network.norm.weight, network.norm.bias),
        lstms,
        attention,
        _pair(network.project.weight, network.project.bias),
        _pair(network.supertag_weights(), network.supertags.bias),
        _pair(network.words.weight, network.words.bias),
    )
