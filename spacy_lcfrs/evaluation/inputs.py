"""The forms in which a caller may hand over trees."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from os import PathLike
from typing import Protocol, runtime_checkable

from ..tree import Tree
from ..treebank import read_treebank


@runtime_checkable
class _Constituent(Protocol):
    def to_tree(self) -> Tree: ...


_One = Tree | _Constituent | str | PathLike[str]
Trees = _One | Iterable[_One]


def as_trees(trees: Trees) -> Iterator[Tree]:
    """Yield the plain trees of a `Tree`, a `Constituent`, a treebank's path, or many of these."""
    several = isinstance(trees, Iterable) and not isinstance(trees, str | _Constituent)
    for item in trees if several else [trees]:  # type: ignore[union-attr]
        if isinstance(item, Tree):
            yield item
        elif isinstance(item, str | PathLike):
            yield from read_treebank(item)
        elif isinstance(item, _Constituent):
            yield item.to_tree()
        else:
            raise TypeError(
                "expected Trees, Constituents (such as doc._.trees) or the path of a treebank, "
                f"but got a {type(item).__name__}"
            )
