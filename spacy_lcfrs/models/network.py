"""The torch network: a BiLSTM over word vectors, and the heads that read it."""

from __future__ import annotations

from typing import NamedTuple

import torch
from torch import Tensor, nn

from .padding import Block

#: The heads that classify single words, beside the supertags.
WORD_HEADS = ("tags", "chains", "word_functions", "phrase_functions")
#: A boundary head tells this many distances apart; the last stands for all longer ones.
DISTANCES = 16


def dropout(values: Tensor, rate: float) -> Tensor:
    """Dropout from random bytes, which a CPU draws ten times as fast as torch's own mask."""
    threshold = round(rate * 256)
    if not threshold:
        return values
    count = values.numel()
    noise = torch.empty(-(-count // 8), dtype=torch.int64, device=values.device)
    keep = noise.random_(-(2**63), None).view(torch.uint8)[:count] >= threshold
    return values * keep.view(values.shape).to(values.dtype).mul_(256 / (256 - threshold))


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
    ) -> None:
        super().__init__()
        self.norm = nn.LayerNorm(inputs)
        sizes = [inputs] + [2 * width] * depth
        # Each direction is an LSTM of its own over padded input: torch's bidirectional one
        # needs packed sentences to keep the padding out, and is slow on a CPU with them.
        self.forwards = nn.ModuleList(_lstm(size, width) for size in sizes[:-1])
        self.backwards = nn.ModuleList(_lstm(size, width) for size in sizes[:-1])
        self.pointer_width = pointer_width
        pointer = 2 * pointer_width + DISTANCES if pointer_width else 0
        self.feature_sizes = [head_width, head_width, pointer, pointer]
        self.project = nn.Linear(sizes[-1], sum(self.feature_sizes))
        self.register_buffer("parts", torch.tensor(parts), persistent=False)
        self.part_vectors = nn.Parameter(torch.zeros(int(self.parts.max()) + 1, head_width))
        self.supertags = nn.Linear(head_width, len(parts))
        self.word_classes = word_classes
        self.words = nn.Linear(head_width, sum(word_classes))

    def encode(self, vectors: Tensor, block: Block, drop: float = 0.0) -> Tensor:
        """(N, inputs) to (N, 2 * width). Layers after the first add to their input."""
        states = block.pad(self.norm(vectors))
        for layer, (ahead, back) in enumerate(zip(self.forwards, self.backwards, strict=True)):
            given = dropout(states, drop)
            new = torch.cat([ahead(given)[0], block.reverse(back(block.reverse(given))[0])], dim=2)
            states = states + new if layer else new
        return dropout(block.unpad(states), drop)

    def features(self, states: Tensor) -> Features:
        """One product serves all the heads."""
        supertag, word, *others = self.project(states).split(self.feature_sizes, dim=1)
        return Features(supertag.relu(), word.relu(), *others)

    def supertag_weights(self) -> Tensor:
        """The vector of a supertag is its own plus those of its parts."""
        shared = nn.functional.embedding_bag(self.parts, self.part_vectors, mode="sum")
        return self.supertags.weight + shared


def _lstm(inputs: int, width: int) -> nn.LSTM:
    lstm = nn.LSTM(inputs, width)
    with torch.no_grad():
        # An open forget gate lets the gradient reach far from the first step on.
        lstm.get_parameter("bias_hh_l0")[width : 2 * width] += 1
    return lstm


def point(features: Tensor, block: Block, *, ahead: bool) -> Tensor:
    """(N, T) The logits with which each word points at itself, and ahead or back."""
    width = (features.shape[1] - DISTANCES) // 2
    queries, keys, by_distance = features.split([width, width, DISTANCES], dim=1)
    pairs = torch.bmm(block.pad(queries).transpose(0, 1), block.pad(keys).permute(1, 2, 0))
    columns = torch.arange(block.shape[0], device=features.device)
    distance = (columns - block.position[:, None]) * (1 if ahead else -1)
    logits = block.unpad(pairs.transpose(0, 1)) * width**-0.5
    logits = logits + by_distance.gather(1, distance.clamp(0, DISTANCES - 1))
    return logits.masked_fill((distance < 0) | (columns >= block.length[:, None]), -torch.inf)
