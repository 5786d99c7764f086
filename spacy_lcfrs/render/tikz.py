"""Pictures for LaTeX, which need the package `tikz` and none of its libraries."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from .glyphs import ems
from .panels import Panel
from .shapes import BOX, Path, Picture, Point, Text, picture

POINTS_PER_PIXEL = 2 / 3
# TeX has no length above 16,383 points, so a larger picture is drawn smaller.
MAX_POINTS = 14_000

_ESCAPES = str.maketrans(
    {
        **{character: f"\\{character}" for character in "#$%&_{} "},
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # TeX would turn these into other signs, alone or in pairs.
        '"': r"{\ttfamily\char34}",
        "'": r"\textquotesingle{}",
        "`": r"\textasciigrave{}",
        "-": "-{}",
        ",": ",{}",
        "×": r"\ensuremath{\times}",
        "●": r"\ensuremath{\bullet}",
        "…": r"\dots{}",
    }
)


def draw(sentences: Iterable[list[Panel]]) -> Iterator[str]:
    """Yield a `tikzpicture` for each tree, each as a paragraph."""
    separator = ""
    for panels in sentences:
        for panel in panels:
            yield separator + "\n".join(_lines(picture(panel))) + "\n"
            separator = "\n"


def _lines(shapes: Picture) -> Iterator[str]:
    unit = min(POINTS_PER_PIXEL, MAX_POINTS / max(shapes.width, shapes.height))

    def point(at: Point) -> str:
        return f"({at[0] * unit:.2f},{at[1] * unit:.2f})"

    def path(steps: Path) -> str:
        parts = [point(steps[0][0])]
        for step in steps[1:]:
            points = [point(at) for at in step]
            form = "-- {}" if len(step) == 1 else ".. controls {} and {} .. {}"
            parts.append(form.format(*points))
        # TeX reads a line at a time into a buffer of limited size.
        return "\n    ".join(" ".join(parts[at : at + 4]) for at in range(0, len(parts), 4))

    def node(text: Text, options: str = "") -> str:
        # Scaling 10-point type works with every font, and whatever the size of the document's.
        return "\n".join(
            f"  \\node[text={_colour(text.colour)}, scale={text.size * unit / 10:.4f}{options}] "
            f"at {point((piece.x, piece.y))} {{{piece.text.translate(_ESCAPES)}}};"
            for piece in _pieces(text)
        )

    yield (
        r"\begin{tikzpicture}[x=1pt, y=-1pt, inner sep=0pt, anchor=base, "
        r"font=\sffamily\fontsize{10}{12}\selectfont]"
    )
    yield f"  \\useasboundingbox (0,0) rectangle {point((shapes.width, shapes.height))};"
    if shapes.caption.text:
        yield node(shapes.caption, ", anchor=base west")
    for phrase in shapes.phrases:
        style, x, reach = phrase.style, phrase.node.x, phrase.node.width / 2
        pen = f"draw={_colour(style.line)}"
        line = f"line width={phrase.weight * unit:.3f}pt" + ", densely dashed" * bool(
            phrase.node.doubt
        )
        for steps in phrase.paths:
            yield f"  \\path[{pen}, {line}] {path(steps)};"
        yield (
            f"  \\path[{pen}, fill={_colour(style.fill)}, line width={unit:.3f}pt, "
            f"rounded corners={6 * unit:.3f}pt{', densely dashed' if style.dashed else ''}] "
            f"{point((x - reach, phrase.top))} rectangle {point((x + reach, phrase.top + BOX))};"
        )
        yield node(phrase.label, r", font=\sffamily\bfseries\fontsize{10}{12}\selectfont")
    yield from (node(text) for text in shapes.tags + shapes.words if text.text)
    yield r"\end{tikzpicture}"


def _pieces(text: Text) -> Iterator[Text]:
    """The text or, if TeX could not measure it before scaling it, parts of it side by side."""
    if ems(text.text) * 10 <= MAX_POINTS:
        yield text
        return
    edge = text.x - ems(text.text) * text.size / 2
    for start in range(0, len(text.text), 100):
        part = text.text[start : start + 100]
        width = ems(part) * text.size
        yield replace(text, text=part, x=edge + width / 2)
        edge += width


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code[1:])
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"
