"""Discontinuous constituency parsing for spaCy."""

from typing import TYPE_CHECKING, Any

from .evaluation import evaluate

# The function takes the name of its package. That lasts only because the package is imported
# here: a later first import would bind the name to the package again.
from .render import render
from .tree import Tree
from .treebank import read_treebank, write_treebank

if TYPE_CHECKING:
    from .pipeline import Constituent

__all__ = ["Constituent", "Tree", "evaluate", "read_treebank", "render", "write_treebank"]


def __getattr__(name: str) -> Any:
    # Importing spaCy takes seconds, so this waits for its first use.
    if name == "Constituent":
        from .pipeline import Constituent

        return Constituent
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
