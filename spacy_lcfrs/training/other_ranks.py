"""Gives a network the weights of one that differs from it in its ranks or its common supertags."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import torch
from torch import Tensor

from ..models.ensemble import members_of
from ..models.layers.factors import Narrow, factor
from ..models.network import Network
from ..models.shim import TorchShim

_State = dict[str, Tensor]
_WHOLE = dict.fromkeys(("input_rank", "state_rank", "head_rank", "common_supertags"), 0)
_DIRECTIONS = ("forwards", "backwards")


def differ_in_ranks(new: TorchShim, old: TorchShim) -> bool:
    """Whether the configs of two shims do."""
    return any(new.settings[name] != old.settings[name] for name in _WHOLE)


def convert(new: TorchShim, old: TorchShim, run: Callable[[], None]) -> None:
    """Fill one shim from another, which is spent. `run` has that one read some sentences."""
    new.build(**old.cfg)
    states = [_multiplied_out(network) for network in members_of(old.module)]
    old.build(**old.cfg, **_WHOLE)
    wholes = members_of(old.module)
    moments = [_watch(whole, state) for whole, state in zip(wholes, states, strict=True)]
    run()
    for network, state, own in zip(members_of(new.module), states, moments, strict=True):
        for name, readers in _factors(network):
            matrices = [state[reader] for reader in readers]
            rank = len(network.get_parameter(f"{name}.weight"))
            state[f"{name}.weight"], second = factor(torch.cat(matrices), own[readers[0]], rank)
            state.update(zip(readers, second.chunk(len(readers)), strict=True))
        stand_ins = {n: w for n, w in network.state_dict().items() if n.startswith("stand_ins.")}
        network.load_state_dict(state | stand_ins)


def _factors(network: Network) -> Iterator[tuple[str, list[str]]]:
    """The name of each narrow layer, and those of the matrices that read it."""
    for name, module in network.named_modules():
        if not isinstance(module, Narrow):
            continue
        owner, _, last = name.rpartition(".")
        if owner == "narrow_inputs":
            yield name, [f"{direction}.{last}.weight_ih_l0" for direction in _DIRECTIONS]
        else:
            yield name, [f"{owner}.weight_hh_l0" if owner else "project.weight"]


@torch.no_grad()
def _multiplied_out(network: Network) -> _State:
    state = {n: w.cpu() for n, w in network.state_dict().items() if not n.startswith("stand_ins.")}
    for name, readers in _factors(network):
        narrow: Any = network.get_submodule(name)
        del state[f"{name}.weight"]
        state.update({reader: state[reader] @ narrow.matrix.cpu() for reader in readers})
    return state


def _watch(whole: Network, state: _State) -> _State:
    """Load the weights. For each matrix, the products of its inputs are added up from now on."""
    whole.load_state_dict(state)
    sums = {name: torch.zeros(w.shape[1], w.shape[1]) for name, w in state.items() if w.dim() == 2}

    def add(name: str, values: Tensor) -> None:
        rows = values.detach().flatten(0, -2).float().cpu()
        sums[name] = sums[name] + rows.T @ rows

    def of_lstm(name: str, module: Any, inputs: Any, outputs: Any) -> None:
        add(f"{name}.weight_ih_l0", inputs[0])
        add(f"{name}.weight_hh_l0", outputs[0])

    for name, module in whole.named_modules():
        if isinstance(module, torch.nn.LSTM):
            module.register_forward_hook(partial(of_lstm, name))
    whole.project.register_forward_pre_hook(lambda _, inputs: add("project.weight", inputs[0]))
    return sums
