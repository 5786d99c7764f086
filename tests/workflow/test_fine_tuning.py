import json
import re
import shutil
from pathlib import Path

import pytest
import spacy

from spacy_lcfrs.models.ensemble import members_of
from spacy_lcfrs.pipeline.supertagger import Supertagger
from spacy_lcfrs.training.corpus import create_reader
from spacy_lcfrs.workflow import fine_tuning
from tests.train import DEMO, MODEL, train

BEST = "training/demo/model-best"


def metrics(name="demo"):
    return json.loads(Path(f"metrics/{name}.json").read_bytes())


def dev_f1(nlp):
    return nlp.evaluate(create_reader("corpus/demo/dev.spacy")(nlp))["cons_f"]


def labels(nlp):
    return set(nlp.get_pipe("lcfrs_supertagger").labels)


@pytest.fixture
def other_conventions(project):
    """The project with a treebank that calls noun phrases by another name."""
    for split, lines in {"train": slice(60), "dev": slice(60, 80)}.items():
        text = "\n".join((DEMO / "train.mrg").read_text().splitlines()[lines])
        Path(f"assets/demo/{split}.mrg").write_text(re.sub(r"\(NP\b", "(DP", text))
    return project


def test_a_model_learns_other_conventions_and_keeps_its_labels(other_conventions, trained, capsys):
    other_conventions.run("all", start_from=str(trained), steps=120)
    start, result = spacy.load(trained), spacy.load(BEST)
    before, after = dev_f1(start), dev_f1(result)
    assert after > before + 0.01
    assert labels(start) < labels(result)
    assert "DP" in result.get_pipe("lcfrs_parser").labels
    line = f"F1 on dev: {100 * before:.2f} at the start, {100 * after:.2f} now."
    assert line in capsys.readouterr().out
    scores = [metrics()[row]["cons_f"] for row in ("dev_at_start", "dev")]
    assert scores == pytest.approx([before, after])

    model = other_conventions.read("training/demo")
    Path("project.lock").unlink()
    other_conventions.run("all", start_from=str(trained), steps=120)
    assert other_conventions.read("training/demo") == model


def test_a_training_that_does_harm_leaves_the_start(project, trained, monkeypatch):
    def ruin(self, optimizer):
        members_of(self.model.shims[0].module)[0].supertags.bias.data[-1] += 1000
        self.model.shims[0].cache = {}

    monkeypatch.setattr(Supertagger, "finish_update", ruin)
    project.run("all", start_from=str(trained), steps=1)
    last = spacy.load("training/demo/model-last")
    assert dev_f1(spacy.load(BEST)) == dev_f1(spacy.load(trained)) > dev_f1(last)


def test_the_start_itself_is_kept_if_even_its_new_labels_do_harm(project, trained, monkeypatch):
    set_weights = fine_tuning._set_weights
    monkeypatch.setattr(fine_tuning, "_set_weights", lambda model, own: set_weights(model, own * 0))
    project.run("all", start_from=str(trained), steps=1)
    result, start = (spacy.load(path).get_pipe("lcfrs_supertagger") for path in (BEST, trained))
    assert (result.cfg, result.model.to_bytes()) == (start.cfg, start.model.to_bytes())


@pytest.mark.slow
def test_a_built_in_model_is_a_start(project):
    project.run("all", start_from="builtin:fast", lang="nl", steps=1)
    builtin = spacy.blank("nl").add_pipe("lcfrs_parser").supertagger
    last = spacy.load("training/demo/model-last")
    assert last.lang == "nl" and set(builtin.labels) < labels(last)
    assert metrics()["dev"]["cons_f"] >= metrics()["dev_at_start"]["cons_f"]


@pytest.mark.parametrize("config", ["pretrained", "transformer"])
def test_a_pipeline_with_an_encoder_is_a_start_also_without_the_original(
    project, tiny_transformer, config
):
    encoder = shutil.copytree(tiny_transformer, "encoder")
    quick = {"training.max_steps": 1, "components.lcfrs_supertagger.k": 1, f"{MODEL}.width": 16}
    start = train(config, Path("start"), {**quick, "paths.transformer": encoder})
    shutil.rmtree(encoder)
    project.run("all", start_from="start", steps=2)
    old, new = spacy.load(start), spacy.load("training/demo/model-last")
    assert new.pipe_names == old.pipe_names
    modules = (nlp.get_pipe("lcfrs_supertagger").model.shims[0].module for nlp in (old, new))
    weights = [members_of(module)[0].project.weight for module in modules]
    assert 0 < (weights[0] - weights[1]).abs().max() < 0.005
    assert new("It rains.")._.trees


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"start_from": "de"}, "--vars.start_from builtin:fast --vars.lang de"),
        ({"start_from": "builtin:quick"}, "must name a trained run, a pipeline, builtin:fast"),
        ({"start_from": "builtin:fast", "lang": "fi"}, "no such model for the language 'fi'"),
        ({"start_from": "demo", "config": "cpu"}, "no use for --vars.config"),
        ({"start_from": "demo", "transformer": "x"}, "no use for --vars.transformer"),
        ({"start_from": "demo", "lang": "de"}, "--vars.lang cannot change that"),
        ({"start_from": "demo", "epochs": 0}, "needs a limit"),
        ({"start_from": "demo", "name": "demo"}, "its own --vars.name"),
        ({"start_from": "builtin:fast", "name": "demo"}, "fine_tunes was None"),
        ({"transformer": "x"}, "the config cpu has no use for --vars.transformer"),
        ({"teacher": "demo", "workers": 2}, "`all` does not use --vars.teacher or --vars.workers"),
    ],
)
def test_what_would_be_ignored_or_does_not_exist_is_refused(done, capsys, variables, cause):
    before = done.read("training/demo")
    done.fail("all", **{"name": "new", **variables})
    assert cause in capsys.readouterr().err
    assert done.read("training/demo") == before and not Path("training/new/model-best").exists()
