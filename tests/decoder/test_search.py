import signal
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_lcfrs.decoder import Decoder, Scores
from spacy_lcfrs.decoder.scores import SpanLabels
from spacy_lcfrs.grammar import GUIDES, Supertag, lexicalize, unlexicalize
from spacy_lcfrs.tree import ROOT, Tree, Word

from ..trees import hearing, trees
from .brute_force import all_scores


def random_scores(derivations, seed, with_boundaries):
    """Each word gets the supertags that the derivations have there, and two others."""
    rng = np.random.default_rng(seed)
    supertags = list(dict.fromkeys(rule for d in derivations for rule in d.supertags))
    size = len(derivations[0].words)
    rows = rng.integers(len(supertags), size=(size, len(derivations) + 2))
    for column, derivation in enumerate(derivations):
        rows[: len(derivation.words), column] = [supertags.index(r) for r in derivation.supertags][
            :size
        ]
    log_probs = -rng.exponential(2, rows.shape)
    for word, row in enumerate(rows.tolist()):
        log_probs[word, [n in row[:column] for column, n in enumerate(row)]] = -np.inf
    scores = Scores(np.array([size]), rows, log_probs)
    if with_boundaries:
        first, last = -rng.exponential(1, (2, size * size))
        scores = scores._replace(first=first, last=last)
    return supertags, scores


def tree_of(gold, supertags, found):
    rules = [None if n < 0 else supertags[n] for n in found.supertags]
    functions = [(None,) * len(rule.labels) if rule else () for rule in rules]
    return unlexicalize(
        replace(
            gold,
            supertags=rules,
            parents=found.parents,
            slots=found.slots,
            phrase_functions=functions,
        )
    )


@settings(max_examples=500)
@given(
    st.lists(trees(max_words=6, labels=st.sampled_from("AB")), min_size=1, max_size=8),
    st.sampled_from(GUIDES),
    st.integers(0, 2**32),
    st.booleans(),
    st.booleans(),
    st.booleans(),
)
def test_the_best_derivations_are_those_of_brute_force(
    forest, guide, seed, with_boundaries, with_spans, has_hole
):
    derivations = sorted((lexicalize(t, guide=guide) for t in forest), key=lambda d: -len(d.words))
    supertags, scores = random_scores(derivations, seed, with_boundaries)
    if with_spans:
        rng = np.random.default_rng(seed)
        labels = SpanLabels(rng.normal(size=(len(supertags), 17)), 0.7)
        ends = rng.normal(size=(len(scores.supertags), 32))
        scores = scores._replace(span_ends=ends, span_labels=labels)
    if has_hole:
        scores.log_probs[seed % len(scores.log_probs), 0] = -np.inf
    expected = all_scores(supertags, scores)
    for n_best in (1, 6):
        found = Decoder(supertags).search(scores, n_best=n_best, budget=10**6)
        if expected:
            assert not found.is_fallback.any()
            assert found.scores == pytest.approx(expected[:n_best], abs=1e-3)
        else:
            assert found.is_fallback.tolist() == [True]
            assert len(tree_of(derivations[0], supertags, found).words) == scores.lengths[0]


def gold_scores(derivation):
    supertags = list(dict.fromkeys(derivation.supertags))
    rows = np.array([[supertags.index(rule)] for rule in derivation.supertags])
    size = len(rows)
    first, last = np.full((2, size, size), -30.0)
    for word, (start, end) in enumerate(derivation.bounds()):
        first[word, start] = last[word, end] = 0
    return supertags, Scores(
        np.array([size]), rows, np.zeros((size, 1)), first.ravel(), last.ravel()
    )


@pytest.mark.parametrize("guide", GUIDES)
def test_gold_scores_give_the_gold_tree(guide):
    gold = lexicalize(hearing(), guide=guide)
    supertags, scores = gold_scores(gold)
    assert tree_of(gold, supertags, Decoder(supertags).search(scores)) == hearing()


@pytest.mark.parametrize("size", [63, 64, 65, 128, 129, 1500])
def test_a_sentence_may_have_any_length(size):
    words = [Word(i, "a", "N") for i in range(size)]
    tree = Tree(ROOT, [Tree("NP", [words[0], words[-1]]), Tree("VP", words[1:-1])])
    gold = lexicalize(tree)
    supertags, scores = gold_scores(gold)
    assert tree_of(gold, supertags, Decoder(supertags).search(scores)) == tree


AMBIGUOUS = [
    Supertag.parse(text)
    for text in [
        "START -> (_ x1) (A/1) swapped",
        "A/1 -> (_) [A]",
        "A/1 -> (_ x1) (A/1) [A] swapped",
        "A/1 -> (x1 _) (A/1) [A]",
        "A/1 -> (x1 _ y1) (A/1, A/1) [A]",
    ]
]


def ambiguous_scores(lengths):
    size = sum(lengths)
    log_probs = -np.random.default_rng(0).exponential(0.3, (size, 5))
    return Scores(np.array(lengths), np.tile(np.arange(5), (size, 1)), log_probs)


def test_a_spent_budget_leads_to_the_greedy_search_and_then_to_a_fallback():
    decoder, scores = Decoder(AMBIGUOUS), ambiguous_scores([80])
    exact, greedy, none = (decoder.search(scores, budget=n) for n in (10**6, 50, 0))
    assert [found.is_fallback[0] for found in (exact, greedy, none)] == [False, False, True]
    assert exact.scores[0] > greedy.scores[0] > none.scores[0]


def test_a_fallback_gives_each_piece_its_first_word():
    gold = lexicalize(hearing())
    supertags, scores = gold_scores(gold)
    scores.log_probs[2] = -np.inf
    found = Decoder(supertags).search(scores)
    assert found.is_fallback[0]
    phrases = [(p.label, p.blocks) for p in tree_of(gold, supertags, found).walk()]
    assert ("NP", [(0, 2)]) in phrases
    assert ("PP", [(4, 7)]) in phrases


def test_neither_threads_nor_the_batch_change_a_result():
    decoder, scores = Decoder(AMBIGUOUS), ambiguous_scores([7, 1, 30, 12] * 200)
    one, three = (decoder.search(scores, threads=n) for n in (1, 3))
    assert all(map(np.array_equal, one, three))
    last = decoder.search(Scores(np.array([12]), scores.supertags[-12:], scores.log_probs[-12:]))
    assert np.array_equal(last.parents, one.parents[-12:])


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
def test_a_search_can_be_interrupted():
    decoder, scores = Decoder(AMBIGUOUS), ambiguous_scores([100] * 3000)
    frames = []

    def interrupt(_, frame):
        frames.append(frame)
        # Only between two steps of the search can a handler run twice in that function.
        if [f.f_code.co_name for f in frames].count("work") == 2:
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    try:
        with pytest.raises(KeyboardInterrupt):
            decoder.search(scores, threads=2)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


def test_an_empty_batch_has_no_derivations():
    assert len(Decoder(AMBIGUOUS).search(ambiguous_scores([])).scores) == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"log_probs": np.full((3, 5), np.nan)}, "NaN"),
        ({"log_probs": np.full((3, 5), np.inf)}, "infinity"),
        ({"log_probs": np.zeros((3, 4))}, "shape"),
        ({"lengths": np.array([2])}, "shape"),
        ({"lengths": np.array([4, -1])}, "out of range"),
        ({"supertags": np.full((3, 5), 5)}, "not one of"),
        ({"supertags": np.full((3, 5), -1)}, "not one of"),
        ({"first": np.zeros(9)}, "shape"),
        ({"first": np.zeros(9), "last": np.full(9, np.nan)}, "NaN"),
    ],
)
def test_bad_scores_are_refused(change, message):
    with pytest.raises(ValueError, match=message):
        Decoder(AMBIGUOUS).search(ambiguous_scores([3])._replace(**change))


@pytest.mark.parametrize(
    "rule",
    [
        Supertag("A/1", ((0,), (1,)), ("A/1",)),
        Supertag("B/1", ((0, 1, 1),), ("A/1",)),
        Supertag("B/1", ((0, 2),), ("A/1",)),
        Supertag("B/1", ((1,),), ("A/1",)),
        Supertag("B/2", ((0,), ())),
    ],
)
def test_an_unsound_grammar_is_refused(rule):
    with pytest.raises(ValueError, match="fan-out|does not fit"):
        Decoder([*AMBIGUOUS, rule])
