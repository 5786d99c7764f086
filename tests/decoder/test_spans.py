from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_lcfrs.decoder import Decoder
from spacy_lcfrs.grammar import GUIDES, lexicalize
from tests.decoder.test_search import gold_scores, random_scores, tree_of

from ..trees import hearing, trees
from .brute_force import all_derivations


def crosses(tree, spans):
    phrases = [{word.index for word in phrase.words} for phrase in tree.walk()]
    given = [set(range(start, end)) for _, start, end in spans]
    return any(a & b and not (a <= b or b <= a) for a in phrases for b in given)


def rules(supertags, parents, slots):
    return SimpleNamespace(supertags=supertags, parents=parents, slots=slots)


@settings(max_examples=400)
@given(st.data(), st.integers(3, 6), st.sampled_from(GUIDES), st.integers(0, 2**32))
def test_the_best_trees_that_respect_spans_are_those_of_brute_force(data, size, guide, seed):
    tree = trees(min_words=size, max_words=size, labels=st.sampled_from("AB"))
    derivations = [
        lexicalize(t, guide=guide) for t in data.draw(st.lists(tree, min_size=2, max_size=8))
    ]
    supertags, scores = random_scores(derivations, seed, with_boundaries=False)
    rng = np.random.default_rng(seed)
    starts = rng.integers(size - 1, size=rng.integers(1, 4))
    spans = [(0, start, min(size, start + rng.integers(2, 5))) for start in starts]
    expected = [
        score
        for score, own in all_derivations(supertags, scores)
        if not crosses(tree_of(derivations[0], supertags, rules(*np.array(own).T[1:])), spans)
    ]
    for n_best in (1, 5):
        found = Decoder(supertags).search(scores._replace(spans=spans), n_best=n_best, budget=10**6)
        if expected:
            assert not found.is_fallback.any()
            assert found.scores == pytest.approx(sorted(expected)[::-1][:n_best], abs=1e-3)
        else:
            assert found.is_fallback.tolist() == [True]
        for own in np.array(found[:3]).reshape(3, -1, size).swapaxes(0, 1):
            assert not crosses(tree_of(derivations[0], supertags, rules(*own)), spans)


def test_each_sentence_has_its_own_spans():
    supertags, one = gold_scores(lexicalize(hearing()))
    scores = type(one)(*(np.concatenate([array] * 3) for array in one[:5]))
    # "hearing is" crosses the subject, and "on the issue" does not.
    found = Decoder(supertags).search(scores._replace(spans=[(2, 1, 3), (0, 4, 7)]))
    assert found.is_fallback.tolist() == [False, False, True]


@pytest.mark.parametrize("span", [(1, 0, 2), (0, -1, 2), (0, 3, 2), (0, 0, 99)])
def test_a_span_outside_its_sentence_is_refused(span):
    supertags, scores = gold_scores(lexicalize(hearing()))
    with pytest.raises(ValueError, match="outside its sentence"):
        Decoder(supertags).search(scores._replace(spans=[span]))
