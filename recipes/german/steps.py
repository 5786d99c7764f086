"""The steps that the workflow `german` adds to the usual ones."""

from __future__ import annotations

from spacy_lcfrs.tree import Tree
from spacy_lcfrs.treebank import read_treebank
from spacy_lcfrs.workflow.results import split_file

from ..verb_second.corpus import parsed_text, trees_of, unlisted, write_split
from ..verb_second.examples import made_examples
from ..verb_second.nouns import Nouns
from ..verb_second.student import add_examples
from .attachments import corrected
from .referee import Referee
from .scheme import GERMAN, WANTED
from .trees import confirmed, worth_learning, worth_refereeing


def collect_german(
    referee: str = "de_core_news_lg",
    text: str = "",
    workers: int | None = None,
    scheduler: str | None = None,
) -> None:
    """Make the corpus `german` of SQUOIA with TIGER's attachments, trees of text, and examples."""
    second = Referee(referee)
    gold = _corrected_split("train", second)
    parsed = parsed_text("de", text, "squoia", workers, scheduler)
    read = worth_refereeing(parsed)
    agreed = confirmed(second.opinions(read))
    print(f"The referee confirmed {len(agreed):,} of {len(read):,} trees of the text.")
    made = made_examples(gold, agreed, Nouns([*gold, *parsed], GERMAN), WANTED)
    trees = [*gold, *worth_learning(agreed), *trees_of(made)]
    write_split(unlisted(trees, "de"), "german", "train")
    write_split(_corrected_split("dev", second), "german", "dev")


def enrich_german() -> None:
    """Add examples of rare orders to the teacher's trees, for the student."""
    add_examples("german", "de", GERMAN, WANTED)


def _corrected_split(split: str, referee: Referee) -> list[Tree]:
    trees = read_treebank(split_file("squoia", split))
    return [corrected(tree, opinion.heads) for tree, opinion in referee.opinions(trees)]
