"""Pictures as an HTML page that needs no other file and runs no script."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from html import escape
from itertools import chain

from ..tree import Tree
from . import svg
from .glyphs import visible
from .panels import DOUBTFUL, MATCH, MISSING, WRONG, Panel
from .shapes import GAPS, MARKS, PLAIN, Style

_HEAD = """\
<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Trees</title>
<style>
body { margin: 0; padding: 24px; background: #eef1f5; color: #1f2937;
  font: 15px/1.45 system-ui, Helvetica, Arial, sans-serif; }
figure { margin: 0 0 20px; overflow: hidden; background: #fff; border: 1px solid #d9dfe7;
  border-radius: 10px; }
figcaption { padding: 10px 16px; border-bottom: 1px solid #e6eaf0; overflow-wrap: anywhere; }
figcaption b { margin-right: 8px; color: #5f6b7c; }
figure > div { padding: 6px 2px; overflow-x: auto; }
svg { display: block; max-width: 100%; height: auto; }
figure > div:focus svg { max-width: none; }
.key { margin: 0 0 20px; padding: 10px 16px; background: #fff; border: 1px solid #d9dfe7;
  border-radius: 10px; line-height: 1.9; }
.key b { margin-right: 4px; padding: 2px 7px; border: 1px solid; border-radius: 6px;
  font-size: 12px; }
.phrase:hover path { stroke-width: 3.4; }
@media (prefers-color-scheme: dark) { body { background: #171c24; } }
@media print {
  body { padding: 0; background: none; }
  figure { break-inside: avoid; }
  .key { print-color-adjust: exact; }
}
</style>
</head>
<body>
"""


def fragment(tree: Tree) -> str:
    """One picture for a notebook, where a wide one scrolls rather than shrinks."""
    picture = "".join(svg.draw([[Panel(tree)]]))
    return f'<div style="overflow-x: auto"><div style="width: max-content">{picture}</div></div>'


def draw(sentences: Iterable[list[Panel]]) -> Iterator[str]:
    """Yield a page with one figure for each sentence, under its id or number and its words."""
    sentences = iter(sentences)
    first = next(sentences, [])
    yield _HEAD
    yield _key(first[0]) if first else '<div class="key">There are no trees to show.</div>\n'
    for number, panels in enumerate(chain([first] if first else [], sentences), 1):
        tree = panels[0].tree
        name = escape(visible(str(panels[0].name or tree.id or number)))
        words = escape(visible(" ".join(word.text for word in tree.words)))
        yield f'<figure id="s{number}">\n'
        yield f"<figcaption><b>{name}</b> <bdi>{words}</bdi></figcaption>\n"
        yield '<div tabindex="0">\n'
        yield from svg.draw([panels])
        yield "</div>\n</figure>\n"
    yield "</body>\n</html>\n"


def _key(first: Panel) -> str:
    """What the colours mean. The first tree tells what kind of page it is."""
    lines = [
        f"{_sample(PLAIN)} A phrase whose words are adjacent.",
        f"{''.join(map(_sample, GAPS))} A phrase with a gap, with thick lines. "
        "The colours only tell such phrases apart.",
    ]
    if any(phrase.confidence is not None for phrase in first.tree.walk()):
        lines.append(
            f"{_sample(replace(PLAIN, dashed=True), 'NP 40%')} A doubtful phrase, with dashed "
            f"lines: the parser's confidence in it is below {DOUBTFUL:.0%}."
        )
    if MATCH in first.marks.values():
        lines.append(f"{_sample(MARKS[MATCH], MATCH)} A phrase or a word that matches the pattern.")
    elif first.caption:
        lines.append(f"{_sample(MARKS[WRONG], WRONG)} A wrong phrase of the parse.")
        lines.append(f"{_sample(MARKS[MISSING], MISSING)} A gold phrase that the parse lacks.")
    lines.append("A wide tree is shrunk to fit. Click it to see it at full size.")
    return f'<div class="key">{"".join(f"<div>{line}</div>" for line in lines)}</div>\n'


def _sample(style: Style, mark: str = "") -> str:
    border = f"{'dashed' if style.dashed else 'solid'} 1px {style.line}"
    css = f"color: {style.ink}; background: {style.fill}; border: {border}"
    return f'<b style="{css}">{mark or "NP"}</b>'
