from collections import Counter

import numpy as np
import pytest
import torch
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_lcfrs.models.embed import build_word_embed
from spacy_lcfrs.models.spelling import Spelling, spell


@pytest.fixture
def layer():
    torch.manual_seed(0)
    layer = build_word_embed(width=16, byte_width=8)
    layer.attrs["fit_words"](layer, Counter(["rain", "rain", "rains", '"', '"']))
    return layer


def embed(layer, *words):
    return layer.predict([Doc(Vocab(), words=list(words))])[0]


def test_spelling_is_a_convolution_and_a_maximum():
    layer = Spelling(8, 16)
    words = torch.tensor([list(spell(word)) for word in ("a", "Straße", "x" * 50)])
    windows = torch.conv1d(layer.bytes[words].transpose(1, 2), layer.filters.permute(2, 1, 0))
    assert torch.allclose(layer(words), windows.amax(2) * 0.1, atol=1e-6)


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
