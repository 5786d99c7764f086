"""What differs between processors: the number formats, and the operations that one lacks."""

from __future__ import annotations

import torch
from torch import Tensor, nn

from . import int8


def has_bfloat16(device: torch.device) -> bool:
    """Whether the device has instructions for it. Elsewhere torch emulates it, slowly."""
    if device.type == "cuda":
        return torch.cuda.is_bf16_supported(including_emulation=False)
    return device.type == "cpu" and _cpu_has("_is_avx512_bf16_supported")


def torch_has_int8() -> bool:
    """Whether torch multiplies 8-bit integers quickly on this CPU, which needs AVX-512 VNNI."""
    return torch.backends.mkldnn.is_available() and _cpu_has("_is_vnni_supported")


def _cpu_has(test: str) -> bool:
    return bool(getattr(torch.cpu, test, bool)())


def sum_rows(
    table: Tensor, rows: Tensor, offsets: Tensor | None = None, scale: Tensor | None = None
) -> Tensor:
    """Sum rows of a table, as `embedding_bag` does, which Apple's MPS lacks.

    Each sum is a row of `rows` or, where that is flat, runs from one of `offsets` to the next.
    Without gradients, the sums have the same bits on every CPU that has an int8 kernel.
    """
    if int8.can_sum(table):
        return int8.sum_rows(table, rows, offsets, scale)
    if table.device.type in ("cpu", "cuda"):
        return nn.functional.embedding_bag(
            rows, table, offsets, mode="sum", per_sample_weights=scale
        )
    return _sum_rows_anywhere(table, rows, offsets, scale)


def _sum_rows_anywhere(
    table: Tensor, rows: Tensor, offsets: Tensor | None, scale: Tensor | None
) -> Tensor:
    vectors = nn.functional.embedding(rows, table)
    if scale is not None:
        vectors = vectors * scale[..., None]
    if offsets is None:
        return vectors.sum(1)
    owners = torch.searchsorted(offsets, torch.arange(len(rows), device=rows.device), right=True)
    return vectors.new_zeros(len(offsets), table.shape[1]).index_add(0, owners - 1, vectors)
