"""The steps that the workflow `dutch` adds to the usual ones."""

from __future__ import annotations

from spacy_lcfrs.treebank import read_treebank
from spacy_lcfrs.treebank.punctuation import attach_punctuation
from spacy_lcfrs.workflow.results import split_file

from ..verb_second.corpus import parsed_text, trees_of, unlisted, write_split
from ..verb_second.examples import made_examples
from ..verb_second.nouns import Nouns
from ..verb_second.student import add_examples
from .scheme import DUTCH, WANTED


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


def enrich_dutch() -> None:
    """Add examples of rare orders to the teacher's trees, for the student."""
    add_examples("dutch", "nl", DUTCH, WANTED)
