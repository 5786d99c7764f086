"""From derivations back to trees, for either guide.

One walk down: a rule hands the word that it receives to its first successor, and its own word
to the second. A word for which there is no successor stays in the rule's phrase.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..tree import ROOT, Tree, Word
from ..treebank.dependencies.shape import unmark_heads
from ._phrases import find_phrases
from .derivation import Derivation

Ints = NDArray[np.int32]


class Phrases(NamedTuple):
    """The phrases of a batch of sentences, parents first, with an entry for each block."""

    #: The first word of the block and the word after its last, counted over the batch.
    starts: Ints
    ends: Ints
    #: Which block of its phrase it is, from 0, and how many the phrase has.
    numbers: Ints
    fan_outs: Ints
    #: The label is at `places` in the labels of the word's supertag followed by its chain.
    #: The place of a root is -1.
    words: Ints
    places: Ints
    #: The number of the phrase above, counted within the sentence.
    parents: Ints
    #: For each word, not block: the number of the phrase that it is a child of.
    homes: Ints


def restore_phrases(
    lengths: ArrayLike,
    *,
    parents: ArrayLike,
    slots: ArrayLike,
    label_counts: ArrayLike,
    chain_lengths: ArrayLike,
    swapped: ArrayLike,
) -> Phrases:
    """The phrases of many derivations. One with several tops is joined under the root."""
    rules = np.array([parents, slots, label_counts, chain_lengths, swapped], dtype=np.int32)
    return phrases_of(lengths, rules.T)


def phrases_of(lengths: ArrayLike, rules: Ints) -> Phrases:
    """`restore_phrases`, with a row of its other arguments for each word."""
    rows, homes = find_phrases(np.asarray(lengths, dtype=np.int32), rules)
    return Phrases._make((*rows.T, homes))


def unlexicalize(derivation: Derivation) -> Tree:
    """The tree of a derivation.

    >>> from ..treebank.formats.discbracket import parse_tree
    >>> from .lexicalization import lexicalize
    >>> tree = parse_tree("(ROOT (NP (NP (DT 0=A) (NN 1=hearing)) (PP (IN 3=on))) (VBZ 2=is))")
    >>> unlexicalize(lexicalize(tree, guide="paper")) == tree
    True
    """
    d = derivation
    labels = [supertag.labels if supertag else () for supertag in d.supertags]
    found = restore_phrases(
        [len(d.words)],
        parents=d.parents,
        slots=d.slots,
        label_counts=[len(chain) for chain in labels],
        chain_lengths=[len(chain) for chain in d.chains],
        # A word without a supertag can stand above a piece, and is then that piece's first.
        swapped=[supertag is None or supertag.swapped for supertag in d.supertags],
    )
    rows = np.array([found.words, found.places, found.parents]).T[found.numbers == 0].tolist()
    children: list[list[Tree | Word]] = [[] for _ in rows]
    for i, home in enumerate(found.homes.tolist()):
        children[home].append(Word(i, d.words[i], d.tags[i], d.word_functions[i][-1]))
    for number in range(len(rows) - 1, 0, -1):
        word, place, parent = rows[number]
        label = (labels[word] + d.chains[word])[place]
        function = (d.phrase_functions[word][: len(labels[word])] + d.word_functions[word])[place]
        children[parent].append(Tree(label, children[number], function))
    return unmark_heads(Tree(ROOT, children[0]))
