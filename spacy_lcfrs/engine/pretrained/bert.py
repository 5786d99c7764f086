"""Runs BERT and its relatives in the kernels: words in, one vector for each word out."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, pairwise
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import threads
from ..kernels import _network
from .array_files import Arrays
from .conversion import PRODUCTS, WORDS
from .pieces import Pieces, Window
from .stored import StoredEncoder

Sentences = Sequence[Sequence[str]]

# Their positions start at 0, or after the padding's id.
_FROM_ZERO = ("bert", "electra")
_FROM_PADDING = ("roberta", "xlm-roberta", "camembert")
# These differ by far less than 8 bits can tell.
_GELUS = ("gelu", "gelu_fast", "gelu_new", "gelu_python", "gelu_pytorch_tanh")
#: The fewest and the most pieces that a thread takes at once. It loads every weight for them.
_SHARE = 32, 192


def first_position(config: Any) -> int | None:
    """The position of a text's first piece, for BERT and its relatives, and else None."""
    if config.model_type not in _FROM_ZERO + _FROM_PADDING or getattr(config, "is_decoder", False):
        return None
    return config.pad_token_id + 1 if config.model_type in _FROM_PADDING else 0


def can_run(stored: StoredEncoder) -> bool:
    """Whether the kernels have this kind of encoder. Any other needs torch."""
    return bool(stored.typical) and stored.facts["config"].get("hidden_act") in _GELUS


class Bert:
    """A word's vector has, for each group of layers, the mean over its pieces and those layers.

    It has the same bits in any batch, on any number of threads and in any kernel. `bits` chooses
    the kernel, which by default is the widest that the processor has.
    """

    def __init__(self, stored: StoredEncoder, bits: int | None = None) -> None:
        facts, config = stored.facts, stored.facts["config"]
        tokenizer, arrays = stored.converted()
        self._pieces = Pieces(tokenizer, facts["unknown"], facts["limit"])
        self._words = arrays[WORDS]
        self._kind = arrays["embeddings.token_type_embeddings.weight"][0].copy()
        positions = arrays["embeddings.position_embeddings.weight"]
        self._positions = positions[first_position(SimpleNamespace(**config)) :].copy()
        shares = [
            [(n in own) / len(own) for own in facts["layers"]] for n in range(stored.depth + 1)
        ]
        is_narrow = "embeddings_project.weight" in arrays
        self._native = _network.Bert(
            _pair(arrays, "embeddings.LayerNorm"),
            _pair(arrays, "embeddings_project") if is_narrow else None,
            [_layer(arrays, n) for n in range(stored.depth)],
            np.array(shares, dtype=np.float32),
            config["num_attention_heads"],
            config["layer_norm_eps"],
            bits or _network.vector_bits(),
        )

    def __call__(self, sentences: Sentences, thread_count: int = 1) -> NDArray[np.float16]:
        """A row for each word of all the sentences."""
        windows = self._pieces.windows(sentences)
        words = np.cumsum([0, *(len(window.sizes) for window in windows)])
        vectors = np.empty((words[-1], self._native.outputs), dtype=np.float16)
        shares = _shares([len(window.ids) for window in windows], thread_count)
        waiting = iter(shares)

        def step() -> bool:
            if share := next(waiting, None):
                start, end = share
                vectors[words[start] : words[end]] = self._encode(windows[start:end])
            return share is not None

        threads.start(step, min(thread_count, len(shares)) - 1)()
        return vectors

    def _encode(self, windows: Sequence[Window]) -> NDArray[np.float32]:
        ids = np.fromiter(chain.from_iterable(window.ids for window in windows), np.int64)
        embedded = self._words[ids].astype(np.float32)
        embedded += self._kind
        starts: list[int] = []
        first = 0
        for window in windows:
            embedded[first : first + len(window.ids)] += self._positions[: len(window.ids)]
            start = first + self._pieces.start
            for size in window.sizes:
                starts.append(start)
                start += size
            first += len(window.ids)
        return self._native.encode(
            embedded,
            np.array([len(window.ids) for window in windows], dtype=np.int64),
            np.array(starts, dtype=np.int64),
            np.fromiter(chain.from_iterable(window.sizes for window in windows), np.int64),
        )


def _shares(lengths: Sequence[int], thread_count: int) -> list[tuple[int, int]]:
    """Runs of windows with about as many pieces each, and as many for each thread.

    >>> _shares([30] * 4, 1), _shares([30] * 4, 2), _shares([10, 500, 10], 1), _shares([], 2)
    ([(0, 4)], [(0, 2), (2, 4)], [(0, 2), (2, 3)], [])
    """
    ends = np.cumsum([0, *lengths])
    total = int(ends[-1])
    count = -(-total // (_SHARE[1] * thread_count)) * thread_count
    count = max(1, min(count, total // _SHARE[0]))
    return list(pairwise(sorted({*ends.searchsorted(np.linspace(0, total, count + 1)).tolist()})))


def _pair(arrays: Arrays, name: str) -> Any:
    return arrays[f"{name}.weight"], arrays[f"{name}.bias"]


def _layer(arrays: Arrays, n: int) -> Any:
    products = (
        (
            (*_pair(arrays, name), arrays[f"{name}.row_scales"]),
            arrays[f"{name}.gain"],
            arrays[f"{name}.shift"],
        )
        for name in (f"{n}.{product}" for product in PRODUCTS)
    )
    norms = (f"encoder.layer.{n}.{part}output.LayerNorm" for part in ("attention.", ""))
    return (*products, *(_pair(arrays, name) for name in norms))
