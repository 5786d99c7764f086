"""The torch network: a BiLSTM over word vectors, its attention, and the heads that read it."""

from __future__ import annotations

from typing import NamedTuple

import torch
from torch import Tensor, nn

from ..engine.network import DISTANCES, has_rare_supertags
from .attention import Attention
from .devices import sum_rows
from .dropout import dropout
from .layers.factors import NarrowLSTM, narrow_layer
from .layers.rare_supertags import StandIns
from .layers.span_scores import span_vectors
from .padding import Block


class Features(NamedTuple):
    """What each word offers to the heads."""

    supertag: Tensor
    word: Tensor
    #: A query, a key and a score for each distance, for the first and for the last word.
    first: Tensor
    last: Tensor


class Network(nn.Module):
    """Scores supertags, their boundaries, parts of speech, chains and functions."""

    parts: Tensor

    def __init__(
        self,
        *,
        inputs: int,
        width: int,
        depth: int,
        head_width: int,
        pointer_width: int,
        parts: list[list[int]],
        word_classes: list[int],
        attention_heads: int = 0,
        look_back: bool = False,
        span_width: int = 0,
        input_rank: int = 0,
        state_rank: int = 0,
        head_rank: int = 0,
        common_supertags: int = 0,
    ) -> None:
        super().__init__()
        self.norm = nn.LayerNorm(inputs)
        sizes = [inputs] + [2 * width] * depth
        # The words' vectors are narrow as they are.
        ranks = [0] + [input_rank] * (depth - 1)
        self.narrow_inputs = nn.ModuleList(map(narrow_layer, sizes, ranks))
        read = [rank or size for size, rank in zip(sizes, ranks, strict=False)]
        # Each direction is an LSTM of its own over padded input: torch's bidirectional one
        # needs packed sentences to keep the padding out, and is slow on a CPU with them.
        self.forwards = nn.ModuleList(_lstm(size, width, state_rank) for size in read)
        self.backwards = nn.ModuleList(_lstm(size, width, state_rank) for size in read)
        self.attention = Attention(sizes[-1], attention_heads) if attention_heads else None
        #: The layer that it follows: the last but one, or the only one.
        self.attention_layer = max(0, depth - 2)
        self.width, self.pointer_width, self.look_back = width, pointer_width, look_back
        pointer = 2 * pointer_width + DISTANCES if pointer_width else 0
        self.feature_sizes = [head_width, head_width, pointer, pointer]
        outputs = sizes[-1] * (1 + look_back)
        self.narrow_heads = narrow_layer(outputs, head_rank)
        self.project = nn.Linear(head_rank or outputs, sum(self.feature_sizes))
        self.register_buffer("parts", torch.tensor(parts), persistent=False)
        self.part_vectors = nn.Parameter(torch.zeros(int(self.parts.max()) + 1, head_width))
        self.supertags = nn.Linear(head_width, len(parts))
        self.word_classes, self.span_width = word_classes, span_width
        # Its last columns are what a word adds to the spans that it starts and ends.
        self.words = nn.Linear(head_width, sum(word_classes) + 2 * span_width)
        self.span_vectors = span_vectors(len(self.part_vectors), span_width) if span_width else None
        self.stand_ins = StandIns(head_width, common_supertags) if common_supertags else None
        #: Whether there are enough supertags for the stand-ins to have a use.
        self.screens = has_rare_supertags(len(parts), common_supertags)

    def encode(self, vectors: Tensor, block: Block, drop: float = 0.0) -> Tensor:
        """(N, inputs) to what the heads read. Layers after the first add to their input."""
        states = block.pad(self.norm(vectors))
        for layer, (ahead, back) in enumerate(zip(self.forwards, self.backwards, strict=True)):
            given = self.narrow_inputs[layer](dropout(states, drop))
            new = torch.cat([ahead(given)[0], block.reverse(back(block.reverse(given))[0])], dim=2)
            states = states + new if layer else new
            if self.attention is not None and layer == self.attention_layer:
                states = states + self.attention(states, block, drop / 2)
        states = dropout(states, drop)
        if self.look_back:
            # A rule splits its phrase just before its word, so both sides of that place count.
            before = torch.cat([torch.zeros_like(states[:1]), states[:-1]])
            states = torch.cat([states, before], dim=2)
        return block.unpad(states)

    def features(self, states: Tensor) -> Features:
        """One product serves all the heads."""
        features = self.project(self.narrow_heads(states))
        supertag, word, *others = features.split(self.feature_sizes, dim=1)
        return Features(supertag.relu(), word.relu(), *others)

    def supertag_weights(self) -> Tensor:
        """The vector of a supertag is its own plus those of its parts."""
        shared = sum_rows(self.part_vectors, self.parts)
        return self.supertags.weight + shared


def _lstm(inputs: int, width: int, rank: int) -> nn.Module:
    lstm = NarrowLSTM(inputs, width, rank) if rank else nn.LSTM(inputs, width)
    with torch.no_grad():
        # An open forget gate lets the gradient reach far from the first step on.
        lstm.get_parameter("bias_hh_l0")[width : 2 * width] += 1
    return lstm
