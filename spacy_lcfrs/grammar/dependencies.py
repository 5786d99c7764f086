"""Gives each phrase one head and each sentence one root, for a model of dependencies.

The search has found the phrases. The scores of a word's function say whether it heads the phrase
that it stands in, and what its relation is.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..tree import Tree, Word
from ..treebank.dependencies.arcs import as_relation, tree_of_arcs
from ..treebank.dependencies.shape import HEAD, LABELS
from .forest import Array, Forest, WordClasses, forest_of
from .inventory import Inventory
from .relations import WordScores

#: Beside the word's own function: the weight of the function that the phrase's rule predicts, and
#: that of the agreement between the phrase's label and the word's part of speech.
RULE_WEIGHT, LABEL_WEIGHT = 0.3, 0.5


class Headed(NamedTuple):
    """The dependency tree of a sentence, with blank words."""

    tree: Tree
    #: For each of its phrases, parents first: the number in the forest of the one that it was.
    origins: list[int]


def with_heads(inventory: Inventory, forest: Forest, classes: WordClasses) -> tuple[Forest, Array]:
    """The forest of the dependency trees, and the `origins` of all its phrases."""
    trees, origins = zip(*dependency_trees(inventory, forest, classes), strict=True)
    return forest_of(trees, forest.is_fallback), np.concatenate(origins)


def dependency_trees(
    inventory: Inventory, forest: Forest, classes: WordClasses
) -> Iterator[Headed]:
    """One for each sentence."""
    relations, found = inventory.relations, forest.phrases
    assert relations is not None and found is not None
    scores = relations.scores(
        classes.tag_logits, classes.word_function_logits, classes.phrase_function_logits
    )
    is_first = found.numbers == 0
    columns = [LABELS.index(name) if name in LABELS else -1 for name in forest.names]
    labels = np.array(columns)[forest.labels[is_first]]
    parents, rules = found.parents[is_first], found.words[is_first]
    bounds = pairwise([*(parents < 0).nonzero()[0].tolist(), len(parents)])
    names = [as_relation(name) for name in relations.names]
    for (first, last), root in zip(bounds, forest.roots.tolist(), strict=True):
        words = slice(start := forest.starts[root], forest.ends[root])
        own = WordScores._make(table[words] for table in scores)
        # What the rule of each phrase says of its relation. The root has no rule.
        of_rules = RULE_WEIGHT * own.of_rule[rules[first:last] - start]
        of_rules[0] = 0
        homes = found.homes[words]
        gains = (own.as_head + of_rules[homes]).max(axis=1) - own.as_leaf.max(axis=1)
        gains += LABEL_WEIGHT * own.labels[np.arange(len(homes)), labels[first:last][homes]]
        either = np.logaddexp(own.as_head, own.as_leaf)
        if relations.root is not None:
            of_rules[0], of_rules[0, relations.root] = -np.inf, 0
        heads, phrases = _attach(parents[first:last], homes, gains, either, of_rules)
        chosen = _relations(own, either, of_rules, heads, np.array(phrases), relations.root)
        leaves = [Word(n, "", inventory.tags[tag]) for n, tag in enumerate(classes.tags[words])]
        tree = tree_of_arcs(leaves, heads, [names[n] for n in chosen])
        led = (c.first for phrase in tree.walk() for c in phrase.children if c.function == HEAD)
        yield Headed(tree, [first, *(first + phrases[word] for word in led)])


def _attach(
    parents: Array, homes: Array, gains: Array, either: Array, of_rules: Array
) -> tuple[list[int], list[int]]:
    """The head of each word or -1, and the phrase that it heads or -1.

    `gains` says how much better a word does as the head of its phrase than as a leaf. A phrase
    without a word of its own takes the head of the child whose relation is most like its own.
    """
    members: list[list[int]] = [[] for _ in parents]
    for word, home in enumerate(homes.tolist()):
        members[home].append(word)
    heads, phrases = [-1] * len(homes), [-1] * len(homes)
    for number, parent in reversed(list(enumerate(parents.tolist()))):
        words = members[number]
        if number and (bare := [word for word in words if phrases[word] < 0]):
            head = bare[gains[bare].argmax()]
        else:
            head = words[(either[words] + of_rules[number]).max(axis=1).argmax()]
        for word in words:
            heads[word] = -1 if word == head else head
        # What the root of a fallback joins is no phrase of the search.
        if len(words) > 1 and (number or phrases[head] < 0):
            phrases[head] = number
        if number:
            members[parent].append(head)
    return heads, phrases


def _relations(
    own: WordScores,
    either: Array,
    of_rules: Array,
    heads: list[int],
    phrases: Array,
    root: int | None,
) -> list[int]:
    """The best relation of each word, half by its place in this tree, which may be wrong."""
    placed = np.where(phrases[:, None] < 0, own.as_leaf, own.as_head)
    scores = (either + placed) / 2 + np.where(phrases[:, None] > 0, of_rules[phrases], 0)
    if root is not None:
        scores[:, root], scores[heads.index(-1), root] = -np.inf, np.inf
    chosen: list[int] = scores.argmax(axis=1).tolist()
    return chosen
