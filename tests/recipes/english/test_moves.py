import copy
import os
import random
from itertools import count

import pytest

from recipes.english.examples import is_like_the_picture, synthetic_trees
from recipes.english.judge import Judge
from recipes.english.moves import moves
from recipes.english.phrases import kind_of_gap
from recipes.english.swaps import Swaps
from spacy_lcfrs import read_treebank
from spacy_lcfrs.errors import InputError
from tests.train import PROJECT

MAN = "(NP (DT A) (NN man)) (SBAR (WHNP (WP who)) (S (VP (VBD was) (ADJP-PRD (JJ wet)))))"
REVIEW = "(NP (DT A) (NN review)) (PP (IN of) (NP (DT the) (NN book)))"
PARK = "(NP (DT A) (NN man)) (PP (IN in) (NP (DT the) (NN park)))"
TODAY = "(NP-TMP (NN today))"
JUDGE = "distilbert/distilbert-base-uncased"


@pytest.fixture
def clause(tmp_path):
    numbers = count()

    def read(subject, predicate):
        path = tmp_path / f"{next(numbers)}.mrg"
        path.write_text(f"( (S (NP-SBJ {subject}) (VP {predicate}) (. .)))")
        return next(iter(read_treebank(path)))

    return read


def shown(tree):
    """The sentence, with brackets around the blocks of its first phrase with a gap."""
    texts = [word.text for word in tree.words]
    gapped = [phrase for phrase in tree.walk() if phrase.is_discontinuous]
    for start, end in gapped[0].blocks if gapped else ():
        texts[start] = f"[{texts[start]}"
        texts[end - 1] += "]"
    return " ".join(texts)


def made(tree, seed=1):
    return {shown(moved.tree): moved for moved in moves(tree, random.Random(seed))}


def test_a_clause_and_a_phrase_leave_the_subject(clause):
    moved = made(clause(MAN, "(VBD came) (PRT (RP in))"))["[A man] came in [who was wet] ."]
    assert (moved.seam.words[moved.seam.at], moved.rival) == ("who", None)
    assert kind_of_gap(moved.tree) == "clause"
    found = made(clause(REVIEW, f"(VBD appeared) {TODAY}"))
    assert set(found) == {
        "[A review] appeared today [of the book] .",
        "[A review] appeared [of the book] today .",
    }
    words, at = found["[A review] appeared [of the book] today ."].rival
    assert (" ".join(words), words[at]) == ("It appeared of the book today .", "of")


def test_a_comparison_and_a_fronted_object(clause):
    warmer = "(ADJP-PRD (ADJP (JJR warmer)) (PP (IN than) (NP (NN ice))))"
    (moved,) = made(clause("(DT This)", f"(VBZ is) {warmer} (ADVP-LOC (RB here))")).values()
    assert shown(moved.tree) == "This is [warmer] here [than ice] ."
    (more,) = made(clause("(NNS People)", "(VBD came)"))
    assert more.split()[1:4] == ["people]", "came", "[than"]
    (moved,) = made(clause("(PRP We)", "(VBP like) (NP (DT that) (NN book))"), seed=0).values()
    assert shown(moved.tree) == "[That book] we [like] ."
    assert (moved.seam.at, kind_of_gap(moved.tree)) == (4, "fronted")


def test_a_subject_borrows_the_modifier_of_its_noun_once(clause):
    swaps = Swaps()
    swaps.note(clause("(PRP We)", f"(VBD read) (NP {REVIEW.replace('(DT A)', '(DT a)')})"))
    plain = clause("(DT The) (NN review)", f"(VBD appeared) {TODAY}")
    first, second = ([shown(m.tree) for m in moves(plain, random.Random(0), swaps)] for _ in "12")
    assert ("[A review] appeared today [of the book] ." in first, second) == (True, [])
    assert shown(plain) == "The review appeared today ."


@pytest.mark.parametrize(("article", "count"), [("A", 1), ("The", 0)])
def test_an_indefinite_subject_also_gives_a_tree_without_a_gap(clause, article, count):
    tree = clause(f"(DT {article}) (NN man)", "(VBD came) (PP (IN by) (NP (NN bus)))")
    found = [m.tree for m in moves(tree, random.Random(0), Swaps()) if m.kind == "look-alike"]
    assert len(found) == count
    assert all("[" not in shown(one) and len(one.words) > len(tree.words) for one in found)


def test_a_move_keeps_every_phrase_and_leaves_the_source_alone():
    kinds = set()
    for tree in read_treebank(PROJECT / "assets/demo/train.mrg"):
        before = copy.copy(tree)
        phrases = {
            frozenset(w.text.lower() for w in p.words) for p in tree.walk() if p.label == "PP"
        }
        for moved in moves(tree, random.Random(0)):
            kinds.add(moved.kind)
            words = moved.tree.words
            assert [word.index for word in words] == list(range(len(words)))
            assert copy.copy(moved.tree) == moved.tree
            assert (kind_of_gap(moved.tree) or kind_of_gap(tree)) or moved.kind == "no gap"
            own = [{w.text.lower() for w in p.words} for p in moved.tree.walk() if p.label == "PP"]
            assert all(any(old <= new for new in own) for old in phrases)
        assert tree == before
    assert len(kinds) >= 4


def test_the_judge_keeps_a_phrase_that_belongs_to_its_noun(clause):
    try:
        judge = Judge(JUDGE)
    except InputError:
        if os.environ.get("CI"):
            raise
        pytest.skip(f"{JUDGE} cannot be downloaded")
    search = "(NP (DT A) (NN search)) (PP (IN for) (NP (DT the) (JJ missing) (NN boy)))"
    like_the_picture = search.replace("(JJ missing) (NN boy)", "(NN hearing) (NN schedule)")
    begun = "(VBZ is) (ADJP-PRD (JJ underway))"
    trees = [clause(search, begun), clause(like_the_picture, begun), clause(PARK, "(VBD slept)")]
    kept = [shown(tree) for tree in synthetic_trees(trees, judge)]
    assert "[A search] is underway [for the missing boy] ." in kept
    assert [is_like_the_picture(tree) for tree in trees] == [False, True, False]
    assert not [text for text in kept if "hearing" in text or "park" in text]
