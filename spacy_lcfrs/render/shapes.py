"""The layout as lines, boxes and texts in pixels, which the graphic styles only have to spell."""

from __future__ import annotations

from dataclasses import dataclass, replace
from math import ceil

from .glyphs import ems
from .layout import Node, Ruler, lay_out
from .panels import MATCH, MISSING, WRONG, Panel

WORD_SIZE, LABEL_SIZE, TAG_SIZE = 15, 12, 11
MARGIN, CAPTION, LEVEL, BOX, STEM = 14, 26, 42, 20, 9
CORNER, HOP = 6, 4
INK, MUTED, LINE = "#1f2937", "#5f6b7c", "#94a0b2"

Point = tuple[float, float]
# A start, and then for each step one point (a straight line) or three (a Bézier curve).
Path = list[tuple[Point, ...]]


@dataclass(frozen=True)
class Style:
    """The colours of a phrase's lines, box and label."""

    line: str
    fill: str
    ink: str
    dashed: bool = False


PLAIN = Style(LINE, "#f1f4f8", INK)
# Phrases with gaps often cross each other, so they take turns with these colours.
GAPS = [Style(colour, colour, "#ffffff") for colour in ("#2563eb", "#0f8577", "#7c3aed")]
MARKS = {
    WRONG: Style("#dc2626", "#fee2e2", "#b91c1c"),
    MISSING: Style("#d97706", "#fef3c7", "#92400e", dashed=True),
    MATCH: Style("#c2185b", "#fce4ec", "#ad1457"),
}


@dataclass(frozen=True)
class Text:
    """Text that is centred on `x`, on the baseline `y`."""

    text: str
    x: float
    y: float
    size: int
    colour: str


@dataclass(frozen=True)
class Phrase:
    """The lines to a phrase's children, and its label in a box whose top is at `top`."""

    node: Node
    style: Style
    paths: list[Path]
    top: int
    label: Text

    @property
    def weight(self) -> float:
        return 2.2 if self.node.has_gap else 1.2


@dataclass(frozen=True)
class Picture:
    """One panel, with y running down. Its caption starts at its `x`, and may be empty."""

    width: int
    height: int
    caption: Text
    phrases: list[Phrase]
    tags: list[Text]
    words: list[Text]


def _width(node: Node) -> int:
    if node.children:
        return 2 * ceil(ems(node.text) * LABEL_SIZE * 0.54) + 12
    return ceil(max(ems(node.word) * WORD_SIZE, ems(node.text) * TAG_SIZE, 8))


RULER = Ruler(_width, space=12)


def picture(panel: Panel) -> Picture:
    """Lay out a panel, and give everything its shape and colour."""
    layout = lay_out(panel, RULER)
    ground = MARGIN + (CAPTION if panel.caption else 0) + layout.levels * LEVEL
    for node in layout.words + layout.phrases:
        node.x += MARGIN
        node.crossings = [x + MARGIN for x in node.crossings]

    phrases = []
    gaps = 0
    for node in layout.phrases:
        style = MARKS.get(node.mark) or (GAPS[gaps % len(GAPS)] if node.has_gap else PLAIN)
        if node.doubt:
            style = replace(style, dashed=True)
        gaps += node.has_gap
        top = ground - node.level * LEVEL
        label = Text(node.text, node.x, top + 14.3, LABEL_SIZE, style.ink)
        phrases.append(Phrase(node, style, _paths(node, ground), top, label))
    return Picture(
        width=max(layout.width, ceil(ems(panel.caption) * LABEL_SIZE)) + 2 * MARGIN,
        height=ground + 42 + MARGIN,
        caption=Text(panel.caption, MARGIN, MARGIN + 11, LABEL_SIZE, MUTED),
        phrases=phrases,
        tags=[Text(w.text, w.x, ground + 14, TAG_SIZE, _ink(w, MUTED)) for w in layout.words],
        words=[Text(w.word, w.x, ground + 36, WORD_SIZE, _ink(w, INK)) for w in layout.words],
    )


def _ink(word: Node, plain: str) -> str:
    return MARKS[word.mark].ink if word.mark else plain


def _paths(node: Node, ground: int) -> list[Path]:
    """The bar with its two outer legs, the other legs, and the stem up to the label."""
    box = ground - node.level * LEVEL + BOX
    y = box + STEM
    feet = [(child.x, ground - child.level * LEVEL) for child in node.children]
    if len(feet) == 1:
        return [[((node.x, box),), (feet[0],)]]

    left, right = feet[0][0], feet[-1][0]
    bar: Path = [(feet[0],)]
    # Under the stem a corner stays square, so that the two join.
    bend = 0 if node.x == left else CORNER
    bar += [((left, y + bend),), ((left, y + bend / 2), (left + bend / 2, y), (left + bend, y))]
    for x in node.crossings:
        rise = y - 1.5 * HOP
        bar += [((x - HOP, y),), ((x - HOP, rise), (x + HOP, rise), (x + HOP, y))]
    bend = 0 if node.x == right else CORNER
    bar += [((right - bend, y),), ((right - bend / 2, y), (right, y + bend / 2), (right, y + bend))]
    bar.append((feet[-1],))
    legs: list[Path] = [[((foot[0], y),), (foot,)] for foot in feet[1:-1]]
    return [bar, *legs, [((node.x, box),), ((node.x, y),)]]
