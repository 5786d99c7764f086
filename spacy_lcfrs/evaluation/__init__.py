"""Bracket scores and parameter files."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike

from ..tree import Tree
from .parameters import STANDARD
from .scores import Evaluation, pairs

__all__ = ["evaluate"]


def evaluate(
    gold: Iterable[Tree], predicted: Iterable[Tree], params: str | PathLike[str] | None = None
) -> dict[str, float]:
    evaluation = Evaluation(STANDARD)
    for pair in pairs(gold, predicted, evaluation.params):
        evaluation.add(*pair)
    return evaluation.scores()
