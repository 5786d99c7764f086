"""`spacy-lcfrs.FrozenEncoder.v1`: a `tok2vec` that learns to read a pretrained encoder.

A trained one loads and runs without torch, if the engine has its kind of encoder.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import srsly
from numpy.typing import NDArray
from spacy.tokens import Doc
from thinc.api import Model, Shim, get_current_ops
from thinc.types import Floats2d

from ...engine.pretrained import bert
from ...engine.pretrained.stored import ON_HUB, WHOLE, StoredEncoder
from ...engine.pretrained.vectors import FrozenVectors
from ...errors import InputError
from ...extras import require
from ..shim import TorchShim
from ..torch_check import NOT_IN_ENGINE
from .store import VectorStore

if TYPE_CHECKING:
    from .encoder import Encoder

Words = tuple[str, ...]


class EncoderShim(Shim):
    """Holds the encoder, and during training the store of what it has encoded."""

    def __init__(
        self,
        name: str,
        layers: list[list[int]] | None,
        cache: str | None,
        revision: str | None = None,
    ) -> None:
        super().__init__(None)
        self.name, self.layers, self.revision, self._path = name, layers, revision, cache
        self._store: VectorStore | None = None
        self._is_on_cpu = get_current_ops().name not in ("cupy", "mps")
        #: The supertagger's setting.
        self.precision = "auto"
        self.hold(None)

    def hold(self, stored: StoredEncoder | None) -> None:
        self._stored = stored
        self._has_kernel = stored is not None and bert.can_run(stored)
        self._bert: bert.Bert | None = None
        self._model: Encoder | None = None

    @property
    def stored(self) -> StoredEncoder:
        if self._stored is None:
            raise ValueError(
                "spacy-lcfrs.FrozenEncoder.v1 has no encoder yet. It must be a layer of an "
                "initialized lcfrs_supertagger's own model."
            )
        return self._stored

    @property
    def fits_engine(self) -> bool:
        return self._has_kernel and self._is_on_cpu

    @property
    def _uses_engine(self) -> bool:
        return self.fits_engine and self.precision != "float32"

    @property
    def encoder(self) -> Encoder:
        """The encoder in torch."""
        if self._model is None:
            require("transformers", NOT_IN_ENGINE)
            from .encoder import Encoder

            self._model = Encoder.from_data(self.stored.to_data())
            if self._is_on_cpu:
                self._model.to("cpu")
        return self._model

    def fetch(self) -> bert.Bert:
        """The encoder in the engine, downloaded and converted if it needs that."""
        if self._bert is None:
            self._bert = bert.Bert(self.stored)
        return self._bert

    def _compute(self, sentences: Sequence[Words], threads: int) -> NDArray[np.float16]:
        if self._uses_engine:
            return self.fetch()(sentences, threads)
        return np.concatenate([own.numpy() for own in self.encoder(sentences, self.precision)])

    def encode(
        self, sentences: Sequence[Words], threads: int = 1, *, keep: bool = False
    ) -> NDArray[np.float16]:
        """The vectors of all the words. With `keep` they are never computed again."""
        if self._store is not None and self._store.process != os.getpid():
            self._store = None
        if keep and self._store is None:
            self._store = VectorStore(self._path)
        if (store := self._store) is None:
            return self._compute(sentences, threads)
        if self._uses_engine:
            identity = f"{self.stored.facts['digest']} engine"
        else:
            identity = self.encoder.identity(self.precision)
        found: dict[Words, Any] = {words: store.get(identity, words) for words in sentences}
        if missing := [words for words, vectors in found.items() if vectors is None]:
            ends = np.cumsum([len(words) for words in missing[:-1]], dtype=int)
            new = dict(zip(missing, np.split(self._compute(missing, threads), ends), strict=True))
            found.update(new)
            if keep:
                store.put(identity, new)
        return np.concatenate([found[words] for words in sentences])

    def finish_update(self, optimizer: Any) -> None:
        pass

    def to_device(self, device_type: str, device_id: int) -> None:
        self._is_on_cpu, self._model = device_type == "cpu", None

    def to_bytes(self) -> bytes:
        stored = self._stored
        version = WHOLE if stored is None else stored.format_version
        return srsly.msgpack_dumps(
            {"format_version": version, "encoder": stored and stored.to_data()}
        )

    def from_bytes(self, data: bytes) -> EncoderShim:
        saved = srsly.msgpack_loads(data)
        if saved["format_version"] not in (WHOLE, ON_HUB):
            raise InputError.from_version(saved["format_version"], ON_HUB, "the encoder")
        self.hold(saved["encoder"] and StoredEncoder.from_data(saved["encoder"]))
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_store": None, "_bert": None, "_model": None}


def build_frozen_encoder(
    name: str,
    width: int = 384,
    layers: list[list[int]] | None = None,
    dropout: float = 0.2,
    word_dropout: float = 0.0,
    rate_factor: float = 1.0,
    cache: str | None = None,
    revision: str | None = None,
) -> Model[list[Doc], list[Floats2d]]:
    """Project the outputs of the encoder `name` to `width`. Only that projection learns.

    Each of `layers` is a list of layers whose outputs are averaged. Training hides the share
    `dropout` of those outputs, and the share `word_dropout` of whole words. `cache` is the file
    that keeps the encoded training sentences from one run to the next. `revision` is a commit or a
    tag on the hub.
    """
    return Model(
        "lcfrs_frozen_encoder",
        _forward,
        dims={"nO": width},
        attrs={
            "reads_sentences": True,
            "encode_corpus": _encode_corpus,
            "engine": _engine,
            "input_dropout": dropout,
            "word_dropout": word_dropout,
        },
        shims=[EncoderShim(name, layers, cache, revision), TorchShim(_make_reader, rate_factor)],
    )


def refer_to_hub(model: Model, revision: str | None = None) -> None:
    """From now on, save each frozen encoder in `model` as its name, its revision and its digests.

    The hub's files are checked to be those that the model learned from.
    """
    for node in model.walk():
        for shim in node.shims:
            if isinstance(shim, EncoderShim):
                shim.hold(shim.stored.on_hub(shim.name, revision or shim.revision))


def _engine(model: Model) -> FrozenVectors | None:
    shims: list[Any] = model.shims
    return FrozenVectors(shims[0], shims[1].weights) if shims[0].fits_engine else None


def _make_reader(inputs: int, width: int) -> Any:
    from .reader import Reader

    return Reader(inputs, width)


def _encode_corpus(model: Model, corpus: Sequence[Sequence[str]], *, is_new: bool) -> None:
    require("transformers", "training over an encoder")
    from .reader import encode_corpus

    encode_corpus(model, corpus, is_new=is_new)


def _forward(model: Model, docs: list[Doc], is_train: bool) -> tuple[list[Floats2d], Callable]:
    from .reader import forward

    return forward(model, docs, is_train)
