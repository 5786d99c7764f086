"""The engine's kernels for torch's tensors and modules."""

from __future__ import annotations

from typing import Any

import numpy as np
import torch
from torch import Tensor

from ...engine import network as engine
from ...engine.kernels import _network
from ...engine.kernels._network import Job
from ...engine.weights import Weights
from ..shim import weights_of

__all__ = ["Job", "can_run", "can_sum", "quantize", "sum_rows"]


def can_run(network: Any) -> bool:
    """Whether the network is on a CPU, and its widths fit the kernels."""
    return network.project.weight.is_cpu and engine.fits_kernels(_weights(network))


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


def quantize(networks: list[Any], bits: int | None = None) -> _network.Network:
    """The networks as one, for vectors of `bits`, by default the widest that the CPU has."""
    return engine.quantize(list(map(_weights, networks)), bits)


def _weights(network: Any) -> Weights:
    return weights_of(network, {"parts": network.parts.tolist()})
