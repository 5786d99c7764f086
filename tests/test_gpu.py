"""What only a GPU can show. Run these with `pytest -m gpu`. No GPU has run them yet."""

from contextlib import contextmanager

import pytest
import spacy
from thinc.api import use_ops

from spacy_lcfrs import about, evaluate, read_treebank
from tests.pipeline.test_accuracy import parse, parser_of
from tests.train import DEMO, MODEL, train

pytestmark = pytest.mark.gpu


@pytest.fixture
def on_gpu():
    @contextmanager
    def on_gpu():
        try:
            spacy.require_gpu()
            yield
        finally:
            spacy.require_cpu()

    with use_ops("numpy"):
        has_gpu = spacy.prefer_gpu()
    spacy.require_cpu()
    if not has_gpu:
        pytest.skip("spaCy finds no GPU")
    return on_gpu


def test_the_config_gpu_learns_and_a_cpu_parses_alike(on_gpu, tiny_transformer, tmp_path):
    overrides = {
        "paths.transformer": tiny_transformer,
        "paths.train": str(DEMO / "dev.mrg"),
        f"{MODEL}.width": 48,
        f"{MODEL}.depth": 1,
        f"{MODEL}.head_width": 64,
        f"{MODEL}.pointer_width": 16,
        f"{MODEL}.attention_heads": 1,
        f"{MODEL}.rate_factor": 10.0,
        "training.accumulate_gradient": 1,
        "training.dropout": 0.0,
        "training.max_epochs": 0,
        "training.max_steps": 150,
        "training.optimizer.learn_rate.rate": 0.002,
    }
    gold = list(read_treebank(DEMO / "dev.mrg"))
    with on_gpu():
        folder = train("gpu", tmp_path, overrides, use_gpu=0)
        trees = parse(spacy.load(folder), gold)
    assert evaluate(gold, trees)["cons_f"] > 0.8
    assert evaluate(parse(spacy.load(folder), gold), trees)["cons_f"] > 0.97


@pytest.mark.parametrize("tier", about.TIERS)
def test_each_tier_gives_the_trees_of_the_cpu(on_gpu, tier):
    sentences = list(read_treebank(DEMO / "train.mrg"))
    expected = parse(parser_of("en", tier), sentences)
    with on_gpu():
        nlp = parser_of("en", tier)
        trees = parse(nlp, sentences)
        assert not nlp.get_pipe("lcfrs_parser").supertagger.model.shims[0].is_on_cpu
    # A CPU computes in int8 and a GPU in floats, which changes a few trees.
    assert evaluate(expected, trees)["cons_f"] > 0.97
