"""The objects in which a caller may hand over trees. Those of spaCy are known by their shape."""

from __future__ import annotations

from collections.abc import Iterable
from operator import methodcaller
from typing import Any, Protocol, runtime_checkable

from ..errors import InputError
from ..tree import Tree


@runtime_checkable
class _Constituent(Protocol):
    def to_tree(self) -> Tree: ...


@runtime_checkable
class _Parsed(Protocol):
    """A `Doc` or a `Span`."""

    @property
    def _(self) -> Any: ...

    def __getitem__(self, index: Any, /) -> Any: ...


#: A `Tree`, a `Constituent`, a `Doc` or a `Span`.
HasTrees = Tree | _Constituent | _Parsed


def each(given: Any) -> Iterable[Any]:
    """The items of a collection, or else the one object. A `Doc` is no collection of trees."""
    several = isinstance(given, Iterable) and not isinstance(given, str | _Constituent | _Parsed)
    items: Iterable[Any] = given if several else [given]
    return items


def plain_trees(item: object, offsets: bool = False) -> list[Tree] | None:
    """The trees of a `Constituent`, a `Doc` or a `Span`, and `None` for anything else.

    With `offsets`, words that have none get those of their tokens, which show their spacing.
    """
    convert = _with_offsets if offsets else methodcaller("to_tree")
    if isinstance(item, _Constituent):
        return [convert(item)]
    if not isinstance(item, _Parsed):
        return None
    phrases = item._.trees if item._.has("trees") else [item._.tree]
    if not any(phrase is not None for phrase in phrases) and str(item).strip():
        raise InputError("a Doc must be parsed, and a Span must lie in one sentence of it")
    return [convert(phrase) for phrase in phrases if phrase is not None]


def _with_offsets(phrase: Any) -> Tree:
    tree: Tree = phrase.to_tree()
    words, tokens = tree.words, phrase.tokens
    if words[0].start_char is None and not tokens[0].doc.has_unknown_spaces:
        for word, token in zip(words, tokens, strict=True):
            word.start_char, word.end_char = token.idx, token.idx + len(token)
    return tree
