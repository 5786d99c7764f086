"""Keeps spaCy from looking through all installed plugins where none is needed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import catalogue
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

    That search, and the one through all of spaCy's registered functions, are most of the time to
    save or load a Doc with trees. The installed plugins are listed only once, so none is missed.
    """
    for name in ("msgpack_encoders", "msgpack_decoders"):
        plugins = getattr(srsly.msgpack, name, None)
        if plugins is not None and not plugins.get_entry_points():
            plugins.entry_points = False
            plugins.get_all = _listing(plugins)


def _listing(plugins: catalogue.Registry) -> Callable[[], dict[str, Any]]:
    """As `plugins.get_all`, but it looks for new names only when a function was registered."""

    @lru_cache(maxsize=1)
    def keys(registered: int) -> list[tuple[str, ...]]:
        return [(*plugins.namespace, name) for name in type(plugins).get_all(plugins)]

    return lambda: {key[-1]: catalogue.REGISTRY[key] for key in keys(len(catalogue.REGISTRY))}
