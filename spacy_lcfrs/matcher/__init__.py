"""Finds nodes of trees by patterns in Tregex's language, with tests for gaps and attributes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from ..tree import Tree
from .absent import Absent
from .nodes import Nodes
from .search import Search
from .syntax import parse

__all__ = ["Match", "TreeMatcher"]


@dataclass(frozen=True)
class Match:
    """A node that matches, and the nodes that the pattern names. `match["name"]` is one of those.

    In a `Tree` a node is a `Tree` or a `Word`; on a `Doc` it is a `Constituent` or a `Token`.
    """

    node: Any
    named: dict[str, Any]

    def __getitem__(self, name: str) -> Any:
        return self.named[name]


class TreeMatcher:
    """Call it on a `Doc`, a `Span`, a `Constituent` or a `Tree` to get one match for each node.

    A faulty pattern raises a `ValueError` that points at the place.

    >>> from spacy_lcfrs.tree import Tree, Word
    >>> up = Tree("VP", [Word(0, "Look", "VB"), Word(2, "up", "RP")])
    >>> [match] = TreeMatcher("VP <> PRP=object")(Tree("S", [up, Word(1, "it", "PRP")]))
    >>> print(match.node, match["object"].text)
    (VP (VB 0=Look) (RP 2=up)) it
    """

    def __init__(self, pattern: str) -> None:
        self.pattern = pattern
        self._parsed = parse(pattern)
        # One sentence may well lack the others.
        self._absent = Absent(self._parsed.attributes & {"lemma", "morph", "confidence"})

    def __call__(self, trees: Any) -> list[Match]:
        phrases = _phrases(trees)
        found = [match for phrase in phrases for match in self._matches(phrase)]
        if phrases and self._absent.names:
            self._absent.warn()
        return found

    def _count(self, tree: Tree) -> int:
        return Search(self._parsed.pattern, Nodes(tree)).count()

    def _matches(self, phrase: Any) -> Iterator[Match]:
        nodes = Nodes(phrase if isinstance(phrase, Tree) else phrase.to_tree())
        self._absent.see(nodes.tree)
        items, names = None, self._parsed.names
        for node, values in Search(self._parsed.pattern, nodes).matches():
            items = items or _items(nodes, phrase)
            named = {name: items[values[name]] for name in names if name in values}
            yield Match(items[node], named)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.pattern,)

    def __repr__(self) -> str:
        return f"TreeMatcher({self.pattern!r})"


def _phrases(trees: Any) -> list[Any]:
    if isinstance(trees, Tree) or hasattr(trees, "to_tree"):
        return [trees]
    if not (hasattr(trees, "_") and hasattr(trees, "__len__")):
        kind = type(trees).__name__
        raise TypeError(f"expected a Doc, a Span, a Constituent or a Tree, but got a {kind}")
    found = trees._.trees if trees._.has("trees") else [trees._.tree]
    if trees.text.strip() and found in ([], [None]):
        raise InputError("a Doc must be parsed, and a Span must lie in one sentence of it")
    return [phrase for phrase in found if phrase is not None]


def _items(nodes: Nodes, phrase: Any) -> list[Any]:
    """The caller's own object for each node."""
    if phrase is nodes.tree:
        return nodes.index.items
    plain = [*nodes.tree.walk(), *nodes.tree.words]
    own = dict(zip(map(id, plain), [*phrase.walk(), *phrase.tokens], strict=True))
    return [own[id(item)] for item in nodes.index.items]
