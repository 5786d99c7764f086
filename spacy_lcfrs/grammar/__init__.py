"""From trees to derivations of a lexical LCFRS, whose rules are the supertags, and back."""

from .derivation import Derivation
from .files import Grammar, read_grammar
from .lexicalization import GUIDES, lexicalize
from .supertag import Supertag
from .unlexicalization import unlexicalize

__all__ = [
    "GUIDES",
    "Derivation",
    "Grammar",
    "Supertag",
    "lexicalize",
    "read_grammar",
    "unlexicalize",
]
