"""CoNLL-U, and CoNLL-X, which is only read.

A tree holds the words, their lemmas, tags, features and arcs. For all else it keeps the lines
of its sentence as `Tree.conllu`, and the writer changes only those columns that differ from it.
"""

from .lines import check_lines, left_out, without_analysis
from .reader import has_rows, read
from .writer import lines_of, note_losses, write

__all__ = [
    "check_lines",
    "has_rows",
    "left_out",
    "lines_of",
    "note_losses",
    "read",
    "without_analysis",
    "write",
]
