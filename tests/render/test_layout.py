from itertools import combinations

import pytest
from hypothesis import given

from spacy_lcfrs import read_treebank
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.render import layout, shapes, text
from spacy_lcfrs.render.layout import lay_out
from spacy_lcfrs.render.panels import Panel
from spacy_lcfrs.treebank.punctuation import attach_punctuation
from tests.render.samples import hard_trees, tangle
from tests.trees import hearing


def crossings(placed):
    return sum(len(phrase.crossings) for phrase in placed.phrases)


def check(tree, ruler):
    """Test the geometry from the positions alone."""
    placed = lay_out(Panel(tree), ruler)
    nodes = placed.words + placed.phrases
    assert [word.word for word in placed.words] == [word.text for word in tree.words]
    assert [word.x for word in placed.words] == sorted(word.x for word in placed.words)
    assert all(n.width // 2 <= n.x < placed.width - n.width // 2 for n in nodes)
    for one, other in combinations(nodes, 2):
        if one.level == other.level:
            assert abs(one.x - other.x) > one.width // 2 + other.width // 2
    bars = []
    for phrase in placed.phrases:
        left, right = phrase.children[0].x, phrase.children[-1].x
        assert left <= phrase.x <= right
        assert all(child.level < phrase.level for child in phrase.children)
        passing = sorted(n.x for n in nodes if n.parent and n.level < phrase.level < n.parent.level)
        assert len(set(passing)) == len(passing)
        assert all(abs(x - phrase.x) > phrase.width // 2 for x in passing)
        assert phrase.crossings == [x for x in passing if left <= x <= right]
        assert phrase.has_gap or any(n.has_gap for n in nodes) or not phrase.crossings
        bars.append((phrase.level, left, right))
    assert all(a[0] != b[0] or a[2] < b[1] or b[2] < a[1] for a, b in combinations(bars, 2))
    assert sum(p.has_gap for p in placed.phrases) == sum(p.is_discontinuous for p in tree.walk())
    return placed


@pytest.mark.parametrize("ruler", [text.RULER, shapes.RULER], ids=["cells", "pixels"])
@given(tree=hard_trees())
def test_nothing_meets_but_a_line_and_a_bar(ruler, tree):
    check(tree, ruler)


def test_the_sentence_of_the_paper_has_two_crossings():
    assert crossings(check(hearing(), shapes.RULER)) == 2


def test_real_trees_have_few_crossings(shared):
    trees = read_treebank(shared / "corpora/alpino/expected-dev.discbracket")
    placed = [check(attach_punctuation(tree), shapes.RULER) for tree in trees]
    gaps = sum(phrase.has_gap for each in placed for phrase in each.phrases)
    assert 0 < sum(map(crossings, placed)) < 1.5 * gaps


def test_too_many_crossings_are_refused(monkeypatch):
    monkeypatch.setattr(layout, "MAX_CROSSINGS", 3)
    with pytest.raises(InputError, match="more than 3 crossings"):
        lay_out(Panel(tangle(["a"] * 12, ["X"])), text.RULER)
