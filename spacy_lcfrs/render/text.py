"""Pictures in box-drawing characters, for a terminal."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise

from ..errors import InputError
from .glyphs import cells, is_right_to_left
from .layout import Layout, Node, Ruler, lay_out
from .panels import Panel

MAX_CELLS = 100_000_000

RULER = Ruler(lambda node: max(cells(node.text), cells(node.word), 1), space=2)

# The bar, then its left end, a child, its right end, and the same three with the stem, and the
# stem alone. A double bar has a gap.
_BARS = {False: "─┌┬┐├┼┤┴", True: "═╒╤╕╞╪╡╧"}


def draw(sentences: Iterable[list[Panel]], columns: int | None = None) -> Iterator[str]:
    """Yield the pictures, cut into strips that stand below each other if wider than `columns`."""
    separator = ""
    for panels in sentences:
        for panel in panels:
            layout = lay_out(panel, RULER)
            if layout.width * (2 * layout.levels + 2) > MAX_CELLS:
                raise InputError(
                    f"the picture is larger than {MAX_CELLS:,} characters; draw it as SVG"
                )
            cuts = _cuts(layout, columns or layout.width)
            strips: list[list[str]] = [[] for _ in cuts[1:]]
            for row in _rows(layout):
                for strip, (start, end) in zip(strips, pairwise(cuts), strict=True):
                    if (line := "".join(row[start:end]).rstrip(" ")) or strip:
                        strip.append(line + "\n")
            caption = f"{panel.caption}\n" if panel.caption else ""
            yield separator + caption + "\n".join("".join(strip) for strip in strips)
            separator = "\n"


def _rows(layout: Layout) -> Iterator[list[str]]:
    """Each row from the top, as one string for each cell."""
    lines = [" "] * layout.width
    for _, group in groupby(reversed(layout.phrases), key=lambda phrase: phrase.level):
        labels = lines.copy()
        bars = lines.copy()
        for phrase in group:
            _write(labels, phrase.x, phrase.text)
            _bar(bars, phrase)
            lines[phrase.x] = " "
            for child in phrase.children:
                lines[child.x] = "│"
        yield labels
        yield bars
    words = [" "] * layout.width
    for word in layout.words:
        _write(lines, word.x, word.text)
        _write(words, word.x, word.word)
    yield lines
    yield words


def _bar(row: list[str], phrase: Node) -> None:
    left, right = phrase.children[0].x, phrase.children[-1].x
    if left == right:
        row[left] = "║" if phrase.has_gap else "│"
        return
    signs = _BARS[phrase.has_gap]
    row[left:right] = signs[0] * (right - left)
    for x in phrase.crossings:
        row[x] = "│"
    row[phrase.x] = signs[7]
    for child in phrase.children:
        place = 1 if child.x == left else 3 if child.x == right else 2
        row[child.x] = signs[place + 3 * (child.x == phrase.x)]


def _write(row: list[str], x: int, text: str) -> None:
    width = cells(text)
    if is_right_to_left(text):
        # Isolated, so that a terminal does not turn the order of neighbouring words around.
        text = f"\u2068{text}\u2069"
    if width:
        start = x - width // 2
        row[start : start + width] = [text] + [""] * (width - 1)
    else:
        row[x] += text


def _cuts(layout: Layout, columns: int) -> list[int]:
    """Where the strips begin and end: never inside a word or a label."""
    if layout.width <= columns:
        return [0, layout.width]
    places, edge = [], 0
    nodes = layout.words + layout.phrases
    for start, width in sorted((node.x - node.width // 2, node.width) for node in nodes):
        if start >= edge:
            places.append(start)
        edge = max(edge, start + width)
    places.append(layout.width)
    cuts = [0]
    while cuts[-1] < layout.width:
        fitting = bisect_right(places, cuts[-1] + columns) - 1
        cuts.append(places[max(fitting, bisect_right(places, cuts[-1]))])
    return cuts
