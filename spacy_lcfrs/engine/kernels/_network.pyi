from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float32]
_Pair = tuple[NDArray[np.float32], NDArray[np.float32]]
# Weights and a bias, or 8-bit weights, a bias and a scale for each row. The kernels take those
# that `round_weights` gave as they are, and round others again.
_Matrix = _Pair | tuple[NDArray[np.int8], _Floats, _Floats]
# With the gain and the shift of its inputs.
_Smoothed = tuple[_Matrix, _Floats, _Floats]
# A narrow matrix or None comes before the matrices that read it.
_Lstm = tuple[_Matrix, _Matrix | None, _Matrix]
_Layer = tuple[_Matrix | None, _Lstm, _Lstm]
_Projection = tuple[_Matrix | None, _Matrix]
# All supertags, the common ones with the stand-ins, and the number of the common ones.
_Supertags = tuple[_Matrix, _Matrix | None, int]
# The norm, the layers, the attention, the projection, and the heads for supertags and for words.
_Member = tuple[_Pair, Sequence[_Layer], Sequence[_Matrix], _Projection, _Supertags, _Matrix]

WIDTH_STEP: int
#: What names the kernel in plain C++, which every processor can run.
PLAIN_BITS: int
#: A word gets scores for the rare supertags if a stand-in is within this share of the margin.
STAND_IN_MARGIN: float

def vector_bits() -> int:
    """The widest vectors that this CPU can use: 512, 256, 128 on ARM, or `PLAIN_BITS`."""

def sum_rows(
    table: NDArray[np.float32],
    rows: NDArray[np.int64],
    bounds: NDArray[np.int64],
    scales: NDArray[np.float32] | None,
    bits: int,
) -> NDArray[np.float32]:
    """For each two neighbours in `bounds`, the sum of the scaled `rows` between them, in order."""

def round_weights(weights: _Floats, bits: int) -> tuple[NDArray[np.int8], _Floats]:
    """The bytes and the row scales to which every kernel rounds these weights."""

class Product:
    """A linear layer whose weights, a row for each output, are rounded once."""

    outputs: int
    inputs: int
    def __init__(self, weights: _Floats, bias: _Floats | None, bits: int) -> None: ...
    def apply(self, inputs: _Floats, out: _Floats, seed: int) -> None:
        """Fill `out`, without the GIL. A `seed` other than 0 rounds the inputs at random."""

def recur(weights: _Floats, gates: _Floats, cells: _Floats, states: _Floats, bits: int) -> None:
    """Run an LSTM: fill `cells` and `states`, and turn the words' `gates` into their values."""

def recur_back(
    weights: _Floats,
    gates: _Floats,
    cells: _Floats,
    d_states: _Floats,
    d_gates: _Floats,
    seed: int,
    bits: int,
) -> None:
    """Fill `d_gates` with the gradient of the `gates` that `recur` was given."""

class Network:
    """Takes its matrices in the order that network.hpp describes."""

    def __init__(
        self,
        members: list[_Member],
        attention_layer: int,
        pointer_size: int,
        distances: int,
        bits: int,
    ) -> None: ...

class Job:
    """A batch of sentences. `arrays` is filled once every call of `work` has returned."""

    arrays: dict[str, NDArray[Any]]
    def __init__(
        self,
        network: Network,
        vectors: NDArray[np.float32],
        lengths: NDArray[np.int64],
        k: int,
        margin: float,
        boundary_weight: float,
    ) -> None: ...
    def work(self) -> bool:
        """Score some sentences, without the GIL, and say whether any may be left."""

class Bert:
    """The layers of an encoder, as network.hpp describes them."""

    inputs: int
    outputs: int
    def __init__(
        self,
        norm: _Pair,
        widen: _Pair | None,
        layers: list[tuple[_Smoothed, _Smoothed, _Smoothed, _Smoothed, _Pair, _Pair]],
        shares: _Floats,
        heads: int,
        epsilon: float,
        bits: int,
    ) -> None: ...
    def encode(
        self,
        embedded: _Floats,
        lengths: NDArray[np.int64],
        starts: NDArray[np.int64],
        sizes: NDArray[np.int64],
    ) -> _Floats:
        """A vector for each word of some windows, computed without the GIL."""
