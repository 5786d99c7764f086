import numpy as np
import pytest
import spacy
import torch
from spacy_transformers.span_getters import get_doc_spans
from transformers import AutoTokenizer

from spacy_lcfrs.models.pretrained.top_layers import hide_pieces
from spacy_lcfrs.models.pretrained.transformer import build_top_layers

pytestmark = pytest.mark.filterwarnings("ignore:.*CUDA is not available")


@pytest.mark.parametrize("blank", ["mask_token_id", "unk_token_id"])
def test_only_ordinary_pieces_are_hidden(tiny_transformer, blank):
    torch.manual_seed(0)
    tokenizer = AutoTokenizer.from_pretrained(tiny_transformer)
    if blank == "unk_token_id":
        tokenizer.mask_token = None
    row = [
        tokenizer.cls_token_id,
        len(tokenizer) - 1,
        tokenizer.sep_token_id,
        tokenizer.pad_token_id,
    ]
    ids = torch.tensor([row] * 1000)
    hidden = hide_pieces(ids, tokenizer, 0.3)
    assert (hidden != ids).float().mean(0).tolist() == [0, pytest.approx(0.3, abs=0.05), 0, 0]
    assert set(hidden[hidden != ids].tolist()) == {getattr(tokenizer, blank)}


def test_pieces_are_hidden_in_training_only(tiny_transformer):
    docs = [spacy.blank("en")("a hearing on the issue")]
    calm = {"hidden_dropout_prob": 0.0, "attention_probs_dropout_prob": 0.0}
    outputs = {}
    for rate in (0.0, 1.0):
        layer = build_top_layers(tiny_transformer, get_doc_spans, 1, None, calm, rate).initialize()
        outputs[rate] = [layer(docs, is_train)[0][0] for is_train in (False, True)]
    assert np.allclose(*outputs[0.0], atol=1e-5)
    assert np.allclose(outputs[0.0][0], outputs[1.0][0], atol=1e-5)
    assert not np.allclose(*outputs[1.0], atol=1e-3)
