"""From the derivations of a batch to its labelled phrases, as arrays."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..tree import Tree, phrase_blocks
from .inventory import Inventory
from .unlexicalization import Phrases, phrases_of

Array = NDArray[Any]


class WordClasses(NamedTuple):
    """What a model predicts for each of N words beside its supertag."""

    #: (N,) Indices into the inventory's `tags`, `chains` and `word_functions.classes`.
    tags: Array
    chains: Array
    word_functions: Array
    #: (N, F) The scores of `phrase_functions.classes`, among which the supertag limits the choice.
    phrase_function_logits: Array
    #: The scores by which the first three were chosen.
    tag_logits: Array
    chain_logits: Array
    word_function_logits: Array


class Forest(NamedTuple):
    """One tree for each sentence of a batch. Labels and functions are numbers of `names`."""

    #: The first is None.
    names: list[str | None]
    #: For each block of each phrase, parents first: its first word and the word after its last,
    #: counted over the batch; which block of its phrase it is, from 0; and how many that has.
    starts: Array
    ends: Array
    numbers: Array
    fan_outs: Array
    labels: Array
    functions: Array
    #: For each word.
    word_functions: Array
    #: For each sentence: the block that is its root, and whether it is pieced together.
    roots: Array
    is_fallback: Array
    #: How the blocks came from the derivations, if they did.
    phrases: Phrases | None


def restore_forest(
    inventory: Inventory,
    lengths: Array,
    rules: tuple[Array, Array, Array],
    classes: WordClasses,
    is_fallback: Array,
) -> Forest:
    """Unlexicalize and label all at once. `rules` are each word's supertag, parent and slot."""
    labeller = inventory.labeller
    phrases = phrases_of(lengths, labeller.rules(*rules, classes.chains))
    named = labeller.name(phrases.words, phrases.places, rules[0], *classes[1:4])
    return Forest(inventory.names, *phrases[:4], *named, is_fallback, phrases)


def forest_of(trees: Iterable[Tree], is_fallback: Array) -> Forest:
    """That of trees whose words count from 0."""
    names: dict[str | None, int] = defaultdict(count(1).__next__, {None: 0})
    rows: list[tuple[int, ...]] = []
    functions: list[int] = []
    roots = []
    for tree in trees:
        shift, blocks = len(functions), phrase_blocks(tree)
        roots.append(len(rows))
        for phrase in tree.walk():
            rest = len(own := blocks[id(phrase)]), names[phrase.label], names[phrase.function]
            rows += [(start + shift, end + shift, n, *rest) for n, (start, end) in enumerate(own)]
        functions += [names[word.function or None] for word in tree.words]
    others = np.array(functions, dtype=np.int32), np.array(roots), is_fallback, None
    return Forest._make((list(names), *np.array(rows, np.int32).reshape(-1, 6).T, *others))
