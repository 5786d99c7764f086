"""The trees from which a German or Dutch student learns, beside those of its corpus."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from spacy_lcfrs.tree import Tree
from spacy_lcfrs.treebank import read_treebank
from spacy_lcfrs.treebank.punctuation import attach_punctuation
from spacy_lcfrs.workflow.results import labelled_file, split_file

from ..examples.enriching import enrich
from .corpus import trees_of, unlisted
from .examples import made_examples
from .nouns import Nouns
from .objects import THING_BEFORE_PEOPLE
from .scheme import Scheme

#: A student has no encoder that knows the words, so it gets this many times a teacher's examples
#: with a gap, and this many times the look-alikes.
_TIMES = 2, 6
_LOOK_ALIKES = ("no gap", "not scrambled", "in place", "last")
#: The kinds that a student gets in other numbers, without which it finds too many false gaps.
_OTHERS = {THING_BEFORE_PEOPLE: 1200, "extraposed phrase": 400, "extraposed phrase, borrowed": 350}


def add_examples(
    name: str,
    lang: str,
    scheme: Scheme,
    wanted: Mapping[str, int],
    more: Callable[[list[Tree]], Iterable[Tree]] = lambda trees: (),
) -> None:
    """Make the trees of the run `name` of the teacher's trees for `LANG-text`.

    `more` makes further ones of those.
    """
    labelled = labelled_file(f"{lang}-text")

    def make() -> list[Tree]:
        trees = [attach_punctuation(tree) for tree in read_treebank(labelled)]
        nouns = Nouns([*read_treebank(split_file(name, "train")), *trees], scheme)
        counts = {kind: n * _TIMES[kind.endswith(_LOOK_ALIKES)] for kind, n in wanted.items()}
        made = made_examples([], trees, nouns, counts | _OTHERS)
        return unlisted([*trees, *trees_of(made), *more(trees)], lang)

    enrich(labelled, labelled_file(name), make)
