"""The thinc model of the supertagger: any `tok2vec`, then the network.

It is built, loaded and saved without torch, which only its passes need.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from numpy.typing import NDArray
from spacy.tokens import Doc
from thinc.api import Model
from thinc.types import Floats2d

from ..engine.network import Settings
from .shim import TorchShim
from .torch_check import NOT_IN_ENGINE, require_torch


class Batch(NamedTuple):
    """The model's input. With `targets` its output is the loss, else as `Network.start`."""

    docs: list[Doc]
    #: The index of each word among the tokens of all the Docs, sentence after sentence.
    words: NDArray[Any]
    lengths: NDArray[Any]
    targets: NDArray[Any] | None = None
    settings: Settings | None = None


def build_supertagger(
    tok2vec: Model[list[Doc], list[Floats2d]],
    width: int = 192,
    depth: int = 3,
    head_width: int = 192,
    pointer_width: int = 64,
    rate_factor: float = 1.0,
    bfloat16: bool = True,
    attention_heads: int = 0,
    look_back: bool = False,
    members: int = 1,
    int8: bool = False,
    span_width: int = 0,
    input_rank: int = 0,
    state_rank: int = 0,
    head_rank: int = 0,
    common_supertags: int = 0,
) -> Model[Batch, Any]:
    """A BiLSTM of `depth` layers and `width` states in each direction, and the heads.

    A `pointer_width` of 0 leaves the boundary heads out. `attention_heads` puts self-attention
    before the last layer. With `look_back` the heads also read the state of the word before.
    There are `members` such networks, each over its own slice of the `tok2vec`'s output.
    All this learns at `rate_factor` times the optimizer's rate, for a pretrained `tok2vec`.
    With `bfloat16`, training multiplies in that precision on a CPU that has instructions for it.
    With `int8`, it multiplies in 8 bits on the other CPUs that have an int8 kernel.
    With a `span_width`, a hidden layer of that size scores each nonterminal over its whole span.
    A rank narrows to that many numbers what the later layers read of the layer before, what an
    LSTM reads of its state, or what the heads read. With `common_supertags`, most words get
    scores only for that many.
    """
    savings = {
        "input_rank": input_rank,
        "state_rank": state_rank,
        "head_rank": head_rank,
        "common_supertags": common_supertags,
    }
    for name, size in savings.items():
        if size < 0 or size % 16:
            raise ValueError(f"{name} must be 0 or a positive multiple of 16, not {size}.")
    if common_supertags and members > 1:
        raise ValueError("common_supertags needs a single network: set members to 1.")
    if span_width < 0 or span_width % 8:
        raise ValueError(f"span_width must be 0 or a positive multiple of 8, not {span_width}.")
    make = partial(
        _make_networks,
        members,
        width=width,
        depth=depth,
        head_width=head_width,
        pointer_width=pointer_width,
        attention_heads=attention_heads,
        look_back=look_back,
        span_width=span_width,
        **savings,
    )
    return Model(
        "lcfrs_supertagger",
        _forward,
        init=_init,
        layers=[tok2vec],
        refs={"tok2vec": tok2vec},
        attrs={"dropout_rate": 0.0, "bfloat16": bfloat16, "int8": int8},
        shims=[TorchShim(make, rate_factor)],
    )


def _init(model: Model, X: Any = None, Y: Any = None) -> None:
    """`X` is a few Docs, and `Y` the sizes of the heads."""
    tok2vec = model.get_ref("tok2vec")
    tok2vec.initialize(X=X)
    # Not every tok2vec declares its width, but each shows it.
    shim: Any = model.shims[0]
    shim.build(inputs=int(tok2vec.predict(X)[0].shape[1]), **Y)


def _make_networks(members: int, **sizes: Any) -> Any:
    from .ensemble import make_networks

    return make_networks(members, **sizes)


def _forward(model: Model, batch: Batch, is_train: bool) -> tuple[Any, Callable]:
    require_torch(NOT_IN_ENGINE)
    from .passes import forward

    return forward(model, batch, is_train)
