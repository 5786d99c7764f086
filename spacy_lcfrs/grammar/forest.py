"""From the derivations of a batch to its labelled phrases, as arrays."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .inventory import Inventory
from .unlexicalization import restore_phrases

Array = NDArray[Any]


class WordClasses(NamedTuple):
    """What a model predicts for each of N words beside its supertag."""

    #: (N,) Indices into the inventory's `tags`, `chains` and `word_functions.classes`.
    tags: Array
    chains: Array
    word_functions: Array
    #: (N, F) The scores of `phrase_functions.classes`, among which the supertag limits the choice.
    phrase_function_logits: Array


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


def restore_forest(
    inventory: Inventory,
    lengths: Array,
    rules: tuple[Array, Array, Array],
    classes: WordClasses,
    is_fallback: Array,
) -> Forest:
    """Unlexicalize and label all at once. `rules` are each word's supertag, parent and slot."""
    supertags, parents, slots = rules
    label_counts = inventory.supertag_labels.sizes[supertags]
    phrases = restore_phrases(
        lengths,
        parents=parents,
        slots=slots,
        label_counts=label_counts,
        chain_lengths=inventory.chain_labels.sizes[classes.chains],
        swapped=inventory.swapped[supertags],
    )
    words, places = phrases.words.astype(np.intp), phrases.places
    own, in_chain = supertags[words], places - label_counts[words]
    chosen = inventory.phrase_functions.best(classes.phrase_function_logits, own, words)
    is_own = in_chain < 0
    labels = np.where(
        is_own,
        inventory.supertag_labels.at(own, places),
        inventory.chain_labels.at(classes.chains[words], in_chain),
    )
    functions = np.where(
        is_own,
        inventory.phrase_functions.table.at(chosen, places),
        inventory.word_functions.table.at(classes.word_functions[words], in_chain),
    )
    (roots,) = (places < 0).nonzero()
    labels[roots], functions[roots] = inventory.ROOT, inventory.NONE
    of_words = inventory.word_functions.table.last(classes.word_functions)
    return Forest(inventory.names, *phrases[:4], labels, functions, of_words, roots, is_fallback)
