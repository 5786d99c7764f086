"""One tree as a search sees it: its index, and the attributes of its nodes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ..tree import Tree, Word
from ..treebank.heads import head_children
from ._index import Index, select


class Nodes:
    """The nodes of a tree. A set of them is an `int`, and each column is made when first needed."""

    __slots__ = ("_columns", "_has_heads", "all", "index", "tree")

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.index = Index(tree)
        self.all = (1 << len(self.index.labels)) - 1
        self._columns: dict[str, list[Any]] = {"label": self.index.labels}
        self._has_heads = False

    def column(self, name: str) -> list[Any]:
        """The value of an attribute for each node, `None` where it has none."""
        if name not in self._columns:
            self._columns[name] = _COLUMNS[name](self)
        return self._columns[name]

    def select(self, name: str, accepted: set[str] | Mapping[Any, bool]) -> int:
        return select(self.column(name), accepted)

    def need_heads(self) -> None:
        if not self._has_heads:
            self.index.mark_heads(head_children(self.tree))
            self._has_heads = True


def members(nodes: int) -> Iterator[int]:
    """Yield the numbers in a set.

    >>> list(members(0b1101))
    [0, 2, 3]
    """
    digits = bin(nodes)
    last, place = len(digits) - 1, len(digits)
    while (place := digits.rfind("1", 0, place)) > 0:
        yield last - place


def _stored(name: str) -> Callable[[Nodes], list[Any]]:
    return lambda nodes: [getattr(item, name, None) for item in nodes.index.items]


def _of_sentence(name: str) -> Callable[[Nodes], list[Any]]:
    return lambda nodes: [getattr(nodes.tree, name)] * len(nodes.index.items)


def _secondary(nodes: Nodes) -> list[str | None]:
    return [
        "-".join(function for function, _ in item.secondary) if item.secondary else None
        for item in nodes.index.items
    ]


def _blocks(nodes: Nodes) -> list[int | None]:
    items = enumerate(nodes.index.items)
    return [None if isinstance(item, Word) else nodes.index.blocks(n) for n, item in items]


def _extents(nodes: Nodes) -> list[tuple[int, int] | None]:
    """The number of words of each phrase, and the position of its last."""
    found: dict[int, tuple[int, int]] = {}
    for item in reversed(nodes.index.items):
        if isinstance(item, Tree):
            parts = [found[id(n)] if isinstance(n, Tree) else (1, n.index) for n in item.children]
            found[id(item)] = sum(size for size, _ in parts), max(last for _, last in parts)
    return [found.get(id(item)) for item in nodes.index.items]


def _gap_words(nodes: Nodes) -> list[int | None]:
    pairs = zip(nodes.index.items, nodes.column("extent"), strict=True)
    return [extent and extent[1] + 1 - item.first - extent[0] for item, extent in pairs]


_COLUMNS: dict[str, Callable[[Nodes], list[Any]]] = {
    "label with function": lambda nodes: nodes.index.labels_with_functions(),
    "function": lambda nodes: nodes.index.functions(),
    "word": _stored("text"),
    "tag": _stored("tag"),
    "lemma": _stored("lemma"),
    "morph": _stored("morph"),
    "secondary": _secondary,
    "blocks": _blocks,
    "extent": _extents,
    "words": lambda nodes: [extent and extent[0] for extent in nodes.column("extent")],
    "gap_words": _gap_words,
    "confidence": _stored("confidence"),
    "id": _of_sentence("id"),
    "comment": _of_sentence("comment"),
}
