"""The relations of a model that learned from dependencies, and their probabilities."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..treebank.dependencies.shape import HEAD, HEAD_OF, LABELS, phrase_label

Array = NDArray[Any]
_Classes = Sequence[tuple[str | None, ...]]
_TINY = 1e-9


class WordScores(NamedTuple):
    """Log-probabilities for each of N words."""

    #: (N, R) It has this relation and dependents, and it has this relation and none.
    as_head: Array
    as_leaf: Array
    #: (N, L) The label of its phrase, by its part of speech.
    labels: Array
    #: (N, R) The relation of the phrase that its rule restores.
    of_rule: Array


class Relations:
    """The names of the relations as functions, and the classes that stand for each."""

    def __init__(self, tags: Sequence[str], of_words: _Classes, of_phrases: _Classes) -> None:
        functions = [own[-1] or "" for own in of_words]
        bare = dict.fromkeys(function.removeprefix(HEAD_OF) for function in functions)
        self.names = [name for name in bare if name not in (HEAD, "")]
        #: Most treebanks keep one relation for the root.
        self.root = next((n for n, name in enumerate(self.names) if name.lower() == "root"), None)
        self._as_head = _indicator(functions, [HEAD_OF + name for name in self.names])
        # A head whose gold word was cut into tokens has taught no relation.
        self._as_head += _indicator(functions, [HEAD]) / len(self.names)
        self._as_leaf = _indicator(functions, self.names)
        self._labels = _indicator([phrase_label(tag) for tag in tags], LABELS)
        self._of_rule = _indicator([own[0] if own else "" for own in of_phrases], self.names)

    @classmethod
    def of(cls, tags: Sequence[str], of_words: _Classes, of_phrases: _Classes) -> Relations | None:
        """None unless these classes of words and of phrases were learned from dependencies.

        A few trees of another treebank may have that shape by chance.
        """
        functions = [own[-1] or "" for own in of_words]
        marked = {function.lower() for function in functions if function.startswith(HEAD_OF)}
        if f"{HEAD_OF}root" in marked or (marked and all(functions)):
            return cls(tags, of_words, of_phrases)
        return None

    def scores(self, tags: Array, word_functions: Array, phrase_functions: Array) -> WordScores:
        """From the logits of these heads."""
        of_words = _softmax(word_functions)
        return WordScores(
            _log_sums(of_words, self._as_head),
            _log_sums(of_words, self._as_leaf),
            _log_sums(_softmax(tags), self._labels),
            _log_sums(_softmax(phrase_functions), self._of_rule),
        )


def _indicator(classes: Sequence[str | None], names: Sequence[str]) -> Array:
    return np.array([[own == name for name in names] for own in classes], dtype=np.float64)


def _softmax(logits: Array) -> Array:
    powers = np.exp(logits - logits.max(axis=1, keepdims=True), dtype=np.float64)
    return powers / powers.sum(axis=1, keepdims=True)


def _log_sums(probabilities: Array, groups: Array) -> Array:
    return np.log(probabilities @ groups + _TINY)
