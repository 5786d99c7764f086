"""`spacy-lcfrs.FrozenEncoder.v1`: a `tok2vec` that learns to read a pretrained encoder."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import srsly
import torch
from spacy.tokens import Doc
from thinc.api import Model, Shim, get_torch_default_device, torch2xp, xp2torch
from thinc.types import Floats2d
from torch import Tensor, nn
from tqdm import tqdm

from ...engine.words.features import plain_word
from ...errors import InputError
from ..dropout import dropout
from ..shim import TorchShim
from .encoder import Encoder
from .store import VectorStore

FORMAT_VERSION = 1
#: The words from which the usual inputs of the encoder's layers, and of ours, are measured.
_SAMPLE_WORDS = 1500, 10_000
#: The words that are encoded between two writes to the store.
_CHUNK_WORDS = 4000

Words = tuple[str, ...]


class Reader(nn.Module):
    """Gives each of the encoder's outputs the same spread, and projects them."""

    mean: Tensor
    gain: Tensor

    def __init__(self, inputs: int, width: int) -> None:
        super().__init__()
        self.register_buffer("mean", torch.zeros(inputs))
        self.register_buffer("gain", torch.ones(inputs))
        self.project = nn.Linear(inputs, width)

    def standardize(self, vectors: Tensor) -> Tensor:
        return vectors.to(self.mean).sub_(self.mean).mul_(self.gain)


class EncoderShim(Shim):
    """Holds the encoder, and during training the store of what it has encoded."""

    def __init__(self, name: str, layers: list[list[int]] | None, cache: str | None) -> None:
        super().__init__(None)
        self.name, self.layers, self._path = name, layers, cache
        self._store: VectorStore | None = None
        #: The supertagger's setting.
        self.precision = "auto"

    @property
    def encoder(self) -> Encoder:
        if self._model is None:
            raise ValueError(
                "spacy-lcfrs.FrozenEncoder.v1 has no encoder yet. It must be a layer of an "
                "initialized lcfrs_supertagger's own model."
            )
        return self._model

    def encode(self, sentences: Sequence[Words], *, keep: bool) -> Tensor:
        """The vectors of all the words. With `keep` they are never computed again."""
        if self._store is not None and self._store.process != os.getpid():
            self._store = None
        if keep and self._store is None:
            self._store = VectorStore(self._path)
        store, identity = self._store, self.encoder.identity(self.precision)
        found: dict[Words, Any] = dict.fromkeys(sentences)
        if store is not None:
            found = {words: store.get(identity, words) for words in found}
        missing = [words for words, vectors in found.items() if vectors is None]
        if missing:
            new = dict(zip(missing, self.encoder(missing, self.precision), strict=True))
            found.update(new)
            if keep and store is not None:
                store.put(identity, new)
        # Under autocast, torch refuses to join arrays of float16.
        return torch.from_numpy(np.concatenate([found[words].numpy() for words in sentences]))

    def finish_update(self, optimizer: Any) -> None:
        pass

    def to_device(self, device_type: str, device_id: int) -> None:
        if self._model is not None:
            self._model.to("cpu" if device_type == "cpu" else get_torch_default_device())

    def to_bytes(self) -> bytes:
        data = None if self._model is None else self._model.to_data()
        return srsly.msgpack_dumps({"format_version": FORMAT_VERSION, "encoder": data})

    def from_bytes(self, data: bytes) -> EncoderShim:
        saved = srsly.msgpack_loads(data)
        if saved["format_version"] != FORMAT_VERSION:
            raise InputError.from_version(saved["format_version"], FORMAT_VERSION, "the encoder")
        self._model = saved["encoder"] and Encoder.from_data(saved["encoder"])
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_store": None}


def build_frozen_encoder(
    name: str,
    width: int = 384,
    layers: list[list[int]] | None = None,
    dropout: float = 0.2,
    word_dropout: float = 0.0,
    rate_factor: float = 1.0,
    cache: str | None = None,
) -> Model[list[Doc], list[Floats2d]]:
    """Project the outputs of the encoder `name` to `width`. Only that projection learns.

    Each of `layers` is a list of layers whose outputs are averaged. Training hides the share
    `dropout` of those outputs, and the share `word_dropout` of whole words. `cache` is the file
    that keeps the encoded training sentences from one run to the next.
    """
    return Model(
        "lcfrs_frozen_encoder",
        _forward,
        dims={"nO": width},
        attrs={
            "reads_sentences": True,
            "encode_corpus": _encode_corpus,
            "input_dropout": dropout,
            "word_dropout": word_dropout,
        },
        shims=[EncoderShim(name, layers, cache), TorchShim(Reader, rate_factor)],
    )


def _words(sentence: Sequence[str]) -> Words:
    return tuple(map(plain_word, sentence))


def _spread(sentences: Sequence[Words], words: int) -> Sequence[Words]:
    """Sentences from all over the corpus, with about so many words."""
    return sentences[:: max(1, sum(map(len, sentences)) // words)]


def _encode_corpus(model: Model, corpus: Sequence[Sequence[str]], *, is_new: bool) -> None:
    """Encode the sentences ahead of training. `is_new` starts the layer anew, fitted to them."""
    shim: Any = model.shims[0]
    sentences = sorted(map(_words, corpus), key=lambda words: (len(words), words))
    if is_new:
        shim._model = Encoder.download(shim.name, shim.layers, _spread(sentences, _SAMPLE_WORDS[0]))
    ends = np.cumsum([0, *map(len, sentences)])
    cuts = np.unique([*ends.searchsorted(range(0, ends[-1], _CHUNK_WORDS)), len(sentences)])
    bar = tqdm(total=int(ends[-1]), desc="Encoding", unit=" words", leave=False, disable=None)
    with bar:
        for start, end in zip(cuts, cuts[1:], strict=False):
            bar.update(len(shim.encode(sentences[start:end], keep=True)))
    if is_new:
        own: Any = model.shims[1]
        own.build(inputs=shim.encoder.width, width=model.get_dim("nO"))
        sample = shim.encode(_spread(sentences, _SAMPLE_WORDS[1]), keep=True).float()
        spread = sample.std(0, correction=0)
        own.module.mean.copy_(sample.mean(0))
        own.module.gain.copy_(1 / spread.clamp(min=float(spread.median()) / 4 + 1e-3))


def _forward(model: Model, docs: list[Doc], is_train: bool) -> tuple[list[Floats2d], Callable]:
    shims: list[Any] = model.shims
    vectors = shims[0].encode([_words([t.text for t in doc]) for doc in docs], keep=is_train)
    reader = shims[1].module
    vectors = reader.standardize(vectors)
    if is_train:
        vectors = dropout(vectors, model.attrs["input_dropout"])
        vectors *= torch.rand_like(vectors[:, :1]) >= model.attrs["word_dropout"]
    sizes = [len(doc) for doc in docs]
    with torch.set_grad_enabled(is_train):
        if is_train or not vectors.is_cpu:
            output = reader.project(vectors).float()
        else:
            # A product over the whole batch would round differently with each batch.
            output = torch.cat([reader.project(own.clone()) for own in vectors.split(sizes)])

    def backprop(d_vectors: list[Floats2d]) -> list[Doc]:
        output.backward(xp2torch(model.ops.xp.concatenate(d_vectors), device=output.device))
        return []

    array = torch2xp(output, ops=model.ops)
    return model.ops.xp.split(array, np.cumsum(sizes[:-1]).tolist()), backprop
