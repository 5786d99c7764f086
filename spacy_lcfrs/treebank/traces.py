"""Penn traces become gaps, after Evang and Kallmeyer (2011)."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

from ..tree import Word

MOVED = "MOVED"


@dataclass(slots=True, eq=False)
class Bracket:
    """A phrase of a Penn tree, which can still move. It may hold no word."""

    label: str = ""
    function: str | None = None
    index: str | None = None
    parent: Bracket | None = None
    children: list[Bracket | Word] = field(default_factory=list)
    start: int = 0
    end: int = 0
    is_wrapper: bool = False


@dataclass(slots=True)
class Trace:
    """An empty element that moves something, the node above it, and the words before it."""

    index: str | None
    holder: Bracket
    position: int


def resolve(indexed: list[Bracket], traces: list[Trace]) -> None:
    """Move each antecedent among the `indexed` phrases to its nearest trace."""
    by_index: dict[str, list[Trace]] = defaultdict(list)
    holders = set()
    for trace in traces:
        if trace.index is None and trace.holder.index is not None:
            trace.index = trace.holder.index
            holders.add(trace.holder)
        if trace.index is not None:
            by_index[trace.index].append(trace)
    antecedents: dict[str, Bracket] = {}
    for node in indexed:
        if node not in holders and node.index is not None:
            antecedents.setdefault(node.index, node)
    for index, found in by_index.items():
        node = antecedents.get(index)
        if node is None or node.parent is None:
            continue
        trace = min(found, key=lambda t: max(node.start - t.position, t.position - node.end))
        above: Bracket | None = trace.holder
        parenthetical = None
        while above is not None and above is not node:
            if above.label == "PRN":
                parenthetical = above
            above = above.parent
        if above is node:
            if parenthetical is None:
                continue
            _move(parenthetical, node.parent)
        _move(node, trace.holder)
        if trace.holder.start == trace.holder.end:
            trace.holder.is_wrapper = True


def _move(node: Bracket, parent: Bracket) -> None:
    node.parent.children.remove(node)
    parent.children.append(node)
    node.parent = parent
