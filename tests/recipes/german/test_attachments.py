import copy

import pytest

from recipes.german.attachments import corrected
from recipes.german.referee import Opinion, agrees
from recipes.verb_second.scheme import filled
from spacy_lcfrs.tree import Tree

ER, ES = "(NP-SB (PPER-HD er))", "(NP-OA (PPER-HD es))"
IN_BONN = "(PP-MO (APPR-HD in) (NP-NK (NE-HD Bonn)))"
LEIDER = "(AVP-MO (ADV-HD leider))"


def clause(children):
    return Tree("ROOT", [filled(f"(S {children})")])


def verb_phrases(tree):
    return [" ".join(w.text for w in p.words) for p in tree.walk() if p.label == "VP"]


@pytest.mark.parametrize(
    ("first", "finite", "head", "expected"),
    [
        (IN_BONN, "VAFIN-HD hat", "finite", "in Bonn es gekauft"),
        (IN_BONN, "VMFIN-HD will", "finite", "es gekauft"),
        (IN_BONN, "VMFIN-HD will", "main", "in Bonn es gekauft"),
        (LEIDER, "VAFIN-HD hat", "finite", "es gekauft"),
        (LEIDER, "VAFIN-HD hat", "main", "leider es gekauft"),
        ("(NP-DA (PPER-HD mir))", "VMFIN-HD will", "finite", "mir es gekauft"),
        (IN_BONN, "VVFIN-HD lässt", "main", "es gekauft"),
    ],
)
def test_the_referee_places_only_what_the_rules_leave_open(first, finite, head, expected):
    tree = clause(f"{first} ({finite}) {ER} (VP-OC {ES} (VVPP-HD gekauft))")
    before, size = copy.copy(tree), len(tree.words)
    heads = [size - {"finite": 4, "main": 1}[head]] * size
    result = corrected(tree, heads)
    assert verb_phrases(result) == [expected]
    assert (tree, result.words) == (before, before.words)
    assert corrected(result, heads) == result


def test_a_lone_verb_gets_a_phrase_and_the_lowest_verb_gets_the_adverbial():
    tree = clause(f"{IN_BONN} (VAFIN-HD ist) {ER} (VP-OC (VVPP-OC gesehen) (VAPP-HD worden))")
    result = corrected(tree, [2] * 6)
    assert verb_phrases(result) == ["in Bonn gesehen worden", "in Bonn gesehen"]
    assert [word.function for word in result.words[-2:]] == ["HD", "HD"]


def test_a_negation_goes_with_a_modal_verb_and_not_with_an_auxiliary():
    inside = clause(f"{ER} (VMFIN-HD will) (VP-OC {ES} (PTKNEG-NG nicht) (VVINF-HD sehen))")
    assert verb_phrases(corrected(inside, [4] * 5)) == ["es sehen"]
    outside = clause(f"{ER} (VAFIN-HD hat) (PTKNEG-NG nicht) (VP-OC {ES} (VVPP-HD gesehen))")
    assert verb_phrases(corrected(outside, [1] * 5)) == ["nicht es gesehen"]


def test_a_particle_joins_its_phrase_and_an_adverb_its_number():
    people = "(NP-SB (ADV-MO rund) (CARD-NK 20) (NN-HD Leute))"
    tree = clause(f"{people} (VVFIN-HD wohnen) (AVP-MO (ADV-HD auch)) {IN_BONN}")
    joined = clause(
        "(NP-SB (AP-NK (ADV-MO rund) (CARD-HD 20)) (NN-HD Leute)) (VVFIN-HD wohnen) "
        + IN_BONN.replace("(APPR", "(ADV-MO auch) (APPR")
    )
    assert corrected(tree, [1, 2, 3, 3, 5, 3, 5]) == joined
    assert corrected(tree, [2, 2, 3, 3, 3, 3, 5]) == tree


@pytest.mark.parametrize(
    ("heads", "relations", "expected"),
    [
        ([1, 1, 5, 5, 3, 1], "sb ROOT oa mo nk oc", True),
        # The referee is not asked where an object hangs.
        ([1, 1, 1, 5, 3, 1], "sb ROOT oa mo nk oc", True),
        ([1, 1, 5, 5, 3, 1], "oa ROOT sb mo nk oc", False),
        ([1, 1, 5, 0, 3, 1], "sb ROOT oa mnr nk oc", False),
    ],
)
def test_a_tree_is_confirmed_by_the_same_phrases_and_roles(heads, relations, expected):
    tree = clause(f"{ER} (VAFIN-HD hat) (VP-OC {ES} {IN_BONN} (VVPP-HD gekauft))")
    assert agrees(tree, Opinion(heads, relations.split())) is expected
