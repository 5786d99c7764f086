"""`spacy debug` fills in no defaults, so each config must be whole as it ships."""

import re

import numpy as np
import pytest
import spacy
from spacy.cli.debug_config import debug_config
from spacy.cli.debug_data import debug_data
from spacy.util import load_config

from tests.train import DEMO, MODEL, PROJECT

CONFIGS = sorted((PROJECT / "configs").glob("*.cfg"))


@pytest.mark.parametrize("path", CONFIGS, ids=lambda path: path.stem)
def test_debug_config_and_debug_data(path, tiny_transformer, tmp_path, capsys):
    overrides = {
        "paths.train": str(DEMO / "dev.mrg"),
        "paths.dev": str(DEMO / "test.mrg"),
        f"{MODEL}.width": 16,
        f"{MODEL}.head_width": 16,
    }
    if "transformer" in load_config(path)["paths"]:
        overrides["paths.transformer"] = tiny_transformer
    if "TaggedEmbed" in path.read_text(encoding="utf-8"):
        vectors = spacy.blank("en")
        vectors.vocab.set_vector("the", np.ones(8, dtype="f"))
        vectors.to_disk(tmp_path)
        overrides["paths.vectors"] = str(tmp_path)
    debug_config(path, overrides=overrides, show_funcs=True, show_vars=True)
    assert "Config is valid" in capsys.readouterr().out
    # spaCy counts a corpus of under 100 sentences as an error.
    overrides["paths.train"] = str(DEMO / "train.mrg")
    debug_data(path, config_overrides=overrides, silent=False)
    printed = capsys.readouterr().out
    counts = re.findall(r"(\d+) (training docs|evaluation docs|errors?)\b", printed)
    repeats = load_config(path)["corpora"]["train"].get("repeats", 1)
    assert counts == [(str(215 * repeats), "training docs"), ("27", "evaluation docs")]


def test_a_loaded_pipeline_can_make_its_own_optimizer(trained):
    nlp = spacy.load(trained)
    optimizer = nlp.resume_training()
    optimizer.step_schedules()
    assert optimizer.learn_rate == nlp.config["training"]["optimizer"]["learn_rate"]["rate"]
