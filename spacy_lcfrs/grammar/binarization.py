"""Collapses unary chains, and binarizes to the right."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..tree import ROOT, Tree, Word, merge_blocks
from .supertag import escape


@dataclass(slots=True)
class Node:
    """A node with two children, or a word."""

    #: The phrases that were collapsed into it, from the top down, without the root.
    chain: list[Tree] = field(default_factory=list)
    word: Word | None = None
    children: tuple[Node, ...] = ()
    #: The escaped labels that name its nonterminal, and the context that follows them.
    names: tuple[str, ...] = ()
    context: str = ""
    blocks: list[tuple[int, int]] = field(default_factory=list)

    @property
    def first(self) -> int:
        return self.blocks[0][0]


def binarize(tree: Tree, h: int, v: int) -> Node:
    """The binary tree. A name tells of `h` sisters and of `v - 1` ancestors."""
    top = Node()
    inner: list[Node] = []
    pending: list[tuple[Node, Tree | Word, tuple[str, ...]]] = [(top, tree, ())]
    while pending:
        node, source, above = pending.pop()
        while isinstance(source, Tree):
            node.chain.append(source)
            if len(source.children) > 1:
                break
            source = source.children[0]
        node.names = tuple(escape(phrase.label) for phrase in node.chain)
        if node is top and tree.label == ROOT:
            del node.chain[0]
        if isinstance(source, Word):
            node.word, node.blocks = source, [(source.index, source.index + 1)]
            continue
        node.context = _ancestors(above, v)
        path = (*reversed(node.names), *above)[:v]
        children = [Node() for _ in source.children]
        pending += [(new, old, path) for new, old in zip(children, source.children, strict=True)]
        for place in range(1, len(children) - 1):
            sisters = ";".join(map(_name, source.children[place : place + h]))
            context = (f"|<{sisters}>" if h else "|") + _ancestors(path[1:], v)
            rest = Node(names=path[:1], context=context)
            node.children = (children[place - 1], rest)
            inner.append(node)
            node = rest
        node.children = tuple(children[-2:])
        inner.append(node)
    for node in reversed(inner):
        node.blocks = merge_blocks(node.children[0].blocks + node.children[1].blocks)
    return top


def _ancestors(above: tuple[str, ...], v: int) -> str:
    return "".join(f"^{name}" for name in above[: v - 1])


def _name(node: Tree | Word) -> str:
    return escape(node.label if isinstance(node, Tree) else node.tag)
