"""A network starts from one with other ranks."""

import pytest
import torch

from spacy_lcfrs.engine.network import NARROW_GAIN
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.models.layers.factors import factor
from spacy_lcfrs.training.targets import mean_loss
from tests.training.test_warm_start import initialized, saved

NETWORK = {"width": 32, "depth": 2, "look_back": True}
LOW = {"input_rank": 16, "state_rank": 16, "head_rank": 16}
FULL = {"input_rank": 64, "state_rank": 48, "head_rank": 128}


@pytest.mark.parametrize("members", [1, 2])
@pytest.mark.parametrize(
    ("before", "after"), [({}, FULL), (LOW, {}), (LOW, {**LOW, "head_rank": 32})]
)
def test_ranks_that_have_room_for_the_weights_lose_nothing(tmp_path, before, after, members):
    nlp, earlier, examples = initialized(slice(20), **NETWORK, **before, members=members)
    folder = saved(nlp, earlier, tmp_path)
    _, pipe, _ = initialized(slice(20), folder, **NETWORK, **after, members=members)
    loss = pytest.approx(mean_loss(earlier, examples, nlp), rel=1e-5)
    assert mean_loss(pipe, examples, nlp) == loss
    assert pipe.from_bytes(pipe.to_bytes()).model.shims[0].module is not None


def test_the_factors_fit_the_inputs_that_occur():
    torch.manual_seed(0)
    matrix, inputs = torch.randn(60, 40), torch.randn(500, 8) @ torch.randn(8, 40)

    def error(moments):
        first, second = factor(matrix, moments, 8)
        return (inputs @ (second @ first * NARROW_GAIN - matrix).T).norm() / (
            inputs @ matrix.T
        ).norm()

    assert error(inputs.T @ inputs) < 0.01
    assert error(torch.zeros(40, 40)) > 0.5


def test_the_common_supertags_are_those_of_the_new_corpus(tmp_path):
    nlp, earlier, _ = initialized(slice(10))
    _, pipe, _ = initialized(slice(5, 90), saved(nlp, earlier, tmp_path), common_supertags=16)
    fresh = initialized(slice(5, 90))[1].labels
    assert pipe.labels[: len(fresh)] == fresh and set(earlier.labels) < set(pipe.labels)
    new, old = (each.model.shims[0].module for each in (pipe, earlier))
    assert new.supertags.bias[[pipe.labels.index(own) for own in earlier.labels]].equal(
        old.supertags.bias
    )
    assert new.stand_ins.weight.equal(new.supertag_weights()[16:48])


def test_stand_ins_that_have_learned_keep_their_supertags(tmp_path):
    nlp, earlier, _ = initialized(slice(60), common_supertags=16)
    _, pipe, _ = initialized(slice(50, 90), saved(nlp, earlier, tmp_path), common_supertags=16)
    assert pipe.labels[: len(earlier.labels)] == earlier.labels
    new, old = (each.model.shims[0].module.stand_ins for each in (pipe, earlier))
    assert new.weight.equal(old.weight)


@pytest.mark.parametrize("changes", [{"depth": 3}, {"depth": 1}, {"width": 48}, {"members": 2}])
def test_another_network_is_still_refused(tmp_path, changes):
    initialized(slice(10), **NETWORK)[0].to_disk(tmp_path)
    with pytest.raises(InputError, match="has another network"):
        initialized(slice(10), tmp_path, **{**NETWORK, **LOW, **changes})
