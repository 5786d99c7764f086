"""Keeps spaCy from looking through all installed plugins where none is needed."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import spacy
import srsly.msgpack


@contextmanager
def without_plugins() -> Iterator[None]:
    """Those that are imported already stay. spacy-transformers alone takes as long as spaCy."""
    plugins = spacy.util.registry._entry_point_factories
    before, plugins.entry_points = plugins.entry_points, False
    try:
        yield
    finally:
        plugins.entry_points = before


def settle_msgpack_plugins() -> None:
    """Where srsly has no plugins, keep it from looking for them each time that it packs a value.

    That search is half of the time to save or load a Doc with trees. Its result cannot
    change, since the installed plugins are listed only once.
    """
    for name in ("msgpack_encoders", "msgpack_decoders"):
        plugins = getattr(srsly.msgpack, name, None)
        if plugins is not None and not plugins.get_entry_points():
            plugins.entry_points = False
