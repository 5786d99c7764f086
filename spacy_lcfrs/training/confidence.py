"""Fits the confidence of phrases, on trees that the model was not trained on, and measures it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from spacy.language import Language
from spacy.training import Example

from ..confidence import Estimator, Evidence
from ..confidence._evidence import FEATURES, MAIN
from ..doc.constituent import plain_trees
from ..evaluation.brackets import brackets, counted_words
from ..evaluation.parameters import STANDARD
from ..tree import Tree

Array = NDArray[Any]

#: The precisions of the Gaussian priors: of the main features and the bias, of the other features,
#: and of the labels.
_LOOSE, _TIGHT, _OF_LABELS = 1.0, 30.0, 8.0
#: Their means are 0, but for the first feature and the bias, so that a few phrases suffice.
_FIRST_WEIGHT, _BIAS = -2.5, 1.3
_ITERATIONS = 50
#: To measure, runs of so many sentences are dealt out to so many parts.
_RUN, _PARTS = 20, 5
_BINS = 10


class Judged(NamedTuple):
    """The evidence for some phrases, whether each is right, and the number of its sentence."""

    evidence: Evidence
    is_right: Array
    sentences: Array

    def rows(self, chosen: Array) -> Judged:
        return Judged(self.evidence.rows(chosen), self.is_right[chosen], self.sentences[chosen])


def judge(nlp: Language, supertagger: Any, examples: Sequence[Example]) -> Judged:
    """Parse examples that have the gold tokens and sentences, and compare the phrases."""
    batches: list[Evidence] = []
    kept, supertagger.confidence = supertagger.confidence, batches.append
    try:
        docs = list(nlp.pipe(example.predicted.copy() for example in examples))
    finally:
        supertagger.confidence = kept
    gold = (tree for example in examples for tree, _ in plain_trees(example.reference))
    found = (tree for doc in docs for tree, _ in plain_trees(doc))
    verdicts = [verdicts_of(*pair) for pair in zip(gold, found, strict=True)]
    sentences = np.repeat(np.arange(len(verdicts)), [len(own) for own in verdicts])
    flat = np.array([-1 if v is None else v for own in verdicts for v in own], dtype=np.int8)
    return Judged(_joined(batches), flat > 0, sentences).rows(flat >= 0)


def verdicts_of(gold: Tree, predicted: Tree) -> list[bool | None]:
    """Whether each predicted phrase is right, as scores count it. None where it does not count."""
    wanted, found = brackets(gold, predicted, counted_words(gold, predicted, STANDARD), STANDARD)
    known = {id(phrase): key in wanted for key, same in found.items() for phrase in same}
    return [known.get(id(phrase)) for phrase in predicted.walk()]


def _joined(batches: Iterable[Evidence]) -> Evidence:
    features, labels, names, has_boundaries = zip(*batches, strict=True)
    return Evidence(np.concatenate(features), np.concatenate(labels), names[0], has_boundaries[0])


def fit(judged: Judged) -> Estimator:
    """Logistic regression, by Newton's method with a limit on each step."""
    evidence = judged.evidence
    seen = np.unique(evidence.labels)
    columns = evidence.features, evidence.labels[:, None] == seen, np.ones(len(evidence.labels))
    inputs = np.column_stack(columns)
    precisions = np.array([*[_TIGHT] * FEATURES, *[_OF_LABELS] * len(seen), _LOOSE])
    precisions[MAIN] = _LOOSE
    means = np.zeros(len(precisions))
    means[[0, -1]] = _FIRST_WEIGHT, _BIAS
    weights = means.copy()
    for _ in range(_ITERATIONS):
        chances = (1 + np.tanh(inputs @ weights / 2)) / 2
        slope = inputs.T @ (chances - judged.is_right) + precisions * (weights - means)
        curvature = (inputs.T * (chances * (1 - chances))) @ inputs + np.diag(precisions)
        step = np.linalg.solve(curvature, slope)
        # A whole step can overshoot where the start is far off, as for an untrained model.
        weights -= step / max(1, np.abs(inputs @ step).max(initial=0) / 2)
        if np.abs(step).max() < 1e-4:
            break
    *values, bias = weights.round(4).tolist()
    labels = {evidence.names[n] or "": own for n, own in zip(seen, values[FEATURES:], strict=True)}
    return Estimator(values[:FEATURES], bias, labels, evidence.has_boundaries)


def held_out(judged: Judged) -> Array:
    """The confidence of each phrase, fitted on the four fifths of the sentences that lack it."""
    values, parts = np.zeros(len(judged.is_right)), judged.sentences // _RUN % _PARTS
    for part in np.unique(parts):
        values[parts == part] = fit(judged.rows(parts != part))(judged.evidence.rows(parts == part))
    return values


def auroc(values: Array, is_right: Array) -> float:
    """The chance that a right phrase has a higher value than a wrong one. A tie counts half.

    >>> auroc(np.array([0.2, 0.6, 0.6, 0.9]), np.array([False, False, True, True]))
    0.875
    """
    wrong, right = np.sort(values[~is_right]), values[is_right]
    below = wrong.searchsorted(right, "left").sum() + wrong.searchsorted(right, "right").sum()
    return float(below / max(2 * len(wrong) * len(right), 1))


def calibration_error(values: Array, is_right: Array) -> float:
    """The mean distance between confidence and precision, over ten bins of equal size.

    >>> round(calibration_error(np.full(20, 0.8), np.arange(20) % 2 == 0), 3)
    0.3
    """
    errors = (values - is_right)[values.argsort(kind="stable")]
    cuts = np.arange(_BINS + 1) * len(values) // _BINS
    return float(sum(abs(errors[a:b].sum()) for a, b in pairwise(cuts)) / max(len(values), 1))
