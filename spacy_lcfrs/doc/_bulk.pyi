from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc

from ..grammar.forest import Forest
from .batches import Sentences

def read_words(
    docs: Sequence[Doc], bounds: list[int], tokens: list[int]
) -> tuple[list[str], list[int], list[int]]:
    """The text, the start and the end of each of these tokens."""

def fill_groups(
    sentences: Sentences,
    forest: Forest,
    groups: tuple[str, str, str],
    kb_id: Callable[[int, int, str | None], str],
    root_kb_id: Callable[[bool, str | None], str],
) -> None:
    """Replace the groups of all blocks, of those with a gap, and of the functions of words."""

def fill_tags(
    sentences: Sentences,
    names: list[str],
    tags: NDArray[np.int32],
    parts: dict[str, tuple[int, dict[str, int]]],
) -> None:
    """Tag the words that have no tag, and set `pos` from `parts` where it is unset."""

def fill_extension(sentences: Sentences, keys: list[Any], values: list[Any]) -> None:
    """Give each word a value. `keys` are those of the extension at the first offsets."""

def drop_extensions(data: dict[Any, Any], names: tuple[str, ...]) -> None: ...
