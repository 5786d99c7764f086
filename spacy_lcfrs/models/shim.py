"""Holds the weights of a torch module inside a thinc model, and needs torch only to run it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import srsly
from thinc.api import Optimizer, Shim, get_current_ops, get_torch_default_device

from ..engine.weights import Weights
from .torch_check import NOT_IN_ENGINE, require_torch


class TorchShim(Shim):
    """A module that is built once its sizes are known, and saved as plain arrays.

    thinc's own shim needs the module up front, and saves a pickle. Weights that are loaded stay as
    they were stored, which is how the engine reads them, until something asks for `module`.
    """

    def __init__(self, make: Callable[..., Any], rate_factor: float = 1.0) -> None:
        super().__init__(None)
        self._make = make
        self._rate_factor = rate_factor
        self._stored: Weights | None = None
        #: For whatever is derived from the weights; emptied when they change.
        self.cache: dict[Any, Any] = {}
        #: Whether large matrices are saved in 8 bits, as those of the built-in models are.
        self.saves_int8 = False

    @property
    def settings(self) -> dict[str, Any]:
        """What the module takes from the config."""
        return getattr(self._make, "keywords", {})

    @property
    def is_built(self) -> bool:
        return self._stored is not None or self._model is not None

    @property
    def is_on_cpu(self) -> bool:
        return self._model is None or next(self._model.parameters()).is_cpu

    @property
    def module(self) -> Any:
        if (stored := self._stored) is not None:
            self._model, self._stored = self._restore(stored), None
        if self._model is None:
            raise ValueError("The model has no weights yet: train it, or call nlp.initialize().")
        return self._model

    @property
    def weights(self) -> Weights:
        """As they were stored, or else those of the module, which they may share memory with."""
        return self._stored or weights_of(self.module, self.cfg)

    def _restore(self, stored: Weights) -> Any:
        require_torch(NOT_IN_ENGINE)
        import torch

        with torch.random.fork_rng(devices=[]):
            module = self._make(**stored.sizes)
        module.load_state_dict({name: torch.tensor(stored.floats(name)) for name in stored.names})
        return module

    def build(self, **sizes: Any) -> None:
        """Make a new module. The sizes are plain data, and are saved with the weights."""
        self._reset(sizes, self._make(**sizes).to(get_torch_default_device()), None)

    def _reset(self, sizes: dict[str, Any], module: Any, stored: Weights | None) -> None:
        self.cfg, self._model, self._stored = sizes, module, stored
        self._optimizer, self.cache = None, {}

    def finish_update(self, optimizer: Optimizer) -> None:
        from .optimizer import update

        update(self, self.module, optimizer, self._rate_factor)
        self.cache = {}

    @contextmanager
    def use_params(self, params: dict[Any, Any]) -> Iterator[None]:
        # Only a module that has learned can have averages.
        if self._model is None:
            yield
            return
        from .optimizer import averaged

        self.cache = {}
        try:
            with averaged(self, self._model, params):
                yield
        finally:
            self.cache = {}

    def to_device(self, device_type: str, device_id: int) -> None:
        if self._model is not None or (self.is_built and device_type != "cpu"):
            self.module.to("cpu" if device_type == "cpu" else get_torch_default_device())
        self.cache = {}

    def to_bytes(self) -> bytes:
        if not self.is_built:
            return srsly.msgpack_dumps(None)
        return (self.weights.in_8_bits() if self.saves_int8 else self.weights).to_bytes()

    def from_bytes(self, data: bytes) -> TorchShim:
        if (stored := Weights.from_bytes(data)) is not None:
            self._reset(stored.sizes, None, stored)
            if get_current_ops().name in ("cupy", "mps"):
                self.to_device("gpu", 0)
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "cache": {}, "_optimizer": None}


def weights_of(module: Any, sizes: dict[str, Any]) -> Weights:
    state = module.state_dict()
    return Weights({name: array.cpu().contiguous().numpy() for name, array in state.items()}, sizes)
