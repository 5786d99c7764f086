"""Has a masked language model say whether a sentence with a moved phrase is good English."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any

import torch

from spacy_lcfrs.models.int8.products import Int8Mode, can_multiply
from spacy_lcfrs.models.pretrained.loading import explaining_failure

from ..examples.moved import Moved, Question

#: The word at the seam must be so likely, and so many times as likely as without its noun.
_LIKELY, _OVER_RIVAL = 0.2, 3.0
_BATCH = 32
_SPACE_BEFORE_CLOSING = re.compile(r" (?=[.,;:!?%)]|n't|'(s|re|ve|ll|d|m)\b)")


class Judge:
    """A sentence is good if the model can guess the word at the seam that the move left."""

    def __init__(self, name: str) -> None:
        from transformers import AutoModelForMaskedLM, AutoTokenizer

        with explaining_failure(name):
            self._tokenizer = AutoTokenizer.from_pretrained(name)
            self._model = AutoModelForMaskedLM.from_pretrained(name).eval()

    def good(self, moved: Sequence[Moved]) -> list[Moved]:
        seams = self.chances([one.seam for one in moved])
        likely = [
            (one, p) for one, p in zip(moved, seams, strict=True) if p is None or p >= _LIKELY
        ]
        rivals = self.chances([one.rival for one, _ in likely])
        return [
            one
            for (one, own), rival in zip(likely, rivals, strict=True)
            if own is None or rival is None or own >= _OVER_RIVAL * rival
        ]

    def chances(self, questions: Sequence[Question | None]) -> list[float | None]:
        """The probability of the first piece of each word that is asked for."""
        asked = sorted((len(q.words), n, q) for n, q in enumerate(questions) if q is not None)
        found: list[float | None] = [None] * len(questions)
        for start in range(0, len(asked), _BATCH):
            batch = asked[start : start + _BATCH]
            for (_, n, _), chance in zip(batch, self._guess([q for *_, q in batch]), strict=True):
                found[n] = chance
        return found

    def _guess(self, questions: list[Question]) -> list[float]:
        texts = [_text(question.words) for question in questions]
        inputs = self._tokenizer(texts, padding=True, truncation=True, return_tensors="pt")
        ends = (len(_text(q.words[: q.at + 1])) - len(q.words[q.at]) for q in questions)
        rows = torch.arange(len(questions))
        places = torch.tensor([inputs.char_to_token(n, end) or 0 for n, end in enumerate(ends)])
        answers = inputs["input_ids"][rows, places]
        inputs["input_ids"][rows, places] = self._tokenizer.mask_token_id

        def only_masked(layer: Any, given: tuple[torch.Tensor]) -> torch.Tensor:
            return given[0][rows, places]

        last = self._model.get_output_embeddings()
        quick = Int8Mode() if can_multiply(torch.device("cpu")) else nullcontext()
        with torch.no_grad(), quick, last.register_forward_pre_hook(only_masked):
            return self._model(**inputs).logits.softmax(1)[rows, answers].tolist()


def _text(words: Sequence[str]) -> str:
    return _SPACE_BEFORE_CLOSING.sub("", " ".join(words))
