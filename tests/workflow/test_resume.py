import json
import shutil
from pathlib import Path

import pytest
import spacy

from spacy_lcfrs.pipeline.supertagger import Supertagger

RUN = Path("training/demo")


@pytest.fixture
def updates(monkeypatch):
    """Notes the learning rate of each update, and interrupts the one numbered `stop`."""

    class Updates(list):
        stop = None

    rates, finish = Updates(), Supertagger.finish_update

    def finish_update(self, optimizer):
        if len(rates) == rates.stop:
            rates.stop = None
            raise KeyboardInterrupt
        rates.append(float(optimizer.learn_rate))
        finish(self, optimizer)

    monkeypatch.setattr(Supertagger, "finish_update", finish_update)
    return rates


def interrupt(project, updates, step, after):
    updates.stop = len(updates) + after
    with pytest.raises(KeyboardInterrupt):
        project.run(step, steps=8)


def meta(model):
    return json.loads((RUN / model / "meta.json").read_bytes())


def set_best_score(score):
    changed = meta("model-best")
    changed["performance"]["cons_f"] = score
    (RUN / "model-best/meta.json").write_text(json.dumps(changed))


@pytest.mark.parametrize("step", ["resume", "all"])
@pytest.mark.slow
def test_a_run_is_resumed_where_it_stopped_even_twice(project, updates, step):
    project.run("all", name="whole", steps=8)
    schedule = list(updates)
    updates.clear()
    interrupt(project, updates, "all", after=3)
    interrupt(project, updates, step, after=2)
    project.run(step, steps=8)
    assert updates == pytest.approx(schedule) and len(updates) == 8 and min(updates) > 0
    assert meta("model-last")["lcfrs_training"]["step"] == 8
    assert not (RUN / "resumed").exists()
    schedule = spacy.util.load_config(RUN / "model-last/config.cfg")["training"]["optimizer"]
    assert schedule["learn_rate"]["start"] == 0

    project.run("all", steps=8)
    assert len(updates) == 8
    assert json.loads(Path("metrics/demo.json").read_bytes())["training"] is not None


def test_the_last_line_names_where_the_models_are(done, capsys):
    done.run("resume", steps=meta("model-last")["lcfrs_training"]["step"] + 1)
    last = capsys.readouterr().out.splitlines()[-1]
    assert last == f"The models are now {RUN / 'model-best'} and {RUN / 'model-last'}"


def test_it_starts_from_the_last_weights(done, monkeypatch):
    seen = []

    def update(self, examples, **_):
        seen.append(self.to_bytes(exclude=["vocab"]))
        raise KeyboardInterrupt

    last = spacy.load(RUN / "model-last").get_pipe("lcfrs_supertagger").to_bytes(exclude=["vocab"])
    monkeypatch.setattr(Supertagger, "update", update)
    with pytest.raises(KeyboardInterrupt):
        done.run("resume", steps=6)
    assert seen == [last]


@pytest.mark.parametrize(("earlier", "is_kept"), [(2.0, True), (-1.0, False)])
def test_the_earlier_best_is_kept_unless_it_is_beaten(done, earlier, is_kept):
    set_best_score(earlier)
    before = done.read(RUN / "model-best")
    done.run("resume", steps=6)
    assert meta("model-last")["lcfrs_training"]["step"] == 6
    assert (done.read(RUN / "model-best") == before) == is_kept


def test_a_half_written_checkpoint_gives_way_to_the_best_one(project, updates, capsys):
    interrupt(project, updates, "all", after=3)
    shutil.rmtree(RUN / "model-last/lcfrs_supertagger")
    project.run("resume")
    assert "model-last cannot be loaded" in capsys.readouterr().err
    assert spacy.load(RUN / "model-last").meta["lcfrs_training"]["step"] == 8


def test_a_complete_run_is_left_as_it_is(done):
    before = done.read(RUN)
    done.run("resume")
    assert done.read(RUN) == before


def test_an_interrupted_run_can_be_scored_with_a_warning(project, updates, capsys):
    interrupt(project, updates, "all", after=3)
    project.run("evaluate")
    assert "is not complete" in capsys.readouterr().err
    assert json.loads(Path("metrics/demo.json").read_bytes())["training"] is None


def test_what_cannot_be_resumed(done, capsys):
    done.fail("resume", name="other")
    assert "no run to resume" in capsys.readouterr().err
    shutil.copy("corpus/demo/dev.spacy", "corpus/demo/train.spacy")
    done.fail("resume", steps=6)
    assert "the corpus or the grammar has changed" in capsys.readouterr().err
    (RUN / "run.json").write_text("{")
    done.fail("resume")
    assert "run.json: the file is cut short" in capsys.readouterr().err
