"""Pictures as PDF and PNG, drawn by matplotlib from the extra `plot`."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, BinaryIO

import matplotlib
from matplotlib import font_manager, patches, path
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D

from ..errors import InputError
from ..files.messages import quote, warn
from .panels import Panel
from .shapes import BOX, Path, Picture, Point, Text, picture
from .tikz import MAX_POINTS, POINTS_PER_PIXEL

PNG_DPI = 300
MAX_PNG_SIDE, MAX_PNG_PIXELS = 60_000, 80_000_000
# matplotlib brings the last one along.
_FAMILIES = ("Helvetica", "Arial", "Liberation Sans", "DejaVu Sans")
_SETTINGS: Any = {
    "text.usetex": False,
    "text.parse_math": False,
    # Publishers refuse the Type 3 fonts that are the default.
    "pdf.fonttype": 42,
    "savefig.bbox": None,
    "savefig.transparent": False,
    "savefig.facecolor": "white",
    "path.sketch": None,
}


def write_pdf(sentences: Iterable[list[Panel]], file: BinaryIO) -> None:
    """A page for each sentence, of the size of its picture."""
    with _drawing() as fonts, PdfPages(file, metadata={"CreationDate": None}) as pages:
        for panels in sentences:
            pages.savefig(_figure([picture(panel) for panel in panels], fonts))
        if not pages.get_pagecount():
            pages.savefig(_figure([_NOTHING], fonts))


def write_png(sentences: Iterable[list[Panel]], file: BinaryIO) -> None:
    """One image, with the trees below each other."""
    pictures = []
    scale = POINTS_PER_PIXEL / 72 * PNG_DPI
    width = height = 0.0
    for panel in (panel for panels in sentences for panel in panels):
        pictures.append(shapes := picture(panel))
        width, height = max(width, shapes.width * scale), height + shapes.height * scale
        if max(width, height) > MAX_PNG_SIDE or width * height > MAX_PNG_PIXELS:
            raise InputError(
                f"the image is past the limit of {MAX_PNG_PIXELS:,} pixels, or {MAX_PNG_SIDE:,} "
                "on a side; draw fewer sentences, or write PDF or HTML"
            )
    with _drawing() as fonts:
        _figure(pictures or [_NOTHING], fonts).savefig(file, format="png", dpi=PNG_DPI)


_NOTHING = Picture(220, 40, Text("There are no trees to show.", 14, 24, 12, "#000000"), [], [], [])


class _Fonts:
    """The families to try in turn. One is added for each character that the others lack."""

    def __init__(self) -> None:
        self._installed = sorted({font.name for font in font_manager.fontManager.ttflist})
        first = next(name for name in _FAMILIES if name in self._installed)
        self._families = list(dict.fromkeys([first, _FAMILIES[-1]]))
        self._characters: dict[str, set[int]] = {}
        self.missing: dict[str, None] = {}

    def families(self, text: str) -> list[str]:
        for character in "" if text.isascii() else text:
            if character.isprintable() and character not in self.missing:
                names = [*self._families, *self._installed]
                if not (found := next((n for n in names if self._has(n, character)), None)):
                    self.missing[character] = None
                elif found not in self._families:
                    self._families.append(found)
        return self._families.copy()

    def _has(self, family: str, character: str) -> bool:
        if family not in self._characters:
            file = font_manager.findfont(font_manager.FontProperties(family=[family]))
            try:
                font = font_manager.get_font(file)
            except RuntimeError:
                font = None
            # That font has a box for every character.
            is_usable = font is not None and font.scalable and "Last Resort" not in family
            self._characters[family] = set(font.get_charmap()) if font and is_usable else set()
        return ord(character) in self._characters[family]


@contextmanager
def _drawing() -> Iterator[_Fonts]:
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings(), ExitStack() as stack:
        # It logs each font that lacks the very weight that is asked for.
        logger = logging.getLogger(font_manager.__name__)
        stack.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.ERROR)
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield (fonts := _Fonts())
    if fonts.missing:
        cause = f"no installed font has {quote(''.join(fonts.missing))}, so boxes are drawn instead"
        warn(f"{cause}; install one and clear matplotlib's font cache, or write SVG")


def _figure(pictures: Sequence[Picture], fonts: _Fonts) -> Figure:
    width = max(shapes.width for shapes in pictures)
    top = height = sum(shapes.height for shapes in pictures)
    # PDF readers have about the same limit on a page as TeX has on a length.
    unit = min(POINTS_PER_PIXEL, MAX_POINTS / max(width, height))
    figure = Figure(figsize=(width * unit / 72, height * unit / 72))
    for shapes in pictures:
        to_figure = Affine2D().translate(0, -top).scale(1 / width, -1 / height)
        _add(figure, shapes, to_figure + figure.transFigure, unit, fonts)
        top -= shapes.height
    return figure


def _add(figure: Figure, shapes: Picture, place: Any, unit: float, fonts: _Fonts) -> None:
    def write(text: Text, align: str = "center", weight: str = "normal") -> None:
        if text.text:
            font = {"family": fonts.families(text.text), "size": text.size * unit, "weight": weight}
            options: Any = {"color": text.colour, "ha": align, "va": "baseline", **font}
            figure.text(text.x, text.y, text.text, transform=place, **options)

    write(shapes.caption, "left")
    for phrase in shapes.phrases:
        node, style = phrase.node, phrase.style
        pen: Any = {"edgecolor": style.line, "transform": place}
        lines = patches.PathPatch(_path(phrase.paths), fill=False, lw=phrase.weight * unit, **pen)
        lines.set_linestyle("--" if node.doubt else "-")
        corner, rounded = (node.x - node.width / 2, phrase.top), "round,pad=0,rounding_size=6"
        box = patches.FancyBboxPatch(
            corner, node.width, BOX, rounded, fc=style.fill, lw=unit, **pen
        )
        box.set_linestyle("--" if style.dashed else "-")
        figure.add_artist(lines)
        figure.add_artist(box)
        write(phrase.label, weight="bold")
    for text in shapes.tags + shapes.words:
        write(text)


def _path(paths: list[Path]) -> path.Path:
    points: list[Point] = []
    codes = []
    for start, *steps in paths:
        points += start
        codes.append(path.Path.MOVETO)
        for step in steps:
            points += step
            codes += [path.Path.LINETO] if len(step) == 1 else [path.Path.CURVE4] * 3
    return path.Path(points, codes)
