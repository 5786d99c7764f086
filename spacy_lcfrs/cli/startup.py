"""Shortens the start of a command that imports spaCy."""

from __future__ import annotations

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module


@contextmanager
def collector_paused() -> Iterator[None]:
    """Importing torch and spaCy makes little garbage, but spends a third of its time looking."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def import_spacy_without_torch() -> None:
    """thinc imports torch wherever that is installed, which doubles the time and the memory.

    It then takes torch to be absent for the rest of the process.
    """
    if "torch" not in sys.modules:
        sys.modules["torch"] = None  # type: ignore[assignment]
        try:
            import_module("spacy")
        finally:
            del sys.modules["torch"]
