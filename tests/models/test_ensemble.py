import numpy as np
import pytest
import torch
from spacy.tokens import Doc
from spacy.vocab import Vocab
from thinc.api import Model

from spacy_lcfrs.models.supertagger import Batch, build_supertagger

DOC = Doc(Vocab(), words=["a", "b", "c"])
TARGETS = np.array([[n, 1, 0, 0, 0, 0, 2] for n in range(3)])
BATCH = Batch([DOC], np.arange(3), np.array([3]), TARGETS)


def make_model(vectors, members):
    """Its backprop returns the gradient of the vectors."""
    tok2vec = Model("given", lambda model, docs, is_train: ([vectors], lambda d: d[0]))
    model = build_supertagger(tok2vec, width=8, members=members, bfloat16=False)
    return model.initialize(X=[DOC], Y={"parts": [[0], [1], [0]], "word_classes": [2, 1, 1, 1]})


def test_each_member_learns_as_it_would_alone():
    torch.manual_seed(0)
    vectors = torch.randn(3, 12).numpy()
    pair = make_model(vectors, 2)
    loss, backprop = pair.begin_update(BATCH)
    gradients = np.split(backprop(2.0), 2, axis=1)
    losses = []
    for number, share in enumerate(np.split(vectors, 2, axis=1)):
        single = make_model(share, 1)
        single.shims[0].module.load_state_dict(pair.shims[0].module[number].state_dict())
        own, backprop = single.begin_update(BATCH)
        losses.append(own)
        np.testing.assert_allclose(gradients[number], backprop(1.0), atol=1e-6)
    assert losses[0] != losses[1]
    assert loss == pytest.approx(np.mean(losses))


@pytest.mark.parametrize("members", [0, -1, 5])
def test_members_must_share_the_vector_evenly(members):
    with pytest.raises(ValueError, match=f"width of 12, but is {members}"):
        make_model(np.zeros((3, 12), dtype="f"), members)
