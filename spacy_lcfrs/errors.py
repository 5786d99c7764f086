"""The error that bad input raises, wherever it is noticed."""

from __future__ import annotations


class InputError(ValueError):
    """A file, setting or corpus is unusable, and the message says why.

    Commands print it without a traceback and exit with status 1.

    >>> print(InputError("unbalanced brackets", "train.mrg", 12))
    train.mrg:12: unbalanced brackets
    """

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, source, line)
        self.cause = cause
        self.source = source
        self.line = line

    @classmethod
    def from_version(cls, found: object, known: int, source: str) -> InputError:
        """The error for a stored format that this release does not know."""
        cause = f"the format version is {found!r}, and this spacy-lcfrs reads {known}: upgrade it"
        return cls(cause, source)

    def __str__(self) -> str:
        if self.source is None:
            return self.cause
        place = self.source if self.line is None else f"{self.source}:{self.line}"
        return f"{place}: {self.cause}"
