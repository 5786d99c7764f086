"""Keeps a random sample of each kind of move."""

from __future__ import annotations

import random
from collections import Counter, defaultdict
from collections.abc import Callable

from .moved import Moved


class Samples:
    """`limit` gives the size of a kind's sample, at most."""

    def __init__(self, limit: Callable[[str], int], chance: random.Random) -> None:
        self._limit, self._chance = limit, chance
        self._samples: dict[str, list[Moved]] = defaultdict(list)
        self._seen: Counter[str] = Counter()

    def offer(self, moved: Moved) -> None:
        sample = self._samples[moved.kind]
        self._seen[moved.kind] += 1
        if len(sample) < self._limit(moved.kind):
            sample.append(moved)
        elif (place := self._chance.randrange(self._seen[moved.kind])) < len(sample):
            sample[place] = moved

    def by_kind(self) -> list[tuple[str, list[Moved]]]:
        return sorted(self._samples.items())
