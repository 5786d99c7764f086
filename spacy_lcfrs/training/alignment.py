"""Gold trees on tokens other than the treebank's.

Two tokenizations of a text are compared by offsets that count only the characters of words.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
from spacy.attrs import ORTH
from spacy.tokens import Doc
from spacy.training import Example

from ..doc.constituent import plain_trees
from ..errors import InputError
from ..text.sentences import Indices
from ..tree import Tree, Word


def gold_trees(example: Example) -> list[tuple[Tree, Indices]]:
    """Each gold tree on the predicted tokens, with the indices of its words among them.

    The parts of a gold word become sisters with its tag. A token that joins gold words takes
    the place of the one that it has most of, and a phrase left without words is dropped.
    """
    gold = plain_trees(example.reference)
    if not gold or same_tokens(example):
        return [(tree, np.array(indices, dtype=np.intp)) for tree, indices in gold]
    gold_bounds, bounds = (array.tolist() for array in character_bounds(example))
    parts: dict[int, list[int]] = {}
    word = 0
    for token, (start, end) in enumerate(zip(bounds, bounds[1:], strict=False)):
        best, most = -1, 0
        while start < end:
            while gold_bounds[word + 1] <= start:
                word += 1
            reached = min(end, gold_bounds[word + 1])
            if reached - start > most:
                best, most = word, reached - start
            start = reached
        parts.setdefault(best, []).append(token)

    projected = []
    for tree, indices in gold:
        tokens: list[int] = []
        leaves: dict[int, list[Word]] = {}
        for leaf, index in zip(tree.words, indices, strict=True):
            for token in parts.get(index, ()):
                part = replace(leaf, index=len(tokens), text=example.predicted[token].text)
                leaves.setdefault(leaf.index, []).append(part)
                tokens.append(token)
        if (moved := replace_words(tree, leaves)) is not None:
            projected.append((moved, np.array(tokens, dtype=np.intp)))
    return projected


def same_tokens(example: Example) -> bool:
    """Whether both Docs of an example have the same tokens."""
    return np.array_equal(example.reference.to_array(ORTH), example.predicted.to_array(ORTH))


def character_bounds(example: Example) -> tuple[Indices, Indices]:
    """For the gold and the predicted Doc, the offset of each token and of the end."""
    gold, predicted = _bounds(example.reference), _bounds(example.predicted)
    if gold[-1] != predicted[-1]:
        raise InputError(
            "the gold text and the parsed one differ in more than whitespace: "
            f"{example.reference.text[:60]!r} and {example.predicted.text[:60]!r}"
        )
    return gold, predicted


def _bounds(doc: Doc) -> Indices:
    return np.cumsum([0, *(len("".join(token.text.split())) for token in doc)], dtype=np.intp)


def replace_words(tree: Tree, leaves: Mapping[int, Iterable[Word]]) -> Tree | None:
    """A copy with `leaves[n]` in place of word n, and without phrases that are left empty."""
    built: dict[int, Tree] = {}
    for phrase in reversed(list(tree.walk())):
        children: list[Tree | Word] = []
        for child in phrase.children:
            if isinstance(child, Word):
                children += leaves.get(child.index, ())
            elif id(child) in built:
                children.append(built[id(child)])
        if children:
            built[id(phrase)] = Tree(phrase.label, children, phrase.function, id=phrase.id)
    return built.get(id(tree))
