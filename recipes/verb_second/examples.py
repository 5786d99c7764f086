"""Chooses the examples of rare orders from which a German or Dutch model learns."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Mapping

from spacy_lcfrs.tree import Tree

from ..examples.moved import Moved
from ..examples.samples import Samples
from .clause import plain_clauses
from .comparing import compared
from .extraposing import extraposed
from .nouns import Nouns
from .objects import THING_BEFORE_PERSON, moved_objects

_LONGEST_SENTENCE = 22
_REPEATS = 3


def made_examples(
    gold: Iterable[Tree], labelled: Iterable[Tree], nouns: Nouns, wanted: Mapping[str, int]
) -> list[Moved]:
    """At most `wanted` trees of each kind: a random sample, or all that there are, repeated."""
    chance = random.Random(0)
    samples = Samples(lambda kind: wanted.get(kind, 0), chance)
    for tree in gold:
        for moved in moves(tree, nouns, chance):
            samples.offer(moved)
    for tree in labelled:
        for moved in moves(tree, nouns, chance):
            # Without cases, the parser may have taken a fronted object for this subject.
            if moved.kind != THING_BEFORE_PERSON or nouns.scheme.object_cases:
                samples.offer(moved)
    made: list[Moved] = []
    for kind, sample in samples.by_kind():
        made += sample * min(_REPEATS, wanted[kind] // len(sample)) if sample else []
    return made


def moves(tree: Tree, nouns: Nouns, chance: random.Random) -> Iterator[Moved]:
    """Each tree that one move makes of this one, and the look-alikes that come with them."""
    if len(tree.words) <= _LONGEST_SENTENCE:
        for clause in plain_clauses(tree, nouns.scheme):
            for move in (moved_objects, extraposed, compared):
                yield from move(clause, nouns, chance)
