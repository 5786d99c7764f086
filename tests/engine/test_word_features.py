"""Saved models hold the hashes of word features, so these values must never change."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from spacy.strings import hash_string

from spacy_lcfrs.engine.words._keys import FeatureRows, feature_keys
from spacy_lcfrs.engine.words.shape import word_shape

SHAPES = {
    "": "",
    "Hello": "Xxxxx",
    "ABCDEFg": "XXXXx",
    "12:30pm": "dd:ddxx",
    "......": "....",
    "Ärger²": "Xxxxxd",
    "½": "½",
    "ǅ中文": "xxx",
    "٣e\u0301": "dx\u0301",
    "a b": "x x",
}


@pytest.mark.parametrize("word", SHAPES)
def test_shapes(word):
    assert word_shape(word) == SHAPES[word]


def test_the_hashes_are_those_that_models_were_saved_with():
    assert feature_keys("cat", "Xxx")[:2] == [15702436049285769684 >> 1, 13933905831597660690 >> 1]
    assert feature_keys("ärger", "")[4] == 13378523711567549601 >> 1


@given(st.text(max_size=20), st.text(max_size=3))
def test_the_features_are_form_shape_affixes_and_runs(form, shape):
    marked, features = f"<{form}>", [f"w:{form}", f"s:{shape}"]
    for size in range(2, min(len(form), 5) + 2):
        features += [marked[:size], marked[-size:]]
    features += [form[i : i + 3] for i in range(len(form) - 2)]
    assert feature_keys(form, shape) == [hash_string(text) >> 1 for text in features]


def test_an_unknown_form_has_row_0_and_other_unknown_features_have_none():
    table = FeatureRows(np.array([0, *feature_keys("cat", "x")]))
    rows, bounds, scales = table.find([("cats", "x"), ("", ""), ("cat", "X")])
    assert rows.tolist() == [0, 2, 3, 5, 7, 9, 0, 1, 3, 4, 5, 6, 7, 8, 9]
    assert bounds.tolist() == [0, 6, 7, 15]
    assert scales.tolist() == pytest.approx([1, *[5**-0.5] * 5, 1, 1, *[7**-0.5] * 7])
