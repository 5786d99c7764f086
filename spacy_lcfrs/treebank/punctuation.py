"""Attach stray punctuation, so that it makes no gap."""

from __future__ import annotations

import copy
import unicodedata

from ..tree import Tree, Word
from .dependencies.shape import is_dependency_tree

_TAGS = frozenset(
    {"$,", "$.", "$(", "$[", "$*LRB*", "$LRB", "let", "LET", "punct", "PUNCT", "PUNC", "PONCT"}
    | {",", ".", ":", "``", "''", "-LRB-", "-RRB-"}
)
# Unicode has these as punctuation, but they stand for words.
_SPOKEN = frozenset("%&#@§‰")


def is_punctuation(word: Word) -> bool:
    """Whether the tag or the characters of a word mark it as punctuation."""
    return word.tag in _TAGS or all(
        character in "`´"
        or (unicodedata.category(character)[0] == "P" and character not in _SPOKEN)
        for character in word.text
    )


def attach_punctuation(tree: Tree) -> Tree:
    """Move stray punctuation to the lowest phrase that covers both its neighbours.

    The neighbours of a mark are the nearest words on either side that are no punctuation.
    A mark is stray if it hangs from above that phrase, as from the root, or if it is in a
    part of the tree that holds neither neighbour. `tree` is not changed: the result is a
    copy, or `tree` itself where nothing is stray. In a dependency tree nothing is, since a mark
    has its arc like any word.

    >>> from .formats.discbracket import parse_tree
    >>> print(attach_punctuation(parse_tree("(ROOT (NP (N 0=salt) (N 2=pepper)) (, 1=,))")))
    (ROOT (NP (N 0=salt) (, 1=,) (N 2=pepper)))
    """
    moves = _find_moves(tree)
    if not moves or is_dependency_tree(tree):
        return tree
    tree = copy.copy(tree)
    phrases, words = list(tree.walk()), tree.words
    moving = {words[position].index for position in moves}
    for phrase in phrases:
        phrase.children = [
            child
            for child in phrase.children
            if isinstance(child, Tree) or child.index not in moving
        ]
    for position, target in moves.items():
        phrases[target].children.append(words[position])
    for phrase in reversed(phrases):
        phrase.children.sort(key=lambda child: child.first)
        phrase.first = phrase.children[0].first
    return tree


def _find_moves(tree: Tree) -> dict[int, int]:
    """The new parent of each stray mark. Phrases are numbered in the order of `walk`."""
    phrases = list(tree.walk())
    number = {id(phrase): n for n, phrase in enumerate(phrases)}
    parents = [0] * len(phrases)
    leaves: list[tuple[int, int, bool]] = []
    for n, phrase in enumerate(phrases):
        for child in phrase.children:
            if isinstance(child, Word):
                leaves.append((child.index, n, is_punctuation(child)))
            else:
                parents[number[id(child)]] = n
    leaves.sort()
    # The phrases below n are those from n to last[n].
    last = list(range(len(phrases)))
    has_word = [False] * len(phrases)
    for _, parent, is_mark in leaves:
        has_word[parent] |= not is_mark
    for n in range(len(phrases) - 1, 0, -1):
        last[parents[n]] = max(last[parents[n]], last[n])
        has_word[parents[n]] |= has_word[n]

    jumps = _jumps(parents)
    moves: dict[int, int] = {}
    left: int | None = None
    marks: list[tuple[int, int]] = []
    for position, (_, right, is_mark) in enumerate(leaves):
        # A phrase of nothing but punctuation keeps it.
        if is_mark and (has_word[right] or right == 0):
            marks.append((position, right))
        elif is_mark:
            continue
        else:
            if marks and left is not None:
                low, target = sorted((left, right))
                while target > low:
                    target = jumps[target] if jumps[target] > low else parents[target]
                for mark, parent in marks:
                    beside = parent <= left <= last[parent] or parent <= right <= last[parent]
                    if parent < target or not beside:
                        moves[mark] = target
            left, marks = right, []
    return moves


def _jumps(parents: list[int]) -> list[int]:
    """A higher ancestor of each phrase, such that any climb takes logarithmic time."""
    jumps, depths = [0], [0]
    for parent in parents[1:]:
        near, far = jumps[parent], jumps[jumps[parent]]
        is_even = depths[parent] - depths[near] == depths[near] - depths[far]
        jumps.append(far if is_even else parent)
        depths.append(depths[parent] + 1)
    return jumps
