"""An encoder's linear layers in 8-bit integers."""

from __future__ import annotations

import torch
from torch import Tensor, nn

from ..devices import torch_has_int8
from ..int8.products import Product


class Int8Linear(nn.Module):
    """Scales each piece on its own, so that its output is the same in any batch.

    torch's dynamic int8 scales by the batch. A few inputs of a pretrained encoder are many times
    as large as the rest, and would take all of the eight bits. So `typical`, the mean and the
    spread of each input, is moved into the weights and the bias first. The products are torch's
    where it has quick ones, and else those of our own kernel.
    """

    def __init__(self, weight: Tensor, bias: Tensor, typical: Tensor) -> None:
        super().__init__()
        weight, bias = weight.float(), bias.float()
        mean, spread = typical.float()
        # The inputs and the weights each bear half of the differences in size.
        factor = (spread / weight.square().mean(0).sqrt().clamp(min=1e-4)).sqrt()
        factor = factor.clamp(min=float(factor.median()) / 2 + 1e-6)
        self._gain, self._shift = 1 / factor, -mean / factor
        kind = _TorchProduct if torch_has_int8() else Product
        self._product = kind(weight * factor, bias + (weight * mean).sum(1))

    def forward(self, inputs: Tensor) -> Tensor:
        return self._product(torch.addcmul(self._shift, inputs, self._gain))


class _TorchProduct:
    """As `Product`, with torch's kernel. It overwrites its input."""

    def __init__(self, weight: Tensor, bias: Tensor) -> None:
        self._scales = weight.abs().amax(1).clamp(min=1e-12) / 127
        self._weight = (weight / self._scales[:, None]).round().to(torch.int8)
        self._bias = bias

    def __call__(self, inputs: Tensor) -> Tensor:
        scales = torch.maximum(inputs.amax(1, keepdim=True), inputs.amin(1, keepdim=True).neg_())
        scales = scales.clamp_(min=1e-12).div_(127)
        rounded = inputs.mul_(scales.reciprocal()).round_().to(torch.int8)
        sums = torch._int_mm(rounded, self._weight.T)
        # The floats take the place of the integers, which is already in the cache.
        outputs = sums.view(torch.float32).copy_(sums).mul_(scales)
        return torch.addcmul(self._bias, outputs, self._scales, out=outputs)
