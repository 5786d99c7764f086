from typing import Any

import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int32]
_Floats = NDArray[np.float32]

class Labeller:
    """Holds the tables of an `Inventory`. A word without a supertag has -1."""

    def __init__(self, inventory: Any) -> None: ...
    def choose(
        self, tags: _Floats, chains: _Floats, functions: _Floats
    ) -> tuple[_Ints, _Ints, _Ints]:
        """The best class of each word by these logits. Its functions go with its chain."""

    def rules(self, supertags: _Ints, parents: _Ints, slots: _Ints, chains: _Ints) -> _Ints:
        """What `find_phrases` takes."""

    def name(
        self,
        words: _Ints,
        places: _Ints,
        supertags: _Ints,
        chains: _Ints,
        functions: _Ints,
        logits: _Floats,
    ) -> tuple[_Ints, _Ints, _Ints, NDArray[np.intp]]:
        """The `labels`, `functions`, `word_functions` and `roots` of a `Forest`.

        The first two arrays are those of `Phrases`, and `logits` score the functions of phrases.
        """
