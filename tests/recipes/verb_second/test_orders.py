import copy
import dataclasses
import random

import pytest

from recipes.dutch import scheme as dutch
from recipes.german import scheme as german
from recipes.verb_second.corpus import unlisted
from recipes.verb_second.examples import made_examples, moves
from recipes.verb_second.nouns import Nouns
from recipes.verb_second.scheme import filled
from spacy_lcfrs.tree import Tree, phrase_blocks

GERMAN = dataclasses.replace(
    german.GERMAN,
    agents=(("(NP (ART-NK der) (NN-HD Koch))",), ("(NP (ART-NK die) (NN-HD Eltern))",)),
    asking=("(S (NP-SB (PIS-HD niemand)) (VVFIN-HD weiß))",),
    saying=("(S (NP-SB (PIS-HD man)) (VVFIN-HD sagt))",),
    than=("(AVP-CC (KOKOM-CM als) (ADV-HD sonst))",),
    same_as=("(AVP-CC (KOKOM-CM wie) (ADV-HD sonst))",),
)
DUTCH = dataclasses.replace(
    dutch.DUTCH,
    agents=(("(NP (lid-det de) (n-hd kok))",), ("(NP (lid-det de) (n-hd ouders))",)),
    than=("(CP-obcomp (vg-cmp dan) (bw-body toen))",),
)
ABOUT = "(PP-MNR (APPR-HD über) (NP-NK (NE-HD Rom)))"
BOOK = "(NP-OA (ART-NK das) (NN-HD Buch))"


def de(middle, subject="(NP-SB (PPER-HD Er))", finite="hat", verb="gelesen"):
    clause = f"(S {subject} (VAFIN-HD {finite}) (VP-OC {middle} (VVPP-HD {verb})))"
    return Tree("ROOT", filled(f"(X {clause} ($. .))").children)


def nl(middle, subject="Hij", finite="heeft"):
    clause = f"(SMAIN (vnw-su {subject}) (ww-hd {finite}) (PPART-vc {middle} (ww-hd gelezen)))"
    return Tree("ROOT", filled(f"(X {clause} (let .))").children)


def shown(tree):
    """The sentence, with brackets around the blocks of its first phrase with a gap."""
    texts = [word.text for word in tree.words]
    gapped = [phrase for phrase in tree.walk() if phrase.is_discontinuous]
    for start, end in gapped[0].blocks if gapped else ():
        texts[start] = f"[{texts[start]}"
        texts[end - 1] += "]"
    return " ".join(texts)


def made(tree, scheme, others=()):
    """Everything that 40 seeds make of the tree, which must stay as it is."""
    before, nouns = copy.copy(tree), Nouns([tree, *others], scheme)
    found = [moved.tree for seed in range(40) for moved in moves(tree, nouns, random.Random(seed))]
    for one in found:
        assert phrase_blocks(one)[id(one)] == [(0, len(one.words))]
        assert copy.copy(one) == one
    assert tree == before
    return set(map(shown, found))


def test_a_german_object_goes_before_a_full_subject():
    assert made(de(BOOK), GERMAN) >= {
        "[Das Buch] hat der Koch [gelesen] .",
        "Der Koch hat das Buch gelesen .",
        "[Welches Buch] hat der Koch [gelesen] ?",
        "Niemand weiß , [welches Buch] der Koch [gelesen] hat .",
        "Hat [das Buch] der Koch [gelesen] ?",
        "Man sagt , dass [das Buch] der Koch [gelesen] hat .",
        "Man sagt , dass der Koch das Buch gelesen hat .",
    }


@pytest.mark.parametrize(
    ("subject", "finite", "expected"),
    [
        ("Hij", "heeft", "heeft de kok"),
        ("Ik", "heb", "heeft de kok"),
        ("We", "hebben", "hebben de ouders"),
    ],
)
def test_the_new_subject_agrees_with_its_verb(subject, finite, expected):
    found = made(nl("(NP-obj1 (lid-det het) (n-hd boek))", subject, finite), DUTCH)
    assert f"[Het boek] {expected} [gelezen] ." in found
    assert not [text for text in found if "ebben" in text and "niemand" in text]


def test_a_person_is_fronted_only_where_the_case_shows():
    assert not [t for t in made(nl("(NP-obj1 (lid-det de) (n-hd vrouw))"), DUTCH) if "kok" in t]
    assert not [t for t in made(de("(NP-OA (ART-NK die) (NN-HD Frau))"), GERMAN) if "Koch" in t]
    found = made(de("(NP-OA (ART-NK den) (NN-HD Mann))", verb="gesehen"), GERMAN)
    assert "[Den Mann] hat der Koch [gesehen] ." in found


def test_a_dutch_pronoun_after_a_thing_gives_way_to_a_person():
    subject = "(NP-su (lid-det Het) (n-hd nieuws))"
    rest = "(ww-hd heeft) (PPART-vc (vnw-obj1 hem) (ww-hd verrast))"
    tree = Tree("ROOT", filled(f"(X (SMAIN {subject} {rest}) (let .))").children)
    assert {"Het nieuws heeft de kok verrast .", "Het nieuws heeft de ouders verrast ."} <= made(
        tree, DUTCH
    )


def test_a_thing_in_the_singular_is_the_subject_before_people():
    def said(subject, verb):
        return Tree("ROOT", [filled(f"(SMAIN (bw-mod Toen) (ww-hd {verb}) (NP-su {subject}))")])

    others = [
        said("(lid-det de) (n-hd regen)", "begon"),
        said("(lid-det de) (n-hd buien)", "kwamen"),
        said("(lid-det de) (n-hd vrouw)", "kwam"),
    ]
    book = "(NP-obj1 (lid-det het) (n-hd boek))"
    found = {text for text in made(nl(book, "Ik", "heb"), DUTCH, others) if "ouders" in text}
    assert found == {"De regen heeft de ouders gelezen ."}
    assert not [text for text in made(nl(book, "We", "hebben"), DUTCH, others) if "regen" in text]


def test_a_phrase_leaves_its_noun_and_is_lent_to_the_same_noun():
    source = de(f"(NP-OA (ART-NK ein) (NN-HD Buch) {ABOUT})")
    both = {"Er hat [ein Buch] gelesen [über Rom] .", "Er hat ein Buch über Rom gelesen ."}
    assert made(source, GERMAN) >= both
    assert "Er hat [das Buch] gelesen [über Rom] ." in made(de(BOOK), GERMAN, [source] * 2)
    place = de(f"(NP-OA (ART-NK ein) (NN-HD Buch) {ABOUT.replace('über', 'in')})")
    assert not [text for text in made(place, GERMAN) if "[in Rom]" in text]


def test_the_phrase_of_a_verb_moves_without_a_gap():
    found = made(de(f"{BOOK} (PP-MO (APPR-HD in) (NP-NK (ART-NK der) (NN-HD Bahn)))"), GERMAN)
    assert "Er hat das Buch gelesen in der Bahn ." in found


def test_a_relative_clause_takes_its_comma_along():
    relative = "($, ,) (S-RC (NP-SB (PRELS-HD das)) (VVFIN-HD fehlte))"
    found = made(de(f"(NP-OA (ART-NK das) (NN-HD Buch) {relative}) ($, ,)"), GERMAN)
    assert "Er hat [das Buch] gelesen , [das fehlte] ." in found


def test_an_adjective_gets_a_comparison():
    found = made(de("(AP-MO (ADJD-HD gut))"), GERMAN)
    assert found >= {
        "Er hat [besser] gelesen [als sonst] .",
        "Er hat [so gut] gelesen [wie sonst] .",
    }
    assert "Hij heeft [sneller] gelezen [dan toen] ." in made(nl("(adj-mod snel)"), DUTCH)


def test_a_scarce_kind_is_repeated_and_one_that_is_not_wanted_is_left_out():
    trees = [de(BOOK)]
    examples = made_examples(trees, [], Nouns(trees, GERMAN), {"fronted object": 2})
    assert [shown(moved.tree) for moved in examples] == ["[Das Buch] hat der Koch [gelesen] ."] * 2


def test_a_sentence_of_the_lists_is_no_training_tree():
    listed = de(
        "(NP-OA (ART-NK das) (NN-HD Dach))", "(NP-SB (ART-NK Der) (NN-HD Sturm))", verb="beschädigt"
    )
    assert unlisted([listed, de(BOOK)], "de") == [de(BOOK)]


@pytest.mark.parametrize("scheme", [german.GERMAN, dutch.DUTCH])
def test_every_template_of_a_comparison_has_that_function(scheme):
    assert {filled(text).function for text in scheme.than + scheme.same_as} == {scheme.comparison}
