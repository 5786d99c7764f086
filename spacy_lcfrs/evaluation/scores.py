"""Bracket scores, summed over a corpus."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import TypeVar

from ..errors import InputError
from ..tree import ROOT, Tree, Word
from ..treebank.formats.escapes import without_backslashes
from .attachment import Attachment
from .brackets import Brackets, WordPairs, brackets, counted_words
from .parameters import STANDARD, Parameters

Key = TypeVar("Key", bound=Hashable)
#: A gold tree and its predicted tree, which is `None` where the parser failed.
Pair = tuple[Tree, Tree | None]


@dataclass(slots=True)
class Counts:
    """How many brackets the gold trees have, the predicted ones have, and both have."""

    gold: int = 0
    found: int = 0
    correct: int = 0

    def add(self, other: Counts) -> None:
        self.gold += other.gold
        self.found += other.found
        self.correct += other.correct

    @property
    def precision(self) -> float:
        return _share(self.correct, self.found)

    @property
    def recall(self) -> float:
        return _share(self.correct, self.gold)

    @property
    def f1(self) -> float:
        return _share(2 * self.correct, self.gold + self.found)


class Evaluation:
    """Takes pairs of trees one at a time, and gives the scores of all so far."""

    def __init__(self, params: Parameters = STANDARD) -> None:
        self.params = params
        self.sentences = 0
        self.attachment = Attachment()
        self._compared = self._exact = 0
        self._words = self._right_tags = 0
        self._functions = self._right_functions = 0
        self._gold_has_functions = self._predicts_functions = False
        self._counts: dict[tuple[str, int], Counts] = defaultdict(Counts)

    def add(self, gold: Tree, predicted: Tree) -> None:
        """Count one sentence. Raises `InputError`, and counts nothing, if the words differ."""
        if difference := first_difference(gold.words, predicted.words, self.params):
            raise InputError(f"{sentence_name(self.sentences + 1, gold)}: {difference}")
        self.add_pair(gold, predicted)

    def add_pair(self, gold: Tree, predicted: Tree | None) -> None:
        """Count a sentence whose words are known to agree, or on which the parser failed."""
        params, is_parsed = self.params, predicted is not None
        self.attachment.add(gold, predicted)
        if predicted is None:
            predicted = Tree(ROOT, [Word(word.index, word.text, "") for word in gold.words])
        self.sentences += 1
        self._gold_has_functions = self._gold_has_functions or _has_functions(gold)
        self._predicts_functions = self._predicts_functions or _has_functions(predicted)
        words = counted_words(gold, predicted, params)
        self._add_words(words)
        wanted, found = brackets(gold, predicted, words, params)
        if wanted or found or not params.disc_only:
            self._add_brackets(wanted, found, is_parsed)

    def _add_brackets(self, wanted: Brackets, found: Brackets, is_parsed: bool) -> None:
        exact = is_parsed and wanted.keys() == found.keys()
        for bracket, phrases in found.items():
            self._counts[bracket.label, bracket.fan_out].found += len(phrases)
        for bracket, phrases in wanted.items():
            others = found.get(bracket, [])
            counts = self._counts[bracket.label, bracket.fan_out]
            counts.gold += len(phrases)
            counts.correct += min(len(phrases), len(others))
            exact = exact and len(phrases) == len(others)
            self._add_phrase_functions(phrases, others)
        self._compared += 1
        self._exact += exact

    def _add_words(self, words: WordPairs) -> None:
        same = self.params.equal_labels.get
        self._words += len(words)
        for word, other in words:
            self._right_tags += same(word.tag, word.tag) == same(other.tag, other.tag)
            self._add_function(word.function, other.function)

    def _add_phrase_functions(self, wanted: list[Tree], found: list[Tree]) -> None:
        if len(wanted) == len(found) == 1:
            self._add_function(wanted[0].function, found[0].function)
        elif found:
            # Equal brackets are paired so that as many functions as possible agree.
            both = Counter(p.function for p in wanted) & Counter(p.function for p in found)
            self._functions += min(len(wanted), len(found)) - both[None]
            self._right_functions += both.total() - both[None]

    def _add_function(self, wanted: str | None, found: str | None) -> None:
        # Most Penn nodes have no function: agreeing on that would hide every error.
        if wanted or found:
            self._functions += 1
            self._right_functions += wanted == found

    def counts(self, key: Callable[[str, int], Key]) -> dict[Key, Counts]:
        """The bracket counts, grouped by a function of label and fan-out."""
        groups: dict[Key, Counts] = defaultdict(Counts)
        for (label, fan_out), counts in self._counts.items():
            groups[key(label, fan_out)].add(counts)
        return groups

    def total(self, min_fan_out: int = 1) -> Counts:
        """The counts of all brackets with at least so many blocks."""
        return self.counts(lambda _, fan_out: fan_out >= min_fan_out)[True]

    def scores(self) -> dict[str, float]:
        """The scores as fractions. `func_acc` is there if both sides have functions.

        The attachment scores are there if the gold trees are dependency trees.
        """
        scores = {}
        for name, counts in ("cons", self.total()), ("disc", self.total(2)):
            scores[f"{name}_p"] = counts.precision
            scores[f"{name}_r"] = counts.recall
            scores[f"{name}_f"] = counts.f1
        scores["exact"] = _share(self._exact, self._compared)
        scores["tag_acc"] = _share(self._right_tags, self._words)
        if self._gold_has_functions and self._predicts_functions:
            scores["func_acc"] = _share(self._right_functions, self._functions)
        return scores | self.attachment.scores()


def score(trees: Iterable[Pair], params: Parameters) -> dict[str, float]:
    """The scores of pairs of a gold and a predicted tree."""
    evaluation = Evaluation(params)
    for gold, predicted in trees:
        evaluation.add_pair(gold, predicted)
    return evaluation.scores()


def first_difference(gold: list[Word], predicted: list[Word], params: Parameters) -> str | None:
    """Say where the words of two trees first differ, if they do."""

    def same(text: str) -> str:
        text = without_backslashes(text)
        return params.equal_words.get(text, text)

    for number, (word, other) in enumerate(zip_longest(gold, predicted), 1):
        if word is None:
            return f"the gold tree ends before word {number}, {_quote(other.text)}"
        if other is None:
            return f"the predicted tree ends before word {number}, {_quote(word.text)}"
        if word.text != other.text and same(word.text) != same(other.text):
            return (
                f"word {number} is {_quote(word.text)} in the gold tree "
                f"but {_quote(other.text)} in the predicted one"
            )
    return None


def pairs(
    gold: Iterable[Tree], predicted: Iterable[Tree], params: Parameters, source: str | None = None
) -> Iterator[tuple[Tree, Tree]]:
    """Pair the trees in order, up to the first difference in sentences or words, an error."""
    number = 0
    for number, (tree, other) in enumerate(zip_longest(gold, predicted), 1):
        if tree is None or other is None:
            raise InputError(no_partner(number, tree, other), source)
        if difference := first_difference(tree.words, other.words, params):
            raise InputError(f"{sentence_name(number, tree)}: {difference}", source)
        yield tree, other
    if not number:
        raise InputError("there are no trees to compare", source)


def no_partner(number: int, gold: Tree | None, predicted: Tree | None) -> str:
    """Say that one side has ended before a sentence of the other."""
    present = gold or predicted
    assert present is not None
    start = _quote(" ".join(word.text for word in present.words))
    return (
        f"{sentence_name(number, present)} has no {'predicted' if gold else 'gold'} tree: {start}"
    )


def _has_functions(tree: Tree) -> bool:
    return any(node.function for node in tree.nodes())


def sentence_name(number: int, tree: Tree) -> str:
    return f"sentence {number}" + ("" if tree.id in (None, str(number)) else f" (id {tree.id})")


def _quote(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")


def _share(part: int, whole: int) -> float:
    return part / whole if whole else 0.0
