"""What a picture shows: a tree, or a parse above its gold tree with the errors marked."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from ..evaluation.brackets import unmatched
from ..evaluation.parameters import STANDARD
from ..evaluation.scores import pairs
from ..tree import Tree

# The signs that follow a label, so that an error shows without colour too.
WRONG = "×"
MISSING = "?"


@dataclass(frozen=True)
class Panel:
    """One tree, with a line of text above it and a sign for some phrases, by their `id()`."""

    tree: Tree
    caption: str = ""
    marks: Mapping[int, str] = field(default_factory=dict)


def sentences(
    trees: Iterable[Tree], gold: Iterable[Tree] | None = None, source: str | None = None
) -> Iterator[list[Panel]]:
    """The panels of each sentence. The gold tree has one only if the parse lacks a phrase."""
    if gold is None:
        yield from ([Panel(tree)] for tree in trees)
        return
    for gold_tree, tree in pairs(gold, trees, STANDARD, source):
        missing, wrong = unmatched(gold_tree, tree, STANDARD)
        verdict = "no wrong phrase" if missing else "all phrases match"
        panels = [_marked(tree, "Parse", wrong, "wrong", WRONG, verdict)]
        if missing:
            panels.append(_marked(gold_tree, "Gold", missing, "missing", MISSING))
        yield panels


def _marked(
    tree: Tree, name: str, phrases: list[Tree], fault: str, sign: str, otherwise: str = ""
) -> Panel:
    noun = "phrase" if len(phrases) == 1 else "phrases"
    verdict = f"{len(phrases)} {fault} {noun} ({sign})" if phrases else otherwise
    return Panel(tree, f"{name}: {verdict}", dict.fromkeys(map(id, phrases), sign))
