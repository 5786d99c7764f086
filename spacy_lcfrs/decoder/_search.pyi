from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from ..grammar import Supertag
from .scores import Scores

class Grammar:
    def __init__(self, supertags: Sequence[Supertag]) -> None: ...

class Job:
    def __init__(self, grammar: Grammar, scores: Scores, n_best: int, budget: int) -> None: ...
    def work(self) -> bool:
        """Search a few sentences without the GIL, and say whether any may be left."""

    def results(self) -> tuple[NDArray[Any], ...]:
        """The fields of `Derivations`, once all the work is done."""
