"""From nodes that name their parents, as files have them, to a checked tree."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError
from ..files.limits import check_size
from ..files.messages import quote
from ..tree import ROOT, Tree, Word

#: What a reader finds for a sentence. `None` is a tree without words.
Result = Tree | InputError | None


@dataclass(slots=True, eq=False)
class Phrase:
    """A phrase as a file has it. `children` starts with its words alone, if it has any.

    The children of a wrapper go to its parent, and the wrapper is left out.
    """

    label: str = ROOT
    function: str | None = None
    parent: Phrase | None = None
    line: int | None = None
    morph: str | None = None
    children: list[Tree | Word] = field(default_factory=list)
    is_wrapper: bool = False
    tree: Tree | None = None
    waiting: int = 0
    height: int = 1
    confidence: float | None = None


#: A secondary edge: the child, its function, and the parent.
Edge = tuple[Word | Phrase, str, Phrase]


def bottom_up(phrases: Sequence[Phrase]) -> list[Phrase]:
    """The phrases, each before its parent. Those on a cycle are missing, and left `waiting`."""
    for phrase in phrases:
        phrase.waiting = 0
    for phrase in phrases:
        if phrase.parent is not None:
            phrase.parent.waiting += 1
    order = [phrase for phrase in phrases if not phrase.waiting]
    for phrase in order:
        if (parent := phrase.parent) is not None:
            parent.waiting -= 1
            if not parent.waiting:
                order.append(parent)
    return order


def assemble(phrases: Sequence[Phrase], words: int, edges: Iterable[Edge] = ()) -> Tree | None:
    """The tree of `phrases`, whose first is the root. Phrases without words are left out."""
    check_size(words, words + len(phrases))
    order = bottom_up(phrases)
    if len(order) < len(phrases):
        looped = next(phrase for phrase in phrases if phrase.waiting)
        cause = f"the parents form a cycle: the phrase {quote(looped.label)} is below itself"
        raise InputError(cause, line=looped.line)
    for phrase in order:
        parent = phrase.parent
        if not phrase.children:
            continue
        if parent is not None and parent.height <= phrase.height:
            parent.height = phrase.height + 1
        if parent is not None and phrase.is_wrapper:
            if len(phrase.children) > len(parent.children):
                phrase.children, parent.children = parent.children, phrase.children
            parent.children += phrase.children
        else:
            phrase.tree = Tree(phrase.label, phrase.children, phrase.function, morph=phrase.morph)
            phrase.tree.confidence = phrase.confidence
            if parent is not None:
                parent.children.append(phrase.tree)
    check_size(depth=phrases[0].height)
    _add_secondary(edges)
    return phrases[0].tree


def _add_secondary(edges: Iterable[Edge]) -> None:
    found: dict[int, tuple[Tree | Word, list[tuple[str, Tree]]]] = {}
    for child, function, parent in edges:
        node = child if isinstance(child, Word) else child.tree
        if parent.is_wrapper and parent.parent is not None:
            parent = parent.parent
        if node is not None and parent.tree is not None:
            found.setdefault(id(node), (node, []))[1].append((function, parent.tree))
    for node, secondary in found.values():
        node.secondary = tuple(secondary)


def attempt(line: int, build: Callable[..., Tree | None], *arguments: Any) -> Result:
    """Build one sentence, or return its error, which is at `line` unless it knows better."""
    try:
        return build(*arguments)
    except InputError as error:
        return InputError(error.cause, line=error.line or line)


def is_number(text: str) -> bool:
    """Whether a field is a position or the number of a node."""
    return text.isascii() and text.isdigit() and len(text) < 19
