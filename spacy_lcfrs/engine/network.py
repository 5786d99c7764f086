"""From the words of sentences to their scores: the BiLSTM and its heads, in 8-bit integers.

torch has quick int8 products, but no int8 LSTM whose scales are independent of the batch, and a
loop of its operations in Python holds on to the GIL.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import count, takewhile
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .. import threads as sharing
from ..decoder.scores import SpanLabels
from .kernels import _network
from .weights import Floats, Weights

Arrays = dict[str, Any]

#: The heads that classify single words, beside the supertags.
WORD_HEADS = ("tags", "chains", "word_functions", "phrase_functions")
#: A boundary head tells this many distances apart; the last stands for all longer ones.
DISTANCES = 16
#: The factor of the span scores in the search, unless a config has another.
SPAN_WEIGHT = 0.5
#: The weights of a narrow layer count this much, so that they learn no faster than the others.
NARROW_GAIN = 0.25
#: How many logits stand in for the rare supertags.
STAND_INS = 32
#: The words that are worth the start of a thread.
_THREAD_WORDS = 500


class Settings(NamedTuple):
    """How the scores are computed, and which are kept."""

    k: int
    margin: float
    boundary_weight: float
    precision: str
    span_weight: float = SPAN_WEIGHT

    def checked(self) -> Settings:
        if self.k < 1:
            raise ValueError(f"k must be at least 1, not {self.k}.")
        if not (self.margin >= 0 and self.boundary_weight >= 0 and self.span_weight >= 0):
            raise ValueError("margin, boundary_weight and span_weight cannot be negative.")
        if self.precision not in ("auto", "float32", "int8"):
            raise ValueError(f"precision is auto, float32 or int8, not {self.precision!r}.")
        return self


class Vectors(Protocol):
    """Gives each word of some sentences a vector."""

    def __call__(self, words: list[str], lengths: NDArray[Any], threads: int) -> Floats: ...

    def fetch(self) -> None:
        """Get now whatever the first call would have to download."""


class Network:
    """One network or an ensemble of them, whose weights are laid out for the kernels."""

    def __init__(self, weights: Weights, bits: int | None = None) -> None:
        """`bits` chooses the kernel, by default that for the widest vectors which the CPU has."""
        self.native = quantize(members_of(weights), bits)
        self._word_classes = weights.sizes["word_classes"]
        self._span_vectors = span_vectors_of(weights)

    def start(
        self, vectors: Floats, lengths: NDArray[Any], settings: Settings, threads: int
    ) -> Callable[[], Arrays]:
        """Start to score one or more sentences, and return the function that finishes the job.

        That gives the arrays of `decoder.Scores`, and the logits of each of the `WORD_HEADS`. In
        between, all threads but this one go on with the work.
        """
        job = _network.Job(self.native, vectors, lengths.astype(np.int64), *settings[:3])
        join = sharing.start(job.work, min(threads - 1, len(vectors) // _THREAD_WORDS))

        def finish() -> Arrays:
            join()
            return name_heads(job.arrays, self._word_classes, self._span_vectors, settings)

        return finish


def span_vectors_of(weights: Weights) -> Floats | None:
    """The row of each supertag's nonterminal. The members of an ensemble share the first's."""
    if "span_vectors" not in (member := members_of(weights)[0]).arrays:
        return None
    return member.floats("span_vectors")[[parts[0] for parts in weights.sizes["parts"]]]


def name_heads(
    arrays: Arrays, word_classes: Sequence[int], span_vectors: Floats | None, settings: Settings
) -> Arrays:
    """Give each of the `WORD_HEADS` its columns of `words`, and the span scores the rest."""
    logits = arrays.pop("words")
    if span_vectors is not None and settings.span_weight:
        arrays["span_ends"] = logits[:, sum(word_classes) :]
        arrays["span_labels"] = SpanLabels(span_vectors, settings.span_weight)
    start = 0
    for name, size in zip(WORD_HEADS, word_classes, strict=True):
        arrays[name], start = logits[:, start : start + size], start + size
    return arrays


def members_of(weights: Weights) -> list[Weights]:
    """The networks of an ensemble are numbered, and a single one is not."""
    numbered = takewhile(lambda own: own.arrays, (weights.within(f"{n}.") for n in count()))
    return list(numbered) or [weights]


def has_rare_supertags(supertags: int, common: int) -> bool:
    """Whether stand-ins save any work."""
    return 0 < common < supertags - STAND_INS


def fits_kernels(weights: Weights) -> bool:
    """Whether the widths of the network are whole numbers of vectors."""
    member = members_of(weights)[0]
    arrays = member.arrays
    widths = [len(arrays["forwards.0.bias_hh_l0"]) // 4, arrays["words.weight"].shape[1]]
    widths.append(max(0, _pointer_size(member) - DISTANCES) // 2)
    return not any(width % _network.WIDTH_STEP for width in widths)


def quantize(members: Sequence[Weights], bits: int | None = None) -> _network.Network:
    bits = bits or _network.vector_bits()
    return _network.Network(
        [_matrices(member, bits) for member in members],
        max(0, _depth(members[0]) - 2),
        _pointer_size(members[0]),
        DISTANCES,
        bits,
    )


def _depth(member: Weights) -> int:
    return sum(name.endswith("bias_hh_l0") for name in member.arrays) // 2


def _pointer_size(member: Weights) -> int:
    """The features of one boundary head: what the projection gives beside the two others'."""
    return len(member.arrays["project.bias"]) // 2 - member.arrays["words.weight"].shape[1]


def _matrices(member: Weights, bits: int) -> Any:
    """In the order that kernels/network.hpp describes."""
    arrays = member.arrays

    def linear(name: str, suffix: str = "") -> Any:
        """A matrix in 8 bits goes to the kernels as it is, with its scales."""
        own = arrays[f"{name}.weight{suffix}"], arrays[f"{name}.bias{suffix}"]
        scales = member.row_scales(f"{name}.weight{suffix}")
        return own if scales is None else (*own, scales.ravel())

    def narrow(name: str) -> Any:
        if f"{name}.weight" not in arrays:
            return None
        matrix = member.floats(f"{name}.weight") * np.float32(NARROW_GAIN)
        return matrix, np.zeros(len(matrix), dtype=np.float32)

    layers = [
        (
            narrow(f"narrow_inputs.{layer}"),
            *(
                (linear(name, "_ih_l0"), narrow(f"{name}.narrow"), linear(name, "_hh_l0"))
                for name in (f"forwards.{layer}", f"backwards.{layer}")
            ),
        )
        for layer in range(_depth(member))
    ]
    attention = []
    if (by_distance := arrays.get("attention.by_distance")) is not None:
        attention = [linear(f"attention.{part}") for part in ("norm", "project", "output")]
        attention.append((by_distance, np.zeros(len(by_distance), dtype=np.float32)))
    # The vector of a supertag is its own plus those of its parts.
    parts = np.array(member.sizes["parts"], dtype=np.int64)
    bounds = np.arange(len(parts) + 1, dtype=np.int64) * parts.shape[1]
    shared = _network.sum_rows(member.floats("part_vectors"), parts.ravel(), bounds, None, bits)
    supertags = member.floats("supertags.weight") + shared, arrays["supertags.bias"]
    screen, common = None, int(arrays.get("stand_ins.common", [0])[0])
    if has_rare_supertags(len(parts), common):
        stand_ins = zip(supertags, ("stand_ins.weight", "stand_ins.bias"), strict=True)
        screen = [np.concatenate([own[:common], member.floats(name)]) for own, name in stand_ins]
    project = narrow("narrow_heads"), linear("project")
    return linear("norm"), layers, attention, project, (supertags, screen, common), linear("words")
