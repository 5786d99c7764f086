"""The labels of all the supertagger's heads."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np

from ..threads import lazy
from ..tree import ROOT
from ..treebank.dependencies.shape import HEAD, HEAD_OF
from ._classes import Labeller
from .derivation import Derivation
from .relations import Relations
from .supertag import Supertag

Chain = tuple[str, ...]
Functions = tuple[str | None, ...]
_Label = TypeVar("_Label", bound=Hashable)


def numbered(labels: Iterable[_Label]) -> dict[_Label, int]:
    """Number the distinct labels in the order in which they come."""
    return {label: number for number, label in enumerate(dict.fromkeys(labels))}


class NameTable:
    """Rows of labels or functions, as the numbers that `names` has or gets for them."""

    def __init__(self, rows: Sequence[Sequence[str | None]], names: dict[str | None, int]) -> None:
        self.sizes = np.array([len(row) for row in rows], dtype=np.int32)
        self.numbers = np.zeros((len(rows), self.sizes.max(initial=1)), dtype=np.int32)
        for numbers, row in zip(self.numbers, rows, strict=True):
            numbers[: len(row)] = [names.setdefault(name, len(names)) for name in row]


class FunctionLabels:
    """The classes of a function head, and which of them go with each chain of labels.

    A class holds one function for each node of a chain, so it is chosen after the chain.
    """

    def __init__(
        self,
        pairs: Sequence[Sequence[Any]],
        chains: Sequence[Chain],
        names: dict[str | None, int],
        extra: int = 0,
    ) -> None:
        seen = [(tuple(chain), tuple(functions)) for chain, functions in pairs]
        known = {chain for chain, _ in seen}
        seen += [(c, (None,) * (len(c) + extra)) for c in dict.fromkeys(chains) if c not in known]
        self.ids: dict[Functions, int] = numbered(functions for _, functions in seen)
        self.classes = list(self.ids)
        self.table = NameTable([[*map(_unmarked, own)] for own in self.classes], names)
        groups = numbered(chain for chain, _ in seen)
        #: The classes for a chain are `allowed`, between the two `bounds` of its group.
        self.groups = np.array([groups[chain] for chain in chains], dtype=np.intp)
        allowed = np.zeros((len(groups), len(self.ids)), dtype=bool)
        for chain, functions in seen:
            allowed[groups[chain], self.ids[functions]] = True
        self.bounds = np.append(0, allowed.sum(axis=1).cumsum()).astype(np.intp)
        self.allowed = allowed.nonzero()[1].copy()


def _unmarked(function: str | None) -> str | None:
    return HEAD if function and function.startswith(HEAD_OF) else function


class Inventory:
    """The classes of each head, built from `data`, which is plain JSON."""

    #: The first two of `names`, which are all the labels and functions.
    NONE, ROOT = 0, 1

    def __init__(self, data: dict[str, Any]) -> None:
        self.data = data
        self.supertags = [Supertag.parse(text) for text in data["supertags"]]
        self.tags: list[str] = list(data["tags"])
        self.chains: list[Chain] = [tuple(chain) for chain in data["chains"]]
        # What is looked up by supertag has one more entry, which -1 finds: a word without one.
        labels = [*(supertag.labels for supertag in self.supertags), ()]
        self.swapped = np.array([*(supertag.swapped for supertag in self.supertags), True])
        self.supertag_texts = np.array([*data["supertags"], None], dtype=object)
        names = numbered([None, ROOT])
        self.supertag_labels = NameTable(labels, names)
        self.chain_labels = NameTable(self.chains, names)
        self.word_functions = FunctionLabels(data["word_functions"], self.chains, names, extra=1)
        self.phrase_functions = FunctionLabels(data["phrase_functions"], labels, names)
        self.names = list(names)
        #: Only a model that learned from dependencies has them.
        self.relations = Relations.of(
            self.tags, self.word_functions.classes, self.phrase_functions.classes
        )
        self.supertag_ids = numbered(self.supertags)
        self.tag_ids = numbered(self.tags)
        self.chain_ids = numbered(self.chains)

    @lazy
    def labeller(self) -> Labeller:
        return Labeller(self)

    @property
    def phrase_labels(self) -> tuple[str, ...]:
        """Every label that a supertag or a chain can give a phrase, sorted."""
        chains = [*self.chains, *(supertag.labels for supertag in self.supertags)]
        return tuple(sorted({label for chain in chains for label in chain}))

    @property
    def word_classes(self) -> list[Sequence[Hashable]]:
        """Those of each head that classifies single words."""
        return [self.tags, self.chains, self.word_functions.classes, self.phrase_functions.classes]

    @property
    def part_ids(self) -> dict[Hashable, int]:
        return numbered(part for supertag in self.supertags for part in _parts(supertag))

    def head_sizes(self) -> dict[str, Any]:
        """What the network needs to know of the labels."""
        ids = self.part_ids
        return {
            "parts": [[ids[part] for part in _parts(supertag)] for supertag in self.supertags],
            "word_classes": [len(labels) for labels in self.word_classes],
        }


def _parts(supertag: Supertag) -> list[Hashable]:
    """What a supertag is made of. Through these, rare ones learn from their relatives."""
    return [
        ("lhs", supertag.lhs),
        ("labels", supertag.labels),
        ("composition", supertag.composition),
        ("first", supertag.rhs[:1]),
        ("second", supertag.rhs[1:]),
    ]


def collect_labels(derivations: Iterable[Derivation]) -> dict[str, Any]:
    """The data of the inventory that a treebank needs, most frequent labels first."""
    names = ("supertags", "tags", "chains", "word_functions", "phrase_functions")
    counts: dict[str, Counter[Any]] = {name: Counter() for name in names}
    for derivation in derivations:
        supertags = [supertag for supertag in derivation.supertags if supertag is not None]
        labels = [supertag.labels for supertag in supertags]
        counts["supertags"].update(supertags)
        counts["tags"].update(derivation.tags)
        counts["chains"].update(derivation.chains)
        counts["word_functions"].update(
            zip(derivation.chains, derivation.word_functions, strict=True)
        )
        counts["phrase_functions"].update(zip(labels, derivation.phrase_functions, strict=True))
    ranked = {name: [label for label, _ in counts[name].most_common()] for name in names}
    return {
        "supertags": [str(supertag) for supertag in ranked["supertags"]],
        "tags": ranked["tags"],
        "chains": [list(chain) for chain in ranked["chains"]],
        **{name: [[list(a), list(b)] for a, b in ranked[name]] for name in names[3:]},
    }
