"""Pictures as SVG, with no style sheet, script or id, so that any page can embed them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from html import escape

from .glyphs import is_right_to_left
from .panels import Panel
from .shapes import BOX, Path, Phrase, Picture, Text, picture

FONTS = "'Helvetica Neue', Helvetica, Arial, 'Liberation Sans', sans-serif"


def draw(sentences: Iterable[list[Panel]]) -> Iterator[str]:
    """Yield one image, with the trees below each other."""
    parts = []
    width = height = 0
    for panels in sentences:
        for panel in panels:
            shapes = picture(panel)
            parts.append(f'<g transform="translate(0 {height})">\n{_panel(shapes)}</g>\n')
            width, height = max(width, shapes.width), height + shapes.height
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="{FONTS}" text-anchor="middle" '
        'direction="ltr">\n'
        f'<rect width="{width}" height="{height}" rx="8" fill="#ffffff"/>\n'
    )
    yield from parts
    yield "</svg>\n"


def _panel(shapes: Picture) -> str:
    parts = [_text(shapes.caption, "caption", ' text-anchor="start"')]
    parts += map(_phrase, shapes.phrases)
    parts += (_text(tag, "tag") for tag in shapes.tags)
    parts += (_text(word, "word") for word in shapes.words)
    return "".join(parts)


def _phrase(phrase: Phrase) -> str:
    node, style = phrase.node, phrase.style
    dashes = ' stroke-dasharray="4 2"' if style.dashed else ""
    kinds = " gap" * node.has_gap + " doubtful" * bool(node.doubt)
    return (
        f'<g class="phrase{kinds}">\n'
        f'<path d="{"".join(map(_path, phrase.paths))}" fill="none" stroke="{style.line}" '
        f'stroke-width="{phrase.weight}"{dashes if node.doubt else ""}/>\n'
        f'<rect x="{node.x - node.width // 2}" y="{phrase.top}" width="{node.width}" '
        f'height="{BOX}" rx="6" fill="{style.fill}" stroke="{style.line}"{dashes}/>\n'
        + _text(phrase.label, "label", ' font-weight="600"')
        + "</g>\n"
    )


def _path(path: Path) -> str:
    return "".join(
        ("M" if number == 0 else "L" if len(step) == 1 else "C")
        + " ".join(f"{x:.10g},{y:.10g}" for x, y in step)
        for number, step in enumerate(path)
    )


def _text(text: Text, role: str, attributes: str = "") -> str:
    if not text.text:
        return ""
    if is_right_to_left(text.text):
        attributes += ' unicode-bidi="plaintext"'
    return (
        f'<text class="{role}" x="{text.x}" y="{text.y:.10g}" font-size="{text.size}" '
        f'fill="{text.colour}"{attributes}>{escape(text.text, quote=False)}</text>\n'
    )
