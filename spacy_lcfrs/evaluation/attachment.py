"""Attachment scores, as the script of the CoNLL 2018 shared task counts them."""

from __future__ import annotations

from dataclasses import dataclass

from ..tree import Tree
from ..treebank.dependencies.arcs import arcs_of, crossing_arcs
from ..treebank.dependencies.shape import is_dependency_tree


@dataclass(slots=True)
class ArcCounts:
    """How many gold arcs there are, and how many have the right head, and also its relation."""

    gold: int = 0
    attached: int = 0
    labelled: int = 0

    @property
    def uas(self) -> float:
        return self.attached / max(self.gold, 1)

    @property
    def las(self) -> float:
        return self.labelled / max(self.gold, 1)


class Attachment:
    """Every word counts, also punctuation, and the subtypes of relations do not."""

    def __init__(self) -> None:
        self.all, self.crossing = ArcCounts(), ArcCounts()
        self._has_other_trees = False

    @property
    def applies(self) -> bool:
        """Whether all gold trees were dependency trees, with the words of the predicted ones."""
        return self.all.gold > 0 and not self._has_other_trees

    def add(self, gold: Tree, predicted: Tree | None) -> None:
        """Count a sentence. Without a predicted tree, all its arcs are wrong."""
        if self._has_other_trees or not is_dependency_tree(gold):
            self._has_other_trees = True
            return
        wanted, crossing = arcs_of(gold), crossing_arcs(gold)
        found = None if predicted is None else arcs_of(predicted)
        if found is not None and len(found.heads) != len(wanted.heads):
            self._has_other_trees = True
            return
        for n, word in enumerate(gold.words):
            is_attached = is_labelled = False
            if found is not None and found.heads[n] == wanted.heads[n]:
                is_attached = True
                is_labelled = _universal(found.relations[n]) == _universal(wanted.relations[n])
            for counts in (self.all, self.crossing) if word.index in crossing else (self.all,):
                counts.gold += 1
                counts.attached += is_attached
                counts.labelled += is_labelled

    def scores(self) -> dict[str, float]:
        """The four scores, or none where they do not apply."""
        if not self.applies:
            return {}
        return {
            "uas": self.all.uas,
            "las": self.all.las,
            "crossing_uas": self.crossing.uas,
            "crossing_las": self.crossing.las,
        }


def _universal(relation: str | None) -> str:
    return (relation or "").partition(":")[0]
