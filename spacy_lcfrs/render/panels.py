"""What a picture shows: a tree, or a parse above its gold tree with the errors marked."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..errors import InputError
from ..evaluation.brackets import unmatched
from ..evaluation.parameters import STANDARD
from ..evaluation.scores import pairs
from ..tree import Tree

# The signs that follow a label, so that an error or a match shows without colour too.
WRONG = "×"
MISSING = "?"
MATCH = "●"
#: A phrase with less confidence is more likely wrong than right, and shows its confidence.
DOUBTFUL = 0.5


@dataclass(frozen=True)
class Panel:
    """One tree, with a line of text above it and a sign for some nodes, by their `id()`.

    `name` is what a page calls its sentence, in place of the id or the number.
    """

    tree: Tree
    caption: str = ""
    marks: Mapping[int, str] = field(default_factory=dict)
    name: str = ""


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


def picked(
    found: Iterable[list[Panel]], numbers: Sequence[range], ids: Sequence[str], source: str
) -> Iterator[list[Panel]]:
    """The sentences with these numbers, counted from 1, or these ids. Each must be there."""
    last = max((some[-1] for some in numbers), default=0)
    wanted, unseen = set(ids), dict.fromkeys(ids)
    number = 0
    for number, (first, *others) in enumerate(found, 1):
        if first.tree.id in wanted or any(number in some for some in numbers):
            unseen.pop(first.tree.id or "", None)
            yield [replace(first, name=first.tree.id or str(number)), *others]
        # Several files of a folder may have the same id.
        if number >= last and not ids:
            return
    if number < last:
        raise InputError(f"there is no sentence {last}: the last one is {number}", source)
    if unseen:
        raise InputError(f"no sentence has the id {next(iter(unseen))!r}", source)


def _marked(
    tree: Tree, name: str, phrases: list[Tree], fault: str, sign: str, otherwise: str = ""
) -> Panel:
    noun = "phrase" if len(phrases) == 1 else "phrases"
    verdict = f"{len(phrases)} {fault} {noun} ({sign})" if phrases else otherwise
    return Panel(tree, f"{name}: {verdict}", dict.fromkeys(map(id, phrases), sign))
