"""The torch module of `WordEmbed`, and its passes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import torch
from spacy.attrs import ORTH
from spacy.tokens import Doc
from thinc.api import Model, torch2xp, xp2torch
from thinc.types import Floats2d

from ...arrays import rows_of
from ...engine.words._keys import FeatureRows
from ...engine.words.features import form_and_shape, plain_word, spell_all
from ..devices import sum_rows
from .spelling import Spelling


class FeatureTable(torch.nn.Module):
    """A vector for each feature that training has seen twice. Row 0 is for an unknown form."""

    keys: torch.Tensor
    counts: torch.Tensor

    def __init__(self, rows: int, width: int, byte_width: int = 0) -> None:
        super().__init__()
        self.register_buffer("keys", torch.zeros(rows, dtype=torch.int64))
        self.register_buffer("counts", torch.zeros(rows, dtype=torch.int32))
        self.vectors = torch.nn.Parameter(torch.randn(rows, width).mul_(0.05))
        self.spelling = Spelling(byte_width, width) if byte_width else None

    def forward(
        self, rows: torch.Tensor, offsets: torch.Tensor, scale: torch.Tensor
    ) -> torch.Tensor:
        return sum_rows(self.vectors, rows, offsets, scale)

    def set_features(self, keys: Sequence[int], counts: Sequence[int]) -> None:
        self.keys.copy_(torch.tensor(keys))
        self.counts.copy_(torch.tensor(counts))


def forward(model: Model, docs: list[Doc], is_train: bool) -> tuple[list[Floats2d], Callable]:
    shim: Any = model.shims[0]
    table, cache = shim.module, shim.cache
    if "rows" not in cache:
        cache["rows"] = FeatureRows(table.keys.cpu().numpy())
    orths = np.concatenate([doc.to_array(ORTH) for doc in docs])
    distinct, inverse = np.unique(orths, return_inverse=True)
    strings, device = docs[0].vocab.strings, table.vectors.device
    plain = [plain_word(strings[orth]) for orth in distinct.tolist()]
    rows, bounds, scale = cache["rows"].find(map(form_and_shape, plain))
    offsets = bounds[:-1]
    if is_train:
        # Each use of a word drops features of its own.
        sizes = np.diff(bounds)
        uses = rows_of(inverse, sizes)
        rows, scale, offsets = rows[uses], scale[uses], sizes[inverse].cumsum() - sizes[inverse]
        # Rare forms are hidden most often, so that the unknown form learns to stand for them.
        rate = model.attrs["word_dropout"]
        hidden = rate + (1 - rate) / (1 + table.counts.cpu().numpy()[rows[offsets]])
        rows[offsets[np.random.random(len(offsets)) < hidden]] = 0
        scale *= (np.random.random(len(scale)) >= rate) / np.float32(1 - rate)
        scale[offsets] = 1
    inputs = [torch.from_numpy(a).to(device) for a in (rows, offsets, scale)]
    with torch.set_grad_enabled(is_train):
        output = table(*inputs)
        if table.spelling is not None:
            kept = {} if is_train else cache
            if "responses" not in kept:
                kept["responses"] = table.spelling.responses()
            words = torch.from_numpy(spell_all(plain)).to(device)
            spelled = table.spelling(words, kept["responses"])
            if is_train:
                spelled = spelled.index_select(0, torch.from_numpy(inverse).to(device))
            output = output + spelled
    vectors = torch2xp(output, ops=model.ops)
    if not is_train:
        vectors = vectors[model.ops.xp.asarray(inverse)]
    ends = np.cumsum([len(doc) for doc in docs]).tolist()

    def backprop(d_vectors: list[Floats2d]) -> list[Doc]:
        output.backward(xp2torch(model.ops.xp.concatenate(d_vectors), device=output.device))
        return []

    return [vectors[end - len(doc) : end] for doc, end in zip(docs, ends, strict=True)], backprop  # type: ignore[misc]
