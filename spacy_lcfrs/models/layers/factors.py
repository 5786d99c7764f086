"""Thin layers that take the place of a large matrix, and multiply less."""

from __future__ import annotations

from typing import Any

import torch
from torch import Tensor, nn

from ...engine.network import NARROW_GAIN


class Narrow(nn.Module):
    """The first of two factors: it leaves `rank` numbers of its input."""

    def __init__(self, inputs: int, rank: int) -> None:
        super().__init__()
        self.weight = nn.Parameter(torch.randn(rank, inputs) * inputs**-0.5 / NARROW_GAIN)

    @property
    def matrix(self) -> Tensor:
        return self.weight * NARROW_GAIN

    def forward(self, inputs: Tensor) -> Tensor:
        return nn.functional.linear(inputs, self.matrix)


class NarrowLSTM(nn.Module):
    """An LSTM whose gates read `rank` numbers of its state. Its names are those of torch's."""

    def __init__(self, inputs: int, width: int, rank: int) -> None:
        super().__init__()

        def uniform(*shape: int) -> nn.Parameter:
            return nn.Parameter(torch.empty(shape).uniform_(-(width**-0.5), width**-0.5))

        self.weight_ih_l0, self.weight_hh_l0 = uniform(4 * width, inputs), uniform(4 * width, rank)
        self.bias_ih_l0, self.bias_hh_l0 = uniform(4 * width), uniform(4 * width)
        self.narrow = Narrow(width, rank)

    def forward(self, inputs: Tensor) -> Any:
        # torch has no quick loop for the two factors, so it gets their product.
        recurrent = (self.weight_hh_l0 @ self.narrow.matrix).to(self.weight_hh_l0.dtype)
        weights = [self.weight_ih_l0, recurrent, self.bias_ih_l0, self.bias_hh_l0]
        zeros = inputs.new_zeros(1, inputs.shape[1], recurrent.shape[1])
        options = True, 1, 0.0, self.training, False, False
        return torch.lstm(inputs, (zeros, zeros), weights, *options)


def narrow_layer(inputs: int, rank: int) -> nn.Module:
    """With a `rank` of 0, a layer that changes nothing."""
    return Narrow(inputs, rank) if rank else nn.Identity()


def factor(matrix: Tensor, moments: Tensor, rank: int) -> tuple[Tensor, Tensor]:
    """The weights of a `Narrow`, and of the layer after it, that come closest to the matrix.

    The error counts on inputs whose products have the means `moments`. Directions in which those
    inputs never vary count a little too, so a small sample does no harm.
    """
    matrix, moments = matrix.double(), moments.double()
    floor = 0.01 * moments.diagonal().mean().clamp(min=1e-6)
    root = torch.linalg.cholesky(moments + floor * torch.eye(len(moments)))
    basis = torch.linalg.svd(matrix @ root, full_matrices=False).U[:, :rank]
    left, sizes, right = torch.linalg.svd(basis.T @ matrix, full_matrices=False)
    # A rotation gives all the numbers between the factors one size, which suits 8 bits.
    turn = torch.linalg.qr(torch.randn(rank, rank, dtype=torch.float64)).Q[:, : len(sizes)]
    shares = (sizes / sizes.mean().clamp(min=1e-12)).sqrt().clamp(min=1e-6)
    first, second = turn @ (shares[:, None] * right), (basis @ left * (sizes / shares)) @ turn.T
    return (first / NARROW_GAIN).float(), second.float()
