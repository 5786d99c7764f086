"""A frozen pretrained encoder in torch: the words of sentences in, one vector for each word out.

It serves GPUs, float32, and the kinds of encoder that `engine/pretrained` does not run.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import safetensors.torch
import torch
from thinc.api import get_torch_default_device
from torch import Tensor

from ...engine.pretrained.pieces import Pieces, Window
from ...engine.pretrained.stored import StoredEncoder
from ...engine.pretrained.unigrams import take_apart
from ...errors import InputError
from ..devices import has_bfloat16
from .loading import explaining_failure
from .unpadded import AnyLayers, BertLayers, is_like_bert

Sentences = Sequence[Sequence[str]]

#: The pieces that go through the encoder at once.
_BATCH_PIECES = 512
_MAX_WINDOW = 512


def default_layers(depth: int) -> list[list[int]]:
    """Two groups of layers from the middle of an encoder, which is where syntax shows best.

    >>> default_layers(12), default_layers(6), default_layers(1)
    ([[4, 5, 6], [7, 8, 9]], [[2, 3], [4, 5]], [[0], [1]])
    """
    middle, top = depth // 2, -(-depth * 3 // 4)
    return [list(range(min(middle, depth // 4 + 1), middle + 1)), list(range(middle + 1, top + 1))]


class Encoder:
    """Keeps the layers up to the highest one that is read, in half precision.

    A word's vector has, for each group of `layers`, the mean over its pieces and those layers.
    """

    def __init__(self, model: Any, facts: dict[str, Any], typical: dict[str, Tensor]) -> None:
        model.pooler = None
        self._model = model.eval().requires_grad_(False)
        self._facts, self._typical = facts, typical
        self._pieces = Pieces(take_apart(facts["tokenizer"]), facts["unknown"], facts["limit"])
        self._runner: tuple[torch.dtype, Any] | None = None
        self.layers: list[list[int]] = facts["layers"]
        self.width: int = len(self.layers) * model.config.hidden_size
        self.to(get_torch_default_device())

    @classmethod
    def download(
        cls,
        name: str,
        layers: list[list[int]] | None,
        sample: Sentences,
        revision: str | None = None,
    ) -> Encoder:
        """Get an encoder from a folder or the hub. `sample` shows int8 what inputs are usual."""
        from transformers import AutoConfig, AutoTokenizer

        from . import versions

        revision = revision or "main"
        with explaining_failure(name, revision), _quiet():
            config = AutoConfig.from_pretrained(name, revision=revision)
            depth = config.num_hidden_layers
            layers = default_layers(depth) if layers is None else layers
            if not (layers and all(g and 0 <= min(g) <= max(g) <= depth for g in layers)):
                raise InputError(f"layers must be lists of numbers from 0 to {depth}", name)
            if config.is_encoder_decoder:
                raise InputError("this model has a decoder too; name an encoder like BERT", name)
            versions.keep_layers(config, max(1, *map(max, layers)))
            tokenizer = AutoTokenizer.from_pretrained(
                name, revision=revision, add_prefix_space=True
            )
            model = versions.load_model(name, config, revision=revision)
            # RoBERTa's positions start at 2.
            positions = getattr(config, "max_position_embeddings", _MAX_WINDOW) - 2
            facts = {
                "config": versions.config_settings(config),
                "tokenizer": versions.tokenizer_of_words(tokenizer),
                "unknown": tokenizer.unk_token_id or 0,
                "limit": min(_MAX_WINDOW, tokenizer.model_max_length, positions),
                "layers": layers,
            }
        encoder = cls(model, facts, {})
        if is_like_bert(config):
            with torch.no_grad():
                inputs = encoder._inputs(encoder._pieces.windows(sample))
                encoder._typical = BertLayers(model, torch.float32).measure(*inputs)
        facts["digest"] = encoder._digest()
        return encoder

    def _digest(self) -> str:
        digest = hashlib.sha256(json.dumps(self._facts, sort_keys=True).encode())
        for array in self._arrays().values():
            digest.update(array.numpy().data)
        return digest.hexdigest()

    def identity(self, precision: str) -> str:
        """A text that differs between encoders whose vectors differ."""
        return f"{self._facts['digest']} {self._dtype(precision)}"

    def _arrays(self) -> dict[str, Tensor]:
        typical = {f"typical.{name}": array for name, array in self._typical.items()}
        return {k: v.cpu().contiguous() for k, v in {**self._model.state_dict(), **typical}.items()}

    def to_data(self) -> dict[str, Any]:
        return {"facts": json.dumps(self._facts), "weights": safetensors.torch.save(self._arrays())}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> Encoder:
        from .versions import empty_model

        stored = StoredEncoder.from_data(data)
        tokenizer, weights = stored.pretrained()
        facts = {k: v for k, v in stored.facts.items() if k not in ("source", "tokenizer_changes")}
        facts["tokenizer"] = tokenizer
        arrays, typical = (
            {name: torch.tensor(array) for name, array in own.items()}
            for own in (weights, stored.typical)
        )
        model = empty_model(facts["config"])
        model.pooler = None
        model.load_state_dict(arrays, assign=True)
        return cls(model, facts, typical)

    def to(self, device: torch.device | str) -> None:
        self._model.to(device)
        self._typical = {name: array.cpu() for name, array in self._typical.items()}
        self._runner = None

    def _dtype(self, precision: str) -> torch.dtype:
        device = self._model.device
        if precision == "float32":
            return torch.float32
        return torch.bfloat16 if has_bfloat16(device) else torch.float32

    def _layers(self, dtype: torch.dtype) -> Any:
        if self._runner is None or self._runner[0] != dtype:
            if is_like_bert(self._model.config):
                self._runner = dtype, BertLayers(self._model, dtype)
            else:
                self._runner = dtype, AnyLayers(self._model, dtype)
        return self._runner[1]

    def _inputs(self, windows: Sequence[Window]) -> tuple[Tensor, list[int]]:
        ids = torch.tensor([piece for window in windows for piece in window.ids])
        return ids.to(self._model.device), [len(window.ids) for window in windows]

    @torch.no_grad()
    def __call__(self, sentences: Sentences, precision: str) -> list[Tensor]:
        """For each sentence, a row of float16 for each word, on the CPU."""
        windows = self._pieces.windows(sentences)
        sizes = [len(words) for words in sentences]
        vectors = torch.empty(sum(sizes), self.width, dtype=torch.float16)
        places = vectors.split([len(window.sizes) for window in windows])
        # The number format is chosen here, whatever the training around it uses.
        with torch.autocast("cpu", enabled=False):
            layers = self._layers(self._dtype(precision))
            for batch in _batches(windows):
                pooled = self._encode(layers, [windows[n] for n in batch]).cpu()
                parts = pooled.split([len(places[n]) for n in batch])
                for n, part in zip(batch, parts, strict=True):
                    places[n].copy_(part)
        return list(vectors.split(sizes))

    def _encode(self, layers: Any, windows: Sequence[Window]) -> Tensor:
        ids, lengths = self._inputs(windows)
        sums = torch.zeros(len(ids), len(self.layers), self._model.config.hidden_size)
        sums = sums.to(ids.device)
        for layer, states in enumerate(layers(ids, lengths)):
            for n, group in enumerate(self.layers):
                if layer in group:
                    sums[:, n].add_(states, alpha=1 / len(group))
        pieces: list[int] = []
        start = self._pieces.start
        for window in windows:
            pieces += range(start, start + sum(window.sizes))
            start += len(window.ids)
        sizes = torch.tensor([size for window in windows for size in window.sizes])
        rows, offsets = torch.tensor(pieces), sizes.cumsum(0) - sizes
        return torch.nn.functional.embedding_bag(rows, sums.flatten(1).cpu(), offsets, mode="mean")

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_runner": None}


def _batches(windows: Sequence[Window]) -> Iterator[list[int]]:
    """The numbers of the windows, by length."""
    batch: list[int] = []
    pieces = 0
    for n in sorted(range(len(windows)), key=lambda n: len(windows[n].ids)):
        if batch and pieces + len(windows[n].ids) > _BATCH_PIECES:
            yield batch
            batch, pieces = [], 0
        batch.append(n)
        pieces += len(windows[n].ids)
    if batch:
        yield batch


@contextmanager
def _quiet() -> Iterator[None]:
    """transformers would warn of the layers that are left out on purpose."""
    from transformers.utils import logging

    before = logging.get_verbosity()
    logging.set_verbosity_error()
    try:
        yield
    finally:
        logging.set_verbosity(before)
