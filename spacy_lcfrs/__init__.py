"""Discontinuous constituency parsing for spaCy."""

from .tree import Tree

__all__ = ["Tree"]
