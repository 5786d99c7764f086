"""What is compared: the brackets of a tree, once the ignored words are gone."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import compress

from ..tree import ROOT, Tree, Word, merge_blocks
from .parameters import Parameters

Blocks = tuple[tuple[int, int], ...]
Bracket = tuple[str, Blocks]


def counted(gold: Tree, words: list[Word], params: Parameters) -> list[bool]:
    """Whether each of the `words` of a gold tree counts, there and in the predicted tree."""
    loose = set()
    if params.delete_root_words:
        loose = {child.index for child in gold.children if isinstance(child, Word)}
    return [
        word.tag not in params.delete_labels
        and word.text not in params.delete_words
        and word.index not in loose
        for word in words
    ]


def brackets(tree: Tree, words: Iterable[Word], params: Parameters) -> dict[Bracket, list[Tree]]:
    """The phrases that count, lowest first, by their label and their blocks among `words`.

    Only a unary chain can put several phrases under one bracket.
    """
    positions = {word.index: position for position, word in enumerate(words)}
    phrases = [tree]
    for phrase in phrases:
        phrases += [child for child in phrase.children if isinstance(child, Tree)]

    found: dict[Bracket, list[Tree]] = {}
    covered: dict[int, list[tuple[int, int]]] = {}
    for phrase in reversed(phrases):
        parts: list[tuple[int, int]] = []
        for child in phrase.children:
            if isinstance(child, Tree):
                parts += covered.pop(id(child))
            elif (position := positions.get(child.index)) is not None:
                parts.append((position, position + 1))
        covered[id(phrase)] = blocks = merge_blocks(parts)
        label = params.equal_labels.get(phrase.label, phrase.label)
        if not blocks or phrase.label in params.delete_labels or label in params.delete_labels:
            continue
        if (phrase is tree and phrase.label == ROOT) or (params.disc_only and len(blocks) == 1):
            continue
        found.setdefault((label if params.labeled else "", tuple(blocks)), []).append(phrase)
    return found


def unmatched(gold: Tree, predicted: Tree, params: Parameters) -> tuple[list[Tree], list[Tree]]:
    """The gold phrases that are missing, and the predicted phrases that are wrong."""
    keep = counted(gold, gold.words, params)
    wanted = brackets(gold, compress(gold.words, keep), params)
    found = brackets(predicted, compress(predicted.words, keep), params)
    return _surplus(wanted, found), _surplus(found, wanted)


def _surplus(these: dict[Bracket, list[Tree]], those: dict[Bracket, list[Tree]]) -> list[Tree]:
    return [phrase for key, same in these.items() for phrase in same[len(those.get(key, ())) :]]
