"""Discontinuous constituency parsing for spaCy."""

from .tree import Tree
from .treebank import read_treebank, write_treebank

__all__ = ["Tree", "read_treebank", "write_treebank"]
