from itertools import combinations_with_replacement

import numpy as np
import pytest
import spacy
import torch
from spacy.training import Example
from thinc.api import fix_random_seed
from torch.nn.functional import logsigmoid

from spacy_lcfrs.doc.batches import Sentences
from spacy_lcfrs.doc.docbin import tree_to_doc, words_to_doc
from spacy_lcfrs.grammar import lexicalize
from spacy_lcfrs.models.layers.span_scores import span_loss
from spacy_lcfrs.models.padding import Block

from ..trees import hearing


def make_pipeline(**sizes):
    nlp = spacy.blank("en")
    model = {"width": 16, "depth": 1, "head_width": 32, "bfloat16": False, **sizes}
    nlp.add_pipe("lcfrs_supertagger", config={"model": model})
    nlp.add_pipe("lcfrs_parser")
    return nlp


def unparsed(nlp):
    return words_to_doc(nlp.vocab, [word.text for word in hearing().words])


def scores_of(nlp):
    sentences = Sentences.of([unparsed(nlp)], segment=False)
    return nlp.get_pipe("lcfrs_supertagger").start(sentences)().scores


@pytest.fixture(scope="module")
def trained():
    fix_random_seed(0)
    nlp = make_pipeline(span_width=16, members=2)
    examples = [Example(unparsed(nlp), tree_to_doc(nlp.vocab, hearing()))]
    optimizer = nlp.initialize(lambda: examples)
    optimizer.learn_rate = 0.02
    for _ in range(120):
        nlp.update(examples, sgd=optimizer)
    return nlp


def test_the_loss_asks_about_every_span_of_every_sentence():
    torch.manual_seed(0)
    ends, vectors = torch.randn(5, 16), torch.randn(3, 9)
    labels, first, last = torch.tensor([[0, 2, -1, 1, 1], [0, 1, 2, 0, 1], [2, 2, 2, 1, 1]])
    gold = {(0, 2, 0), (1, 2, 2), (3, 4, 1), (4, 4, 1)}
    expected = 0
    for words in (range(3), range(3, 5)):
        for start, end in combinations_with_replacement(words, 2):
            logits = vectors[:, :8] @ (ends[start, :8] + ends[end, 8:]).relu() + vectors[:, 8]
            signs = torch.tensor([1 if (start, end, n) in gold else -1 for n in range(3)])
            expected -= logsigmoid(signs * logits).sum()
    block = Block(np.array([3, 2]), torch.device("cpu"))
    assert span_loss(ends, vectors, block, labels, first, last) == pytest.approx(expected)


@pytest.mark.parametrize("precision", ["int8", "float32"])
def test_a_saved_model_gives_each_rule_its_own_span(trained, precision):
    nlp = make_pipeline(span_width=16, members=2).from_bytes(trained.to_bytes())
    pipe = nlp.get_pipe("lcfrs_supertagger")
    pipe.precision = precision
    scores, gold = scores_of(nlp), lexicalize(hearing())
    starts, ends = np.split(scores.span_ends, 2, axis=1)
    for supertag, (first, last) in zip(gold.supertags, gold.bounds(), strict=True):
        vector = scores.span_labels.vectors[pipe.inventory.supertags.index(supertag)]
        own, other = (
            np.append(np.maximum(starts[first] + ends[end], 0), 1) @ vector
            for end in (last, 2 if last != 2 and first <= 2 else first)
        )
        assert own > 0
        assert first == last or other < 0
    assert nlp(unparsed(nlp))._.trees[0].to_tree() == hearing()


def test_a_weight_of_zero_leaves_the_span_scores_out(trained, monkeypatch):
    assert scores_of(trained).span_labels.weight > 0
    monkeypatch.setattr(trained.get_pipe("lcfrs_supertagger"), "span_weight", 0)
    assert scores_of(trained).span_ends is None


@pytest.mark.parametrize("width", [-8, 12])
def test_the_width_must_fit_the_search(width):
    with pytest.raises(ValueError, match=f"multiple of 8, not {width}"):
        make_pipeline(span_width=width)
