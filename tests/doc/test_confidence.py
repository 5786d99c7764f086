"""The confidence of a phrase on its way through Docs, files and copies."""

import copy
import json

import pytest
from spacy.vocab import Vocab

from spacy_lcfrs import read_treebank, write_treebank
from spacy_lcfrs.doc.docbin import tree_to_doc
from tests.trees import hearing

VALUES = [None, 1.0, 0.25, 0.5, 0.0, 0.75, 0.875, 0.125, 0.625]


def rated():
    tree = hearing()
    for phrase, value in zip(tree.walk(), VALUES, strict=True):
        phrase.confidence = value
    return tree


def confidences(tree):
    return [phrase.confidence for phrase in tree.walk()]


@pytest.mark.parametrize("format", ["jsonl", "spacy"])
def test_files_keep_it(tmp_path, format):
    write_treebank([rated(), hearing()], tmp_path / "trees", format)
    assert list(map(confidences, read_treebank(tmp_path / "trees"))) == [VALUES, [None] * 9]


def test_copies_keep_it_and_equality_ignores_it():
    assert confidences(copy.copy(rated())) == confidences(rated().binarize()) == VALUES
    assert rated() == hearing()


def test_a_constituent_has_it():
    [root] = tree_to_doc(Vocab(), rated())._.trees
    subject = root.children[0].children[0]
    assert confidences(root) == VALUES and confidences(subject.to_tree()) == VALUES[2:6]
    assert subject.to_dict()["confidence"] == 0.25 and "confidence" not in root.to_dict()


@pytest.mark.parametrize("value", ["high", 90, True, float("nan")])
def test_what_is_no_probability_is_none(tmp_path, value):
    phrases = [{"label": "ROOT"}, {"label": "NP", "parent": 0, "confidence": value}]
    record = {"words": [{"text": "Rain", "tag": "NN", "parent": 1}], "phrases": phrases}
    (tmp_path / "a.jsonl").write_text(json.dumps(record))
    assert confidences(next(read_treebank(tmp_path / "a.jsonl"))) == [None, None]
