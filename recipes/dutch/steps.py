"""The steps that the workflow `dutch` adds to the usual ones."""

from __future__ import annotations

from collections.abc import Iterator

from spacy_lcfrs.tree import Tree
from spacy_lcfrs.treebank import read_treebank
from spacy_lcfrs.treebank.punctuation import attach_punctuation
from spacy_lcfrs.workflow.results import split_file

from ..examples.variants import Parts, parsed_variants, variants
from ..verb_second.corpus import parsed_text, trees_of, unlisted, write_split
from ..verb_second.examples import made_examples
from ..verb_second.nouns import Nouns
from ..verb_second.student import add_examples
from .scheme import DUTCH, WANTED

_PARTS = Parts(DUTCH.subject, DUTCH.verb_phrases, (DUTCH.noun_tag, DUTCH.adjective_tags[0]))
#: The words of the variants, for each word of the text.
_VARIANTS = 1.0


def collect_dutch(
    more: str = "", text: str = "", workers: int | None = None, scheduler: str | None = None
) -> None:
    """Make the corpus `dutch` of Alpino, the treebank `more`, and examples of rare orders."""
    gold = list(read_treebank(split_file("alpino", "train")))
    gold += map(attach_punctuation, read_treebank(more) if more else ())
    parsed = parsed_text("nl", text, "alpino", workers, scheduler)
    made = made_examples(gold, parsed, Nouns([*gold, *parsed], DUTCH), WANTED)
    write_split(unlisted([*gold, *trees_of(made)], "nl"), "dutch", "train")
    write_split(list(read_treebank(split_file("alpino", "dev"))), "dutch", "dev")


def enrich_dutch(gpu: int = -1, workers: int | None = None, scheduler: str | None = None) -> None:
    """Add examples of rare orders and variants to the teacher's trees, for the student."""

    def varied(trees: list[Tree]) -> Iterator[Tree]:
        sources = [*read_treebank(split_file("alpino", "train")), *trees]
        sentences = variants(sources, _PARTS, _VARIANTS)
        return parsed_variants(sentences, "dutch", "nl-teacher", gpu, workers, scheduler)

    add_examples("dutch", "nl", DUTCH, WANTED, varied)
