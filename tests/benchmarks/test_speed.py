import time

import spacy

from benchmarks import limit, scaling, speed, startup, subject
from spacy_lcfrs.cli import main
from tests.train import DEMO


def test_every_comparison_runs(trained, tmp_path, capsys, monkeypatch):
    def run_here(arguments, text=None):
        """A new process would import spaCy for seconds."""
        if text is None and "parse" in arguments:
            assert main(arguments[2:]) == 0
        time.sleep(0.001)

    monkeypatch.setattr(startup, "run", run_here)
    monkeypatch.setattr(scaling, "LENGTHS", (10, 20))
    monkeypatch.setattr(scaling, "KS", (1, 20))
    monkeypatch.setattr(limit, "_SHAPES", [(32, 32, 32)])
    options = ["--rounds", "1", "--tokens", "500", "--seconds", "0.01", "--sentences", "8"]
    options += ["--words", "100"]
    parts = [part for part in speed.PARTS if part != "peers"]
    plot = tmp_path / "plot.svg"
    speed.main([str(trained), str(DEMO / "dev.mrg"), *options, f"--plot={plot}", "--only", *parts])
    printed = capsys.readouterr().out
    rows = ["against spaCy's", "The limit", "the pipes alone", "Two threads", "import spacy"]
    for figure in [*rows, "as one Doc", "of the treebank"]:
        assert figure in printed
    assert "words in the sentence" in plot.read_text()


def test_a_built_in_model_is_named_by_its_language():
    assert subject.load("en").pipe_names == ["lcfrs_parser"]


def test_the_limit_counts_attention_and_the_word_before():
    def products(supertags=5, rare=1.0, **settings):
        nlp = spacy.blank("en")
        sizes = {"width": 16, "depth": 1, "head_width": 16, "pointer_width": 0}
        pipe = nlp.add_pipe("lcfrs_supertagger", config={"model": {**sizes, **settings}})
        pipe.model.shims[0].build(inputs=8, parts=[[0]] * supertags, word_classes=[1, 1, 1, 1])
        return limit.products_per_word(pipe, [10, 10], rare)

    plain = 2 * 4 * 16 * (8 + 16) + 32 * 32 + 16 * (5 + 4)
    assert products() == plain
    assert products(look_back=True) == plain + 32 * 32
    assert products(state_rank=16) == plain + 2 * 16 * 16
    assert products(head_rank=16, look_back=True) == plain - 32 * 32 + 64 * 16 + 16 * 32
    assert products(100, 0.25, common_supertags=16) == plain + 16 * (16 + 32 + 25 - 5)
    assert products(attention_heads=2) == plain + 4 * 32 * 64 + 2 * 64 * 10
