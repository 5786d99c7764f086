"""Penn brackets, whose traces stand for gaps."""

from .reader import OUTER_LABELS, EmptyLines, read, read_for_scoring
from .survey import warn_of_glued
from .writer import write

__all__ = ["OUTER_LABELS", "EmptyLines", "read", "read_for_scoring", "warn_of_glued", "write"]
