"""Treebank files: one module a format, and what the formats share."""

from .reading import read_treebank
from .writing import write_treebank

__all__ = ["read_treebank", "write_treebank"]
