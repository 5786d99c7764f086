"""Makes the German training trees: corrected gold trees, refereed ones of text, and examples."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence

from spacy_lcfrs.tree import Tree

from .attachments import corrected
from .referee import Opinion, agrees

#: The referee reads so many sentences with a verb phrase, a particle or a gap, and so many others.
_READ = 15_000, 2_000
#: Of those that it confirms, the model learns so many with a gap, and so many without.
_LEARNED = 900, 500
_SHORTEST, _SHORTEST_LEARNED, _LONGEST = 5, 8, 24


def worth_refereeing(trees: Iterable[Tree]) -> list[Tree]:
    """A random sample, mostly of the sentences in which a phrase can move."""
    groups: tuple[list[Tree], list[Tree]] = [], []
    for tree in trees:
        if _SHORTEST <= len(words := tree.words) <= _LONGEST:
            tags = {word.tag for word in words}
            groups[tags.isdisjoint(("VVPP", "VVINF", "PTKVZ", "PRELS", "KOKOM"))].append(tree)
    return _sampled(groups, _READ)


def confirmed(refereed: Iterable[tuple[Tree, Opinion]]) -> list[Tree]:
    """The trees that agree with the referee once they are corrected."""
    pairs = ((corrected(tree, opinion.heads), opinion) for tree, opinion in refereed)
    return [tree for tree, opinion in pairs if agrees(tree, opinion)]


def worth_learning(trees: Sequence[Tree]) -> list[Tree]:
    """A random sample of the longer trees, most of them with a gap."""
    groups: tuple[list[Tree], list[Tree]] = [], []
    for tree in trees:
        if len(tree.words) >= _SHORTEST_LEARNED:
            groups[not any(phrase.is_discontinuous for phrase in tree.walk())].append(tree)
    return _sampled(groups, _LEARNED)


def _sampled(groups: Iterable[list[Tree]], sizes: Iterable[int]) -> list[Tree]:
    chance = random.Random(0)
    samples = (chance.sample(own, min(len(own), n)) for own, n in zip(groups, sizes, strict=True))
    return [tree for sample in samples for tree in sample]
