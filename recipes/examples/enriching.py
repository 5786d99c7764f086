"""Adds examples of rare orders to a teacher's trees, once."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable
from pathlib import Path

from spacy_lcfrs.tree import Tree
from spacy_lcfrs.treebank import write_treebank


def enrich(labelled: Path, enriched: Path, make: Callable[[], Iterable[Tree]]) -> None:
    """Write what `make` gives. That takes minutes, so it is kept while `labelled` is the same."""
    digest, stamp = hashlib.sha256(labelled.read_bytes()).digest(), enriched.with_name("source")
    if not (enriched.is_file() and stamp.is_file() and stamp.read_bytes() == digest):
        stamp.unlink(missing_ok=True)
        write_treebank(make(), enriched, functions=True)
        stamp.write_bytes(digest)
