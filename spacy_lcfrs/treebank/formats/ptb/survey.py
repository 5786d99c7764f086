"""Finds the dialects of a file before its trees are read."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate

from ....errors import InputError
from ....files.messages import warn
from ....files.sources import CHUNK
from ..brackets import without_comments
from .dialects import DIALECTS, Dialect
from .evidence import sample_of
from .glued import find_glued, find_warnings

#: A file of up to twice this many characters is judged as a whole, and a longer one in stretches.
STRETCH = 1_000_000
_TREE_START = re.compile(r"\n(?=\()")


class Survey:
    """Passes a text on. `dialects` are those of the stretch that is being passed on."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.dialects: list[Dialect] = []
        self.line_rewrites: list[Dialect] = []
        self.has_bare_empty_elements = False
        self.line_endings = 0
        self._doubted: set[str] = set()

    def pieces(self, text: Iterable[str]) -> Iterator[str]:
        for stretch in _stretches(text):
            stretch = self._judge(stretch)
            self.line_endings += stretch.count("\n")
            for start in range(0, len(stretch), CHUNK):
                yield stretch[start : start + CHUNK]
            del stretch

    def _judge(self, stretch: str) -> str:
        found = []
        evidence = without_comments(stretch)
        for dialect in DIALECTS:
            if dialect.shows(evidence):
                found.append(dialect)
                if dialect.scope == "text":
                    stretch, evidence = dialect.rewrite(stretch), dialect.rewrite(evidence)
            elif dialect.may_show(evidence):
                self._warn(dialect.doubt)
        sample = sample_of(evidence)
        for dialect in found:
            if dialect.scope == "tree":
                sample = dialect.rewrite(sample)
        for finding in find_glued(sample, evidence):
            if isinstance(finding, str):
                self._warn(finding)
            else:
                found.append(finding)
        self.dialects = [dialect for dialect in found if dialect.scope == "tree"]
        self.line_rewrites[:] = [dialect for dialect in found if dialect.scope == "line"]
        self.has_bare_empty_elements = any(dialect.has_bare_empty_elements for dialect in found)
        return stretch

    def _warn(self, cause: str) -> None:
        """Once a file, though each stretch has an example of its own."""
        if (kind := cause.partition(", as in")[0]) not in self._doubted:
            self._doubted.add(kind)
            warn(cause, self.source)


def warn_of_glued(text: str, source: str) -> None:
    """Report what is glued to the words, tags or labels of brackets that have no dialects."""
    for cause in find_warnings(sample_of(without_comments(text))):
        warn(cause, source)


def _stretches(text: Iterable[str]) -> Iterator[str]:
    """Cut a text before a tree, such that no stretch is short unless the text is."""
    held: list[str] = []
    size = 0
    try:
        for piece in text:
            held.append(piece)
            size += len(piece)
            while size > 2 * STRETCH:
                yield _take_stretch(held)
                size = sum(map(len, held))
    except InputError:
        # The trees before the damage can still be read.
        yield "".join(held)
        raise
    yield "".join(held)


def _take_stretch(held: list[str]) -> str:
    """Remove a stretch from the start of the pieces. No more of them are copied than it needs."""
    sizes = accumulate(map(len, held))
    count = next(n for n, size in enumerate(sizes, 1) if size >= STRETCH + STRETCH // 4)
    joined = "".join(held[:count])
    found = _TREE_START.search(joined, STRETCH, STRETCH + STRETCH // 4)
    end = found.end() if found else joined.find("\n", STRETCH) + 1 or STRETCH
    held[:count] = [joined[end:]]
    return joined[:end]
