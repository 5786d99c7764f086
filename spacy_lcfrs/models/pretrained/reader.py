"""The part of `spacy-lcfrs.FrozenEncoder.v1` that learns, in torch."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import torch
from spacy.tokens import Doc
from thinc.api import Model, torch2xp, xp2torch
from thinc.types import Floats2d
from torch import Tensor, nn
from tqdm import tqdm

from ...engine.pretrained.stored import StoredEncoder
from ...engine.words.features import plain_word
from ..dropout import dropout
from .encoder import Encoder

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


def _words(sentence: Sequence[str]) -> Words:
    return tuple(map(plain_word, sentence))


def _spread(sentences: Sequence[Words], words: int) -> Sequence[Words]:
    """Sentences from all over the corpus, with about so many words."""
    return sentences[:: max(1, sum(map(len, sentences)) // words)]


def _encode(shim: Any, sentences: Sequence[Words], *, keep: bool) -> Tensor:
    return torch.from_numpy(shim.encode(sentences, torch.get_num_threads(), keep=keep))


def encode_corpus(model: Model, corpus: Sequence[Sequence[str]], *, is_new: bool) -> None:
    """Encode the sentences ahead of training. `is_new` starts the layer anew, fitted to them."""
    shim: Any = model.shims[0]
    sentences = sorted(map(_words, corpus), key=lambda words: (len(words), words))
    if is_new:
        usual = _spread(sentences, _SAMPLE_WORDS[0])
        data = Encoder.download(shim.name, shim.layers, usual, shim.revision).to_data()
        shim.hold(StoredEncoder.from_data(data))
    ends = np.cumsum([0, *map(len, sentences)])
    cuts = np.unique([*ends.searchsorted(range(0, ends[-1], _CHUNK_WORDS)), len(sentences)])
    bar = tqdm(total=int(ends[-1]), desc="Encoding", unit=" words", leave=False, disable=None)
    with bar:
        for start, end in zip(cuts, cuts[1:], strict=False):
            bar.update(len(_encode(shim, sentences[start:end], keep=True)))
    if is_new:
        own: Any = model.shims[1]
        sample = _encode(shim, _spread(sentences, _SAMPLE_WORDS[1]), keep=True).float()
        own.build(inputs=sample.shape[1], width=model.get_dim("nO"))
        spread = sample.std(0, correction=0)
        own.module.mean.copy_(sample.mean(0))
        own.module.gain.copy_(1 / spread.clamp(min=float(spread.median()) / 4 + 1e-3))


def forward(model: Model, docs: list[Doc], is_train: bool) -> tuple[list[Floats2d], Callable]:
    shims: list[Any] = model.shims
    vectors = _encode(shims[0], [_words([t.text for t in doc]) for doc in docs], keep=is_train)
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
