"""Packing word pieces into fewer rows changes neither outputs nor gradients."""

import numpy as np
import pytest
import spacy
import torch
from hypothesis import given
from hypothesis import strategies as st
from spacy_transformers.span_getters import configure_strided_spans
from transformers import AutoConfig, AutoModel

from spacy_lcfrs.engine.pretrained import bert
from spacy_lcfrs.models.pretrained import packing, top_layers, transformer


def padded(lengths):
    mask = (torch.arange(max(lengths)) < torch.tensor(lengths)[:, None]).long()
    ids = torch.randint(2, 50, mask.shape, generator=torch.Generator().manual_seed(0))
    return {"input_ids": ids.masked_fill(mask == 0, 1), "attention_mask": mask}


@given(st.lists(st.integers(1, 20), min_size=1, max_size=30))
def test_sequences_share_no_cell_and_cross_no_row(lengths):
    starts = packing.place(np.array(lengths), 20)
    cells = [range(start, start + n) for start, n in zip(starts, lengths, strict=True)]
    assert len(set().union(*cells)) == sum(lengths)
    assert all(own[0] // 20 == own[-1] // 20 for own in cells)


@pytest.mark.parametrize("attention", ["eager", None])
@pytest.mark.parametrize("kind", bert._FROM_ZERO + bert._FROM_PADDING)
def test_each_known_model_gives_the_same_states(kind, attention):
    sizes = {"hidden_size": 16, "intermediate_size": 16, "num_attention_heads": 2}
    config = AutoConfig.for_model(kind, vocab_size=50, num_hidden_layers=2, pad_token_id=1, **sizes)
    config.initializer_range = 0.5
    model = AutoModel.from_config(config, attn_implementation=attention).eval()
    inputs = padded([5, 60, 3, 17, 40, 2])
    packed, cells = packing.pack(inputs, config)
    assert len(packed["input_ids"]) == 2
    real = inputs["attention_mask"].bool()
    states = model(**packed).last_hidden_state.flatten(0, 1)[cells]
    assert torch.allclose(states[real], model(**inputs).last_hidden_state[real], atol=1e-4)


@pytest.mark.parametrize(("kind", "lengths"), [("distilbert", [5, 60, 3]), ("bert", [90, 95])])
def test_other_models_and_full_rows_are_left_alone(kind, lengths):
    inputs = padded(lengths)
    assert packing.pack(inputs, AutoConfig.for_model(kind)) == (inputs, None)


def test_the_layer_learns_the_same_as_without_packing(tiny_transformer, monkeypatch):
    no_dropout = {"hidden_dropout_prob": 0.0, "attention_probs_dropout_prob": 0.0}
    spans = configure_strided_spans(128, 96)
    layer = transformer.build_top_layers(tiny_transformer, spans, 2, {}, no_dropout)
    texts = ["It rains.", "A hearing is scheduled on the issue today.", "", "No", "So be it"]
    docs = list(spacy.blank("en").pipe(texts))
    bert = layer.initialize(X=docs).layers[0].transformer
    rows = []
    bert.embeddings.register_forward_hook(lambda _, __, output: rows.append(len(output)))

    def step():
        bert.zero_grad()
        outputs, backprop = layer.begin_update(docs)
        backprop([np.cos(output * 5) for output in outputs])
        vectors = np.concatenate([output for output in outputs if len(output)])
        return vectors, bert.embeddings.position_embeddings.weight.grad.numpy().copy()

    with_packing = step()
    monkeypatch.setattr(top_layers, "pack", lambda inputs, config: (inputs, None))
    for ours, theirs in zip(with_packing, step(), strict=True):
        np.testing.assert_allclose(ours, theirs, atol=1e-4 * abs(theirs).max())
    assert rows == [1, 4]
