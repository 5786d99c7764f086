"""Linear layers and LSTMs with 8-bit products, for CPUs on which torch has only float32.

Only the products are rounded. The weights, their gradients and all else stay float32.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor
from torch.overrides import TorchFunctionMode

from ... import threads
from ...engine.kernels import _network

#: The multiplications that are worth the start of a thread.
_THREAD_WORK = 50_000_000


def can_multiply(device: torch.device) -> bool:
    """Whether the device has an int8 kernel that is quicker than torch's float32."""
    return device.type == "cpu" and _network.vector_bits() > _network.PLAIN_BITS


class Product:
    """A linear layer. Each row of its input is scaled on its own, and so ignores the others."""

    def __init__(self, weight: Tensor, bias: Tensor | None = None) -> None:
        added = None if bias is None else _array(bias)
        self._native = _network.Product(weight.detach().numpy(), added, _network.vector_bits())

    def __call__(self, inputs: Tensor, *, is_gradient: bool = False) -> Tensor:
        """A gradient is rounded at random, so that its small numbers are not all lost."""
        outputs = torch.empty(len(inputs), self._native.outputs)
        count = min(torch.get_num_threads(), 1 + outputs.numel() * inputs.shape[1] // _THREAD_WORK)
        pairs = zip(inputs.detach().chunk(count), outputs.chunk(count), strict=True)
        shares = iter([(a.numpy(), b.numpy(), _seed() if is_gradient else 0) for a, b in pairs])

        def step() -> bool:
            if share := next(shares, None):
                self._native.apply(*share)
            return share is not None

        threads.start(step, count - 1)()
        return outputs


def _seed() -> int:
    return int(torch.randint(1, 2**31 - 1, ()))


def _array(tensor: Tensor) -> Any:
    return tensor.detach().contiguous().numpy()


class _Linear(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, inputs: Tensor, weight: Tensor, bias: Tensor | None) -> Tensor:
        ctx.save_for_backward(inputs, weight)
        return Product(weight, bias)(inputs)

    @staticmethod
    def backward(ctx: Any, gradient: Tensor) -> tuple[Tensor | None, ...]:
        (inputs, weight), needs = ctx.saved_tensors, ctx.needs_input_grad
        return (
            Product(weight.T)(gradient, is_gradient=True) if needs[0] else None,
            Product(inputs.T)(gradient.T, is_gradient=True) if needs[1] else None,
            gradient.sum(0) if needs[2] else None,
        )


class _Recurrence(torch.autograd.Function):
    """From what the words add to the gates, which it overwrites, to the states."""

    @staticmethod
    def forward(ctx: Any, gates: Tensor, weight: Tensor) -> Tensor:
        cells, states = (torch.empty(*gates.shape[:2], weight.shape[1]) for _ in range(2))
        arrays = _array(weight), _array(gates), _array(cells), _array(states)
        _network.recur(*arrays, _network.vector_bits())
        ctx.save_for_backward(weight, gates, cells, states)
        return states

    @staticmethod
    def backward(ctx: Any, gradient: Tensor) -> tuple[Tensor, Tensor]:
        weight, gates, cells, states = ctx.saved_tensors
        d_gates = torch.empty_like(gates)
        arrays = _array(weight), _array(gates), _array(cells), _array(gradient), _array(d_gates)
        _network.recur_back(*arrays, _seed(), _network.vector_bits())
        if len(states) == 1:
            return d_gates, torch.zeros_like(weight)
        before, later = states[:-1].flatten(0, 1), d_gates[1:].flatten(0, 1)
        return d_gates, Product(before.T)(later.T, is_gradient=True)


def _linear(inputs: Tensor, weight: Tensor, bias: Tensor | None = None) -> Tensor:
    outputs = _Linear.apply(inputs.reshape(-1, inputs.shape[-1]), weight, bias)
    return outputs.view(*inputs.shape[:-1], -1)


class Int8Mode(TorchFunctionMode):
    """Like `torch.autocast`: layers that run inside it multiply in 8 bits, backwards too."""

    def __torch_function__(
        self, function: Callable[..., Any], types: Any, args: Any = (), kwargs: Any = None
    ) -> Any:
        if function is torch.nn.functional.linear and not kwargs and _is_plain(args[0]):
            return _linear(*args)
        if function is torch.lstm and _is_plain_lstm(*args):
            weight, recurrent, bias, more = args[2]
            states = _Recurrence.apply(_linear(args[0], weight, bias + more), recurrent)
            # Nothing here reads the last cells.
            return states, states[-1:], None
        return function(*args, **(kwargs or {}))


def _is_plain(inputs: Tensor) -> bool:
    return inputs.is_cpu and inputs.dtype == torch.float32 and inputs.numel() > 0


def _is_plain_lstm(inputs: Tensor, start: Any, weights: Any, *options: Any) -> bool:
    """One layer in one direction, with biases, from a state of zeros and with time first."""
    if not (isinstance(start, tuple | list) and len(weights) == 4 and not any(options[-2:])):
        return False
    fits = weights[1].shape[1] % _network.WIDTH_STEP == 0
    return fits and _is_plain(inputs) and not any(map(torch.any, start))
