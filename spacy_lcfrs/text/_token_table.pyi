from collections.abc import Callable

from spacy.tokens import Doc

class TokenTable:
    def __init__(self, traits_of: Callable[[str], int], stop: int, marked: int, unspaced: int):
        """The numbers are the bits of three traits."""

    def read(self, doc: Doc) -> tuple[list[str], int]:
        """The `text_with_ws` of each token, and all the traits that any of them has."""
