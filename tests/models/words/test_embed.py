from collections import Counter

import numpy as np
import pytest
import torch
from spacy.tokens import Doc
from spacy.vocab import Vocab
from thinc.api import Adam

from spacy_lcfrs.engine.words.features import spell
from spacy_lcfrs.models.words.embed import build_word_embed
from spacy_lcfrs.models.words.spelling import Spelling


def make_layer(**settings):
    torch.manual_seed(0)
    layer = build_word_embed(width=16, byte_width=8, **settings)
    layer.attrs["fit_words"](layer, Counter(["rain", "rain", "rains", '"', '"']))
    return layer


@pytest.fixture
def layer():
    return make_layer()


def embed(layer, *words):
    return layer.predict([Doc(Vocab(), words=list(words))])[0]


def test_spelling_is_a_convolution_and_a_maximum():
    layer = Spelling(8, 16)
    words = torch.tensor([list(spell(word)) for word in ("a", "Straße", "x" * 50)])
    windows = torch.conv1d(layer.bytes[words].transpose(1, 2), layer.filters.permute(2, 1, 0))
    assert torch.allclose(layer(words, layer.responses()), windows.amax(2) * 0.1, atol=1e-6)


def test_a_word_has_the_same_bits_in_any_batch(layer):
    others = [f"word{n}" for n in range(1000)]
    assert np.array_equal(embed(layer, "rainy")[0], embed(layer, *others, "rainy")[-1])


def test_unknown_words_differ_by_spelling_and_quotes_do_not(layer):
    first, second, curly, plain, _ = embed(layer, "xyz", "zyx", "“", '"', "日本語" * 9)
    assert not np.allclose(first, second)
    assert np.array_equal(curly, plain)


def test_training_reaches_the_bytes_of_each_word(layer):
    (vectors,), backprop = layer.begin_update([Doc(Vocab(), words=["b", "a", "b"])])
    backprop([np.ones_like(vectors) * np.array([[1], [0], [1]], dtype="f")])
    gradient = layer.shims[0].module.spelling.bytes.grad
    assert gradient[ord("b")].any()
    assert not gradient[ord("a")].any()


def take_a_step(layer):
    (vectors,), backprop = layer.begin_update([Doc(Vocab(), words=["rain"])])
    backprop([np.ones_like(vectors)])
    layer.finish_update(Adam(0.01, L2=0.0))


def test_predictions_follow_the_weights(layer):
    before = embed(layer, "rain")
    take_a_step(layer)
    loaded = make_layer().from_bytes(layer.to_bytes())
    assert np.array_equal(embed(layer, "rain"), embed(loaded, "rain"))
    assert not np.allclose(embed(layer, "rain"), before)


def test_the_rate_factor_scales_a_step():
    layer = make_layer(rate_factor=5.0)
    weights = layer.shims[0].module.spelling.filters
    before = weights.detach().clone()
    take_a_step(layer)
    assert (weights - before).abs().max().item() == pytest.approx(0.05, rel=1e-3)
