"""Pictures as an HTML page that needs no other file and runs no script."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from html import escape

from ..tree import Tree
from . import svg
from .glyphs import visible
from .panels import Panel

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
svg { display: block; }
.phrase:hover path { stroke-width: 3.4; }
@media (prefers-color-scheme: dark) { body { background: #171c24; } }
@media print {
  body { padding: 0; background: none; }
  figure { break-inside: avoid; }
  svg { max-width: 100%; height: auto; }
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
    yield _HEAD
    for number, panels in enumerate(sentences, 1):
        tree = panels[0].tree
        name = escape(visible(str(tree.id or number)))
        words = escape(visible(" ".join(word.text for word in tree.words)))
        yield f'<figure id="s{number}">\n'
        yield f"<figcaption><b>{name}</b> <bdi>{words}</bdi></figcaption>\n"
        yield '<div tabindex="0">\n'
        yield from svg.draw([panels])
        yield "</div>\n</figure>\n"
    yield "</body>\n</html>\n"
