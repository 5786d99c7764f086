"""Tells the style of a command's output from the name of its file, and writes text or pictures."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable, Mapping
from importlib.util import find_spec
from pathlib import PurePath

from ..about import install_line
from ..errors import InputError
from ..files.output import COMPRESSIONS, compressed, open_output
from ..render import STYLES
from ..render.panels import Panel
from ..treebank.formats import FORMATS

TREEBANKS = {suffix: name for name, format in FORMATS.items() for suffix in format.extensions}
TABLES = {".tsv": "tsv", ".csv": "csv"}
PICTURES = {
    **{".svg": "svg", ".html": "html", ".htm": "html", ".tex": "tikz", ".tikz": "tikz"},
    **{".pdf": "pdf", ".png": "png"},
}
_OTHER_FORMATS = """
    .avif .bmp .dot .emf .eps .gif .heic .jpeg .jpg .ps .svgz .tif .tiff .webp .wmf
    .doc .docx .dvi .epub .odp .ods .odt .ppt .pptx .rtf .xhtml .xls .xlsx
    .arrow .conll .conllx .db .feather .json .parquet .pickle .pkl .sqlite .toml .yaml .yml
    .7z .lz4 .rar .tar .tgz .zip .zst
"""
_KNOWN = {*TREEBANKS, *TABLES, *PICTURES, *_OTHER_FORMATS.split()}


def output_style(args: argparse.Namespace, styles: Mapping[str, str], default: str) -> str:
    """The style that `--to` names, or else the extension of `-o`.

    An extension such as `.txt` or `.out` names no format, and gets the default.
    """
    if to := getattr(args, "to", None):
        return to
    name = PurePath((args.output or "").lower())
    suffix = PurePath(name.stem).suffix if name.suffix in COMPRESSIONS else name.suffix
    if suffix in _KNOWN and suffix not in styles:
        known = " ".join([*styles, ".txt"])
        args.usage_error(f"this command does not write {suffix} files; choose from {known}")
    return styles.get(suffix, default)


def is_on_screen(path: str | None) -> bool:
    return path in (None, "-") and sys.stdout.isatty()


def write_text(texts: Iterable[str], path: str | None) -> None:
    with open_output(path) as output, compressed(output, path) as file:
        is_watched = output.isatty()
        for text in texts:
            file.write(text.encode())
            if is_watched:
                file.flush()


def write_pictures(sentences: Iterable[list[Panel]], style: str, path: str | None) -> None:
    if style in STYLES:
        return write_text(STYLES[style](sentences), path)
    if is_on_screen(path):
        raise InputError(f"a terminal cannot show {style.upper()}: name a file with -o")
    if find_spec("matplotlib") is None:
        raise InputError(f"{style.upper()} needs matplotlib: {install_line('plot')}")
    from ..render.figures import write_pdf, write_png

    with open_output(path) as output, compressed(output, path) as file:
        (write_pdf if style == "pdf" else write_png)(sentences, file)
