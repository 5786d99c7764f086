"""Rare supertags get scores only where a stand-in calls for them."""

import numpy as np
import pytest
import spacy
import torch

from spacy_lcfrs.engine.network import STAND_INS, Network
from spacy_lcfrs.models.layers.rare_supertags import StandIns
from tests.models.test_int8 import BITS, LENGTHS, make_shim, make_vectors, score

COMMON, ALL = 16, 100


def scored(shim, margin, **settings):
    """The probability of each supertag that is kept, for each word."""
    scores = score(shim, make_vectors(LENGTHS), LENGTHS, k=ALL, margin=margin, **settings)
    found = np.zeros((LENGTHS.sum(), ALL))
    np.add.at(
        found, (np.arange(len(found))[:, None], scores["supertags"]), np.exp(scores["log_probs"])
    )
    return found


def with_stand_ins(shift):
    """The stand-ins are the first common supertags again, with their logits shifted."""
    shim = make_shim(ALL, common_supertags=COMMON)
    network = shim.module.requires_grad_(False)
    network.stand_ins.weight.copy_(network.supertag_weights()[:COMMON].repeat(2, 1))
    network.stand_ins.bias.copy_(network.supertags.bias[:COMMON].repeat(2) + shift)
    return shim


@pytest.mark.parametrize("precision", ["int8", "float32"])
@pytest.mark.parametrize(
    ("shift", "margin", "kept"), [(-9, 20, ALL), (-11, 20, COMMON), (-11, 24, ALL), (-99, 1e6, ALL)]
)
def test_a_stand_in_must_be_within_half_the_margin(precision, shift, margin, kept):
    found = scored(with_stand_ins(shift), margin, precision=precision)
    assert (found[:, :kept] > 0).all() and not found[:, kept:].any()
    np.testing.assert_allclose(found.sum(1), 1, atol=1e-3)


@pytest.mark.parametrize("bits", BITS)
def test_each_word_is_tested_on_its_own_and_then_scored_as_without_stand_ins(bits):
    shim = make_shim(ALL, common_supertags=COMMON)
    shim.module.stand_ins.weight.detach().mul_(10)
    counts = set()
    for _ in range(20):
        shim.module.stand_ins.bias.detach().sub_(1)
        shim.cache["network"] = Network(shim.weights, bits)
        quick, exact = (scored(shim, 20, precision=p) for p in ("int8", "float32"))
        is_open = quick[:, -1] > 0
        counts.add(is_open.sum())
        assert (is_open == (exact[:, -1] > 0)).mean() > 0.9
        assert np.array_equal(quick[is_open], scored(shim, 1e6)[is_open])
    assert counts - {0, LENGTHS.sum()}


def test_with_few_supertags_all_are_scored():
    shim = make_shim(COMMON + STAND_INS, common_supertags=COMMON)
    shim.module.stand_ins.bias.detach().fill_(-99)
    assert (scored(shim, 20)[:, : COMMON + STAND_INS] > 0).all()


def test_the_stand_ins_learn_which_words_have_a_rare_supertag():
    torch.manual_seed(0)
    head, stand_ins = torch.nn.Linear(ALL, ALL), StandIns(ALL, COMMON)
    optimizer = torch.optim.Adam([*head.parameters(), *stand_ins.parameters()], lr=0.1)
    words, gold = torch.eye(ALL) * 3, torch.arange(ALL)
    for _ in range(150):
        optimizer.zero_grad()
        stand_ins.loss(words, head.weight, head.bias, gold).backward()
        optimizer.step()
    logits = stand_ins.screened(words, head(words), 8)
    assert logits.argmax(1).equal(gold)
    assert logits[:, -1].isfinite().equal(gold >= COMMON)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"common_supertags": 100}, "common_supertags must be 0 or a positive multiple of 16"),
        ({"state_rank": -16}, "state_rank must be 0 or"),
        ({"common_supertags": 32, "members": 2}, "set members to 1"),
    ],
)
def test_settings_that_do_not_fit_are_refused(settings, cause):
    with pytest.raises(ValueError, match=cause):
        spacy.blank("en").add_pipe("lcfrs_supertagger", config={"model": settings})
