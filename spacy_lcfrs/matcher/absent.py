"""Notices a test for an attribute that the trees do not have, which would just find nothing."""

from __future__ import annotations

from collections.abc import Iterable

from ..files.messages import warn
from ..tree import Tree
from .descriptions import OPTIONAL

_CAUSES = {
    "lemma": "no word has a lemma, which the parser does not predict",
    "morph": "no word or phrase has morphology, which the parser does not predict",
    "function": "no word or phrase has a function, which brackets hold only with --functions",
    "secondary": "there is no secondary edge",
    "id": "no sentence has an id",
    "comment": "no sentence has a comment",
    "confidence": "no phrase has a confidence, which only parses in jsonl or spacy files keep",
}


class Absent:
    """Those of some attributes that no tree has shown so far."""

    def __init__(self, attributes: Iterable[str]) -> None:
        self.names = frozenset(attributes).intersection(OPTIONAL)

    def see(self, tree: Tree) -> None:
        for name in self.names:
            if any(getattr(node, name, None) not in (None, "", ()) for node in tree.nodes()):
                self.names -= {name}

    def warn(self) -> None:
        """Once for each attribute."""
        names, self.names = self.names, frozenset()
        for name in sorted(names):
            warn(f"the pattern tests the attribute {name}, but in these trees {_CAUSES[name]}")
