"""Trees on a Doc. Importing this registers the extensions."""

from spacy.tokens import Doc

from . import clauses, constituent, noun_phrases
from .constituent import Constituent

__all__ = ["Constituent"]


def set_extensions() -> None:
    """Register those that are missing."""
    constituent.set_extensions()
    for getter in (clauses.clauses, noun_phrases.noun_phrases):
        if not Doc.has_extension(getter.__name__):
            Doc.set_extension(getter.__name__, getter=getter)


set_extensions()
