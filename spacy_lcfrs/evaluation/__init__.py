"""Bracket scores and parameter files."""

from __future__ import annotations

from os import PathLike

from .inputs import Trees, as_trees
from .parameters import STANDARD
from .prm import read_parameters
from .scores import Evaluation, pairs, score

__all__ = ["Evaluation", "evaluate"]


def evaluate(
    gold: Trees, predicted: Trees, params: str | PathLike[str] | None = None
) -> dict[str, float]:
    """Score predicted trees against gold trees of the same sentences, in the same order.

    Each side is a `Tree`, a `Constituent`, the path of a treebank, or many of these. `params`
    names a `.prm` file to use instead of the standard settings. The first difference in
    sentences or words raises a `ValueError`.

    >>> from spacy_lcfrs.tree import Tree, Word
    >>> look, it, up = Word(0, "Look", "VB"), Word(1, "it", "PRP"), Word(2, "up", "RP")
    >>> gold = Tree("ROOT", [Tree("S", [Tree("VP", [look, up]), it])])
    >>> scores = evaluate(gold, Tree("ROOT", [Tree("S", [look, it, up])]))
    >>> scores["cons_p"], scores["cons_r"], scores["disc_f"]
    (1.0, 0.5, 0.0)
    """
    settings = STANDARD if params is None else read_parameters(params)
    return score(pairs(as_trees(gold), as_trees(predicted), settings), settings)
