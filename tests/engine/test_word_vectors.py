"""The engine gives a word the very bits that the torch layer gives it."""

import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from spacy_lcfrs.engine import weights
from spacy_lcfrs.engine.words import vectors
from spacy_lcfrs.models.handover import vectors_of
from spacy_lcfrs.models.words.embed import build_word_embed
from tests.models.words.test_embed import embed, make_layer, take_a_step


def kept(layer, words):
    return vectors_of(layer)(words, np.array([len(words)]), 1)


def test_a_small_table_gives_the_bits_of_the_layer(monkeypatch):
    monkeypatch.setattr(vectors, "_KEPT_BYTES", 8 * 16 * 4)
    monkeypatch.setattr(vectors, "_CHUNK", 3)
    layer, random = make_layer(), np.random.default_rng(0)
    for size in random.integers(1, 20, 40):
        words = [f"rain{'s' * n}" for n in random.integers(0, 14, size)]
        assert np.array_equal(kept(layer, words), embed(layer, *words))


@pytest.mark.parametrize("byte_width", [0, 8])
def test_a_table_in_8_bits_is_read_as_it_is_stored(monkeypatch, byte_width):
    monkeypatch.setattr(weights, "_LARGE", 1)
    words = ["rain", "Rains", "“", "\u200b", "日本語" * 30, "1999"]
    layer, loaded = (build_word_embed(width=16, byte_width=byte_width) for _ in range(2))
    layer.attrs["fit_words"](layer, Counter(words[:3] * 2))
    layer.shims[0].saves_int8 = True
    loaded.from_bytes(layer.to_bytes())
    found = kept(loaded, words)
    assert loaded.shims[0].weights.arrays["vectors"].dtype == np.int8
    assert np.array_equal(found, embed(loaded, *words))


def test_they_follow_the_weights():
    layer = make_layer()
    before = kept(layer, ["rain"])
    take_a_step(layer)
    assert np.array_equal(kept(layer, ["rain"]), embed(layer, "rain"))
    assert not np.array_equal(kept(layer, ["rain"]), before)


def test_threads_share_a_table_that_is_dropped_again_and_again(monkeypatch):
    monkeypatch.setattr(vectors, "_KEPT_BYTES", 8 * 16 * 4)
    layer, random = make_layer(), np.random.default_rng(0)
    words = [f"rain{n}{'s' * n}" for n in range(30)]
    batches, expected = random.integers(0, 30, (400, 6)), embed(layer, *words)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            found = list(pool.map(lambda own: kept(layer, [words[n] for n in own]), batches))
    finally:
        sys.setswitchinterval(interval)
    assert np.array_equal(found, expected[batches])
