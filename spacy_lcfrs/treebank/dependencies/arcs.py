"""From arcs to phrases and back."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from ...errors import InputError
from ...files.limits import check_size
from ...tree import ROOT, Tree, Word, phrase_blocks
from ..binary_trees import unbinarize
from ..heads import head_children, is_added
from .shape import HEAD, is_dependency_tree, phrase_label

# Some treebanks have a relation of this name. As a function it gets one more underscore.
_LIKE_HEAD = re.compile(r"_*(?:hd|HD)(?::|\Z)")


class Arcs(NamedTuple):
    """For each word: the position of its head, or -1, and the function of what it heads."""

    heads: list[int]
    relations: list[str | None]


class CycleError(InputError):
    """The word at the position `word` is above itself."""

    word = 0


def as_function(relation: str) -> str:
    return f"_{relation}" if _LIKE_HEAD.match(relation) else relation


def as_relation(function: str) -> str:
    return function.removeprefix("_") if _LIKE_HEAD.match(function) else function


def tree_of_arcs(words: Sequence[Word], heads: Sequence[int], relations: Sequence[str]) -> Tree:
    """The tree over these words, which get their functions here.

    >>> words = [Word(0, "A", "DET"), Word(1, "hearing", "NOUN"), Word(2, "begins", "VERB")]
    >>> tree = tree_of_arcs(words, [1, 2, -1], ["det", "nsubj", "root"])
    >>> print(tree)
    (ROOT (VP (NP (DET 0=A) (NOUN 1=hearing)) (VERB 2=begins)))
    >>> arcs_of(tree)
    Arcs(heads=[1, 2, -1], relations=['det', 'nsubj', 'root'])
    """
    # The last entry of each list, which -1 finds, is the root's.
    below: list[list[int]] = [[] for _ in range(len(words) + 1)]
    for word, head in enumerate(heads):
        below[head].append(word)
    order, depths = list(below[-1]), [0] * len(below)
    for word in order:
        depths[word] = depths[heads[word]] + 1
        order += below[word]
    if len(order) < len(words):
        raise _cycle(heads, depths.index(0))
    check_size(len(words), depth=max(depths))
    nodes: list[Tree | Word] = list(words)
    for word in reversed(order):
        function = as_function(relations[word])
        words[word].function = HEAD if below[word] else function
        if below[word]:
            children = [words[word], *(nodes[n] for n in below[word])]
            nodes[word] = Tree(phrase_label(words[word].tag), children, function)
    return Tree(ROOT, [nodes[n] for n in below[-1]])


def _cycle(heads: Sequence[int], word: int) -> CycleError:
    seen = set()
    while word not in seen:
        seen.add(word)
        word = heads[word]
    error = CycleError(f"the heads form a cycle: word {word + 1} depends on itself")
    error.word = word
    return error


def unbinarized(tree: Tree) -> Tree:
    """The tree itself, or a copy without what binarizing added, which has no arcs."""
    return unbinarize(tree) if any(map(is_added, tree.walk())) else tree


def arcs_of(tree: Tree) -> Arcs:
    """The arcs of any sentence. A tree that is no dependency tree gets a single root."""
    tree = unbinarized(tree)
    is_dependencies = is_dependency_tree(tree)
    phrases = list(tree.walk())
    if is_dependencies:
        chosen = {id(p): child for p in phrases for child in p.children if child.function == HEAD}
    else:
        chosen = head_children(tree)
    places = {word.index: place for place, word in enumerate(tree.words)}
    heads = [-1] * len(places)
    relations: list[str | None] = [None] * len(places)
    head_words: dict[int, int] = {}

    def head_word(node: Tree | Word) -> int:
        return places[node.index] if isinstance(node, Word) else head_words[id(node)]

    for phrase in reversed(phrases):
        head = chosen.get(id(phrase))
        head_words[id(phrase)] = governor = -1 if head is None else head_word(head)
        for child in phrase.children:
            if child is not head:
                heads[word := head_word(child)], function = governor, child.function
                relations[word] = as_relation(function or "") if is_dependencies else function
    return Arcs(heads, relations)


def crossing_arcs(tree: Tree) -> set[int]:
    """In a dependency tree, the words whose arc passes over a word that is not below its head.

    Such an arc leads from one block of the head's phrase to another.
    """
    blocks = phrase_blocks(tree)
    found: set[int] = set()
    head_words = {id(p): c.first for p in tree.walk() for c in p.children if c.function == HEAD}
    for phrase in tree.walk():
        if phrase is not tree and len(own := blocks[id(phrase)]) > 1:
            starts = [start for start, _ in own]
            home = bisect_right(starts, head_words[id(phrase)])
            words = (head_words.get(id(child), child.first) for child in phrase.children)
            found.update(word for word in words if bisect_right(starts, word) != home)
    return found
