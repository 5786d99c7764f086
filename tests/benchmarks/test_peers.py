"""A peer must get the same problem as our search, or the comparison says nothing."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import peers
from spacy_lcfrs.decoder import Decoder, Scores
from spacy_lcfrs.grammar import GUIDES, lexicalize
from tests.trees import hearing, trees


@pytest.fixture(scope="module", params=peers.PEERS, ids=lambda peer: peer.name)
def kind(request):
    if absent := peers.missing(request.param):
        pytest.skip(f"{', '.join(absent)} not installed")
    return request.param


def parse(kind, derivation, supertags, ids, log_probs):
    scores = Scores(np.array([len(ids)]), np.array(ids), np.array(log_probs, dtype=np.float32))
    peer = kind(supertags, scores)
    if kind is peers.Disutapa:
        peer._parser.timeout = 60
    (result,) = peer.parse()
    return peer.tree(result, peers.Sentence(derivation.words, derivation.tags, derivation.chains))


@given(tree=trees(), guide=st.sampled_from(sorted(GUIDES)))
def test_gold_supertags_give_the_gold_tree(kind, tree, guide):
    derivation = lexicalize(tree, guide=guide)
    ids = [[n] for n in range(len(derivation.words))]
    scores = Scores(np.array([len(ids)]), np.array(ids), np.zeros((len(ids), 1)))
    found = parse(kind, derivation, derivation.supertags, ids, scores.log_probs)
    assert "NOPARSE" not in str(found)
    if len(Decoder(derivation.supertags).search(scores, n_best=2).scores) == 1:
        assert found == tree


@pytest.mark.parametrize("better", [0, 1])
def test_the_better_scored_of_two_trees_wins(kind, better):
    both = hearing(), hearing()
    both[1].children[0].children[0].label = "SBAR"
    derivations = [lexicalize(tree) for tree in both]
    supertags = list(dict.fromkeys(s for each in derivations for s in each.supertags))
    ids = []
    for pair in zip(derivations[better].supertags, derivations[1 - better].supertags, strict=True):
        first, second = map(supertags.index, pair)
        ids.append([first, second if second != first else (first + 1) % len(supertags)])
    log_probs = np.log([[0.6, 0.4]] * len(ids))
    assert parse(kind, derivations[0], supertags, ids, log_probs) == both[better]


def test_no_derivation_gives_a_flat_tree(kind):
    derivation = lexicalize(hearing())
    found = parse(kind, derivation, derivation.supertags, [[0]] * 8, np.zeros((8, 1)))
    assert [phrase.label for phrase in found.walk()] == ["ROOT", "NOPARSE", "NP"]
    assert found.words == hearing().words
