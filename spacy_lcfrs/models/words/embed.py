"""A `tok2vec` that embeds each word from its form and its characters, without context.

It is built, loaded and saved without torch, which only `table.py` needs.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

from spacy.tokens import Doc
from thinc.api import Model
from thinc.types import Floats2d

from ...engine.words._keys import feature_keys
from ...engine.words.features import form_and_shape, plain_word
from ...engine.words.vectors import WordVectors
from ..shim import TorchShim


def build_word_embed(
    width: int = 128,
    rows: int = 40_000,
    word_dropout: float = 0.1,
    byte_width: int = 0,
    rate_factor: float = 1.0,
) -> Model[list[Doc], list[Floats2d]]:
    """Sum the vectors of a word's features, of which at most `rows` are learned.

    The supertagger that owns this layer chooses the features from its training corpus.
    A `byte_width` adds a convolution over the word's bytes, with vectors of that width for them.
    The layer learns at `rate_factor` times the optimizer's rate.
    """
    return Model(
        "lcfrs_word_embed",
        _forward,
        dims={"nO": width},
        attrs={"rows": rows, "word_dropout": word_dropout, "fit_words": _fit, "engine": _engine},
        shims=[TorchShim(partial(_make_table, byte_width=byte_width), rate_factor)],
    )


def _fit(model: Model, words: Counter[str]) -> None:
    counts: Counter[int] = Counter()
    for word, count in words.items():
        form, *others = feature_keys(*form_and_shape(plain_word(word)))
        counts[form] += count
        # Characters are counted by word type: those of one word alone add nothing to its form.
        counts.update(set(others))
    kept = [(0, 0), *(pair for pair in counts.most_common(model.attrs["rows"] - 1) if pair[1] > 1)]
    shim: Any = model.shims[0]
    shim.build(rows=len(kept), width=model.get_dim("nO"))
    shim.module.set_features(*zip(*kept, strict=True))


def _forward(model: Model, docs: list[Doc], is_train: bool) -> tuple[list[Floats2d], Callable]:
    shim: Any = model.shims[0]
    if not shim.is_built:
        raise ValueError(
            "spacy-lcfrs.WordEmbed.v1 has no features yet. It must be a layer of an initialized "
            "lcfrs_supertagger's own model; in a shared tok2vec pipe, use spaCy's embeddings."
        )
    from .table import forward

    return forward(model, docs, is_train)


def _make_table(**sizes: Any) -> Any:
    from .table import FeatureTable

    return FeatureTable(**sizes)


def _engine(model: Model) -> WordVectors:
    shim: Any = model.shims[0]
    return WordVectors(shim.weights)
