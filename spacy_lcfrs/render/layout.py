"""The one layout behind every style.

The words stand in a row, in sentence order. A phrase is a label above a horizontal bar, and a
vertical line rises to that bar from each child. So the only crossing is that of a line through
a bar, and nothing else meets. Positions are whole numbers, in the unit of the `Ruler`.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from ..errors import InputError
from ..tree import Tree, Word
from .glyphs import visible
from .panels import DOUBTFUL, Panel

MAX_CROSSINGS = 1_000_000


@dataclass(slots=True, eq=False)
class Node:
    """A phrase or, at level 0, a word with its tag as the label.

    `first` and `last` are the columns of its outer words, and `x` is its centre.
    """

    label: str
    suffix: str
    first: int
    last: int
    word: str = ""
    mark: str = ""
    #: The confidence of a doubtful phrase, as it is shown.
    doubt: str = ""
    size: int = 1
    children: list[Node] = field(default_factory=list)
    parent: Node | None = field(default=None, repr=False)
    crossings: list[int] = field(default_factory=list)
    level: int = 0
    width: int = 0
    x: int = 0

    @property
    def has_gap(self) -> bool:
        return self.size <= self.last - self.first

    @property
    def text(self) -> str:
        """The label with its function, its doubt and its mark."""
        return " ".join([self.label + self.suffix, *filter(None, [self.doubt, self.mark])])


@dataclass(frozen=True)
class Ruler:
    """How wide a node is in some style, and how much space parts it from a neighbour."""

    width: Callable[[Node], int]
    space: int


@dataclass(frozen=True)
class Layout:
    """The words from left to right, and the phrases from the lowest level to the root."""

    words: list[Node]
    phrases: list[Node]
    width: int

    @property
    def levels(self) -> int:
        return self.phrases[-1].level


def lay_out(panel: Panel, ruler: Ruler) -> Layout:
    """Give every word and phrase its place. Children end up sorted from left to right."""
    words, phrases = _nodes(panel)
    nodes = words + phrases
    for node in nodes:
        node.width = ruler.width(node)
    levels = _stack(phrases)
    _line_up(words, phrases, ruler.space)
    _stretch(nodes, _place(words, levels, ruler.space))
    width = max(node.x + node.width // 2 for node in nodes) + 1
    return Layout(words, [phrase for level in levels for phrase in level], width)


def _nodes(panel: Panel) -> tuple[list[Node], list[Node]]:
    """The words, and the phrases with children before their parents."""
    words: list[Node] = []
    nodes: dict[int, Node] = {}
    previous = None
    for word in panel.tree.words:
        if previous is not None and word.index > previous + 1:
            # A phrase drawn alone: a column that belongs to no phrase stands for its gap.
            words.append(Node("", "", len(words), len(words), word="…", size=0))
        previous = word.index
        node = Node(visible(word.tag), _suffix(word), len(words), len(words), visible(word.text))
        node.mark = panel.marks.get(id(word), "")
        nodes[id(word)] = node
        words.append(node)
    phrases = []
    for phrase in reversed(list(panel.tree.walk())):
        children = [nodes[id(child)] for child in phrase.children]
        nodes[id(phrase)] = node = Node(
            visible(phrase.label),
            _suffix(phrase),
            first=min(child.first for child in children),
            last=max(child.last for child in children),
            mark=panel.marks.get(id(phrase), ""),
            size=sum(child.size for child in children),
            children=children,
        )
        if phrase.confidence is not None and phrase.confidence < DOUBTFUL:
            node.doubt = f"{min(round(100 * phrase.confidence), 49)}%"
        for child in children:
            child.parent = node
        phrases.append(node)
    return words, phrases


def _suffix(node: Tree | Word) -> str:
    return f"-{visible(node.function)}" if node.function else ""


def _stack(phrases: list[Node]) -> list[list[Node]]:
    """Drop the phrases onto the words, the narrowest first, and return them by level.

    What fills a gap is thus joined below the bar that spans it, and crosses it as one line.
    """
    levels: list[list[Node]] = []
    starts, heights = [0], [0]  # The skyline, as runs of columns of one height.
    for phrase in sorted(phrases, key=lambda node: node.last - node.first):
        low = bisect_right(starts, phrase.first) - 1
        high = bisect_right(starts, phrase.last)
        phrase.level = max(heights[low:high]) + 1
        runs = [(starts[low], heights[low])] if starts[low] < phrase.first else []
        runs.append((phrase.first, phrase.level))
        if high == len(starts) or starts[high] > phrase.last + 1:
            runs.append((phrase.last + 1, heights[high - 1]))
        starts[low:high], heights[low:high] = zip(*runs, strict=True)
        if phrase.level > len(levels):
            levels.append([])
        levels[phrase.level - 1].append(phrase)
    return levels


def _line_up(words: list[Node], phrases: list[Node], space: int) -> None:
    widths = [word.width for word in words]
    for phrase in phrases:
        if phrase.size == 1:
            widths[phrase.first] = max(widths[phrase.first], phrase.width)
    edge = 0
    for word, width in zip(words, widths, strict=True):
        word.x = edge + width // 2
        edge = word.x + width // 2 + space


def _place(words: list[Node], levels: list[list[Node]], space: int) -> list[tuple[int, int, int]]:
    """Centre each phrase, and return the distance that pairs of positions need between them."""
    lines = [word.x for word in words if word.size]  # Those that rise through this level.
    owners = {word.x: word for word in words}
    needs = []
    crossings = 0
    for level in levels:
        for phrase in level:
            phrase.children.sort(key=lambda child: child.x)
            legs = [child.x for child in phrase.children]
            low, high = bisect_left(lines, legs[0]), bisect_right(lines, legs[-1])
            phrase.crossings = lines[low:high] = sorted(set(lines[low:high]).difference(legs))
            fences = _fences(phrase, [owners[x] for x in phrase.crossings], words)
            phrase.x = _centre(phrase, legs, fences, space)
            owners[phrase.x] = phrase
            insort(lines, phrase.x)
            crossings += len(phrase.crossings)
            if crossings > MAX_CROSSINGS:
                raise InputError(f"the picture has more than {MAX_CROSSINGS:,} crossings")
        reach = {phrase.x: phrase.width // 2 for phrase in level}
        for phrase in level:
            at = bisect_left(lines, phrase.x)
            for left, right in pairwise(lines[max(at - 1, 0) : at + 2]):
                needs.append((left, right, reach.get(left, 0) + reach.get(right, 0) + space))
    return needs


def _fences(phrase: Node, crossers: list[Node], words: list[Node]) -> tuple[list[int], list[int]]:
    """The crossing lines that the parent's bar would cross too, were the label beyond them.

    They are those to the left of all its siblings, and those to the right.
    """
    parent = phrase.parent
    if not crossers or parent is None or len(parent.children) == 1:
        return [], []
    siblings = [
        node.x if node.level < phrase.level else (words[node.first].x + words[node.last].x) // 2
        for node in parent.children[:2] + parent.children[-2:]
        if node is not phrase
    ]
    tall = [node.x for node in crossers if node.parent and node.parent.level > parent.level]
    return tall[: bisect_left(tall, min(siblings))], tall[bisect_right(tall, max(siblings)) :]


def _centre(phrase: Node, legs: list[int], fences: tuple[list[int], list[int]], space: int) -> int:
    """The place on a bar that adds the fewest crossings, has room, and is nearest the middle."""
    room = phrase.width // 2 + space
    middle = (legs[0] + legs[-1]) // 2
    places = {middle, *legs}
    places.update((a + b) // 2 for a, b in pairwise([legs[0], *phrase.crossings, legs[-1]]))
    left, right = fences

    def cost(x: int) -> tuple[float, ...]:
        clearance = _distance(x, phrase.crossings)
        # A stem just beside a child's line looks like a mistake.
        if clearance == 0 or not legs[0] <= x <= legs[-1] or 0 < _distance(x, legs) < space:
            return (float("inf"),)
        beyond = len(left) - bisect_left(left, x) + bisect_left(right, x)
        return beyond, abs(x - middle) + 10 * max(0, room - clearance), x

    return min(places, key=cost)


def _distance(x: int, others: list[int]) -> float:
    at = bisect_left(others, x)
    return min((abs(x - other) for other in others[max(at - 1, 0) : at + 1]), default=float("inf"))


def _stretch(nodes: list[Node], needs: list[tuple[int, int, int]]) -> None:
    """Push positions to the right, in their order, until every label has the room it needs."""
    behind = defaultdict(list)
    for left, right, distance in needs:
        behind[right].append((left, distance))
    moved: dict[int, int] = {}
    shift = max(node.width // 2 - node.x for node in nodes)
    for x in sorted({node.x for node in nodes}):
        moved[x] = max([x + shift, *(moved[left] + distance for left, distance in behind[x])])
        shift = moved[x] - x
    for node in nodes:
        node.x = moved[node.x]
        node.crossings = [moved[x] for x in node.crossings]
