"""One layout for crossing branches, drawn as text, SVG, HTML and TikZ."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Protocol

from ..tree import Tree
from . import page, svg, text, tikz
from .panels import Panel, sentences

__all__ = ["render"]

STYLES: dict[str, Callable[[Iterable[list[Panel]]], Iterator[str]]] = {
    "text": text.draw,
    "svg": svg.draw,
    "html": page.draw,
    "tikz": tikz.draw,
}


class _Constituent(Protocol):
    def to_tree(self) -> Tree: ...


_Trees = Tree | _Constituent | Iterable[Tree | _Constituent]


def render(trees: _Trees, to: str = "text", *, gold: _Trees | None = None) -> str:
    """Draw a `Tree`, a `Constituent` or several of them as `text`, `svg`, `html` or `tikz`.

    With `gold`, trees over the same words, the wrong and the missing phrases are marked.

    >>> from spacy_lcfrs.tree import Word
    >>> verb = Tree("VP", [Word(0, "Look", "VB"), Word(2, "up", "RP")])
    >>> print(render(Tree("S", [verb, Word(1, "it", "PRP")])), end="")
           S
        ┌──┴─┐
    """
    if to not in STYLES:
        raise ValueError(f"cannot draw as {to!r}; choose one of {', '.join(STYLES)}")
    return "".join(STYLES[to](sentences(_plain(trees), None if gold is None else _plain(gold))))


def _plain(trees: _Trees) -> Iterator[Tree]:
    several = isinstance(trees, Iterable) and not hasattr(trees, "to_tree")
    for tree in trees if several else [trees]:  # type: ignore[union-attr]
        if isinstance(tree, Tree):
            yield tree
        elif hasattr(tree, "to_tree"):
            yield tree.to_tree()
        else:
            raise TypeError(
                f"cannot draw a {type(trees if isinstance(trees, str) else tree).__name__}: "
                "pass Trees or Constituents, such as doc._.trees"
            )
