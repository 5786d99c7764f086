"""A floor on the accuracy of each built-in model, so that no change spoils one unnoticed."""

import os
from itertools import islice
from pathlib import Path

import pytest
import spacy

from recipes.german.attachments import corrected
from spacy_lcfrs import about, evaluate, read_treebank
from spacy_lcfrs.doc.docbin import words_to_doc
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.treebank.punctuation import attach_punctuation
from tests.train import DEMO

TREES = Path(__file__).parent / "trees"
#: Model-labelled trees that no built-in model has learned from.
OWN = {"en": DEMO / "train.mrg", "nl": TREES / "nl.discbracket", "de": TREES / "de.discbracket"}
CORPORA = {"en": "masc", "nl": "alpino", "de": "squoia"}
#: F1 and discontinuous F1 on those trees, and on every fifth sentence of the dev split.
OWN_FLOORS = {"en": (0.93, 0.82), "nl": (0.95, 0.85), "de": (0.92, 0.85)}
DEV_FLOORS = {"en": (0.875, 0.67), "nl": (0.825, 0.72), "de": (0.86, 0.60)}
#: How much more F1 each tier must have on the dev split.
GAIN = {"fast": 0, "accurate": 0.02}
MODELS = [
    pytest.param(lang, tier, marks=[pytest.mark.slow] * (tier == "accurate"))
    for tier in about.TIERS
    for lang in about.builtin_languages(tier)
]


def parser_of(lang, tier):
    nlp = spacy.blank(lang)
    nlp.add_pipe("lcfrs_parser", config={"supertagger": f"builtin:{tier}"})
    return nlp


def parse(nlp, trees):
    docs = (words_to_doc(nlp.vocab, [word.text for word in tree.words]) for tree in trees)
    return [doc._.trees[0].to_tree() for doc in nlp.pipe(docs)]


def as_in_tiger(tree):
    """The German models follow TIGER, so SQUOIA as it is counts many of their right gaps as false.

    These are the recipe's rules alone, without its referee.
    """
    return corrected(attach_punctuation(tree), [-1] * len(tree.words))


def check(lang, tier, gold, floor, gap_floor):
    try:
        scores = evaluate(gold, parse(parser_of(lang, tier), gold))
    except InputError as error:
        if tier == "fast" or os.environ.get("CI") or "hub" not in str(error):
            raise
        pytest.skip(str(error))
    assert scores["cons_f"] >= floor
    assert scores["disc_f"] >= gap_floor


@pytest.mark.parametrize(("lang", "tier"), MODELS)
def test_on_our_own_trees(lang, tier):
    check(lang, tier, list(read_treebank(OWN[lang])), *OWN_FLOORS[lang])


@pytest.mark.parametrize(("lang", "tier"), MODELS)
def test_on_the_dev_split(lang, tier, shared):
    folder = shared / "corpora" / CORPORA[lang]
    trees = read_treebank(folder / "expected-dev.discbracket")
    if lang == "de":
        trees = map(as_in_tiger, read_treebank(folder / "dev.tar.xz"))
    floor, gap_floor = DEV_FLOORS[lang]
    check(lang, tier, list(islice(trees, 0, None, 5)), floor + GAIN[tier], gap_floor)
