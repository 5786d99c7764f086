"""A unigram tokenizer that starts at once.

For XLM-RoBERTa's 250,000 pieces, `tokenizers` takes a second and 250 MB to build its search tree.
Only the pieces that occur in a word can matter to it, so here it gets just those of each batch.
"""

from __future__ import annotations

import json
from collections.abc import Collection
from typing import Any

import numpy as np
from tokenizers import Tokenizer
from tokenizers.models import Unigram

from .array_files import Arrays

_SEPARATOR = "\0"


def take_apart(tokenizer: str) -> Arrays:
    """The JSON as the array `tokenizer`. Its `pieces` and `scores` stand apart if they can."""
    parts = json.loads(tokenizer)
    model = parts["model"]
    if not _can_stand_apart(parts):
        return {"tokenizer": _bytes(tokenizer)}
    pieces, scores = zip(*model["vocab"], strict=True)
    # The marks are never looked for in a text, and keep their numbers in the post-processor.
    empty = {**model, "vocab": [model["vocab"][model["unk_id"]]], "unk_id": 0}
    return {
        "tokenizer": _bytes(json.dumps({**parts, "model": empty, "added_tokens": []})),
        "pieces": _bytes(_SEPARATOR.join(pieces)),
        "scores": np.array(scores, dtype=np.float64),
        # The score of an unknown character follows from the lowest one.
        "always": np.array([model["unk_id"], np.argmin(scores)], dtype=np.int64),
        "longest": np.array([max(map(len, pieces))], dtype=np.int64),
    }


def _can_stand_apart(parts: dict[str, Any]) -> bool:
    model = parts["model"]
    # Old files do not name their model's type.
    return (
        model.get("unk_id") is not None
        and not model.get("byte_fallback")
        and all(token["special"] for token in parts["added_tokens"])
        # That scheme looks at where a piece stood before the text was normalized.
        and '"prepend_scheme": "first"' not in json.dumps(parts["pre_tokenizer"])
        and not any(_SEPARATOR in piece for piece, _ in model["vocab"])
    )


def _bytes(text: str) -> Any:
    return np.frombuffer(text.encode(), dtype=np.uint8)


class Unigrams:
    """Takes what `take_apart` gave, and the tokenizer that is left."""

    def __init__(self, arrays: Arrays, tokenizer: Tokenizer) -> None:
        self._pieces = arrays["pieces"].tobytes().decode().split(_SEPARATOR)
        self._numbers = dict(zip(self._pieces, range(len(self._pieces)), strict=True))
        self._scores, self._always = arrays["scores"].copy(), arrays["always"].tolist()
        self._longest = int(arrays["longest"][0])
        self._normalizer, self._splitter = tokenizer.normalizer, tokenizer.pre_tokenizer

    def _split(self, text: str) -> list[str]:
        if self._normalizer:
            text = self._normalizer.normalize_str(text)
        if text and self._splitter:
            return [part for part, _ in self._splitter.pre_tokenize_str(text)]
        return [text] if text else []

    def encode(self, texts: Collection[str]) -> dict[str, list[int]]:
        """The ids of each text, without marks."""
        parts = {text: self._split(text) for text in texts}
        found = {
            self._numbers.get(part[start:end])
            for own in parts.values()
            for part in own
            for start in range(len(part))
            for end in range(start + 1, min(len(part), start + self._longest) + 1)
        }
        ids = sorted({*self._always, *(number for number in found if number is not None)})
        entries = zip((self._pieces[n] for n in ids), self._scores[ids].tolist(), strict=True)
        model = Unigram(list(entries), ids.index(self._always[0]), False)
        return {
            text: [ids[token.id] for part in own for token in model.tokenize(part)]
            for text, own in parts.items()
        }
