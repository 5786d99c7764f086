"""Warnings about files, and the quoting of their text in a message."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

logger = logging.getLogger("spacy_lcfrs")
_is_silenced = ContextVar("is_silenced", default=False)


def warn(cause: str, source: str | None = None, line: int | None = None) -> None:
    """Log a warning. Unless logging is configured, it appears on standard error."""
    if _is_silenced.get():
        return
    place = "".join(f"{part}:" for part in (source, line) if part is not None)
    logger.warning("%s", f"{place} warning: {cause}".lstrip())


@contextmanager
def silenced() -> Iterator[None]:
    """Drop this thread's warnings, while it looks into a file that is read in earnest elsewhere."""
    token = _is_silenced.set(True)
    try:
        yield
    finally:
        _is_silenced.reset(token)


def quote(text: str) -> str:
    """Text from a file, short and without control characters.

    >>> print(quote("a\\tb"), quote("long " * 20))
    'a\\tb' 'long long long long long long long long '...
    """
    return repr(text) if len(text) <= 40 else f"{text[:40]!r}..."
