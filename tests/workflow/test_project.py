import json
import shutil
import subprocess
import sys
import zipfile
from importlib import import_module
from pathlib import Path
from xml.etree import ElementTree

import pytest
import spacy
from filelock import FileLock
from spacy.cli.evaluate import evaluate as spacy_evaluate

from spacy_lcfrs import read_treebank
from spacy_lcfrs.grammar import read_grammar


def load(path):
    return json.loads(Path(path).read_bytes())


def shown(scores):
    return [scores[key] for key in ("cons_f", "disc_f", "tag_acc", "supertag_recall")]


def test_all_leaves_its_results_where_the_docs_say(done):
    assert {path.name for path in done.read("corpus/demo")} == {
        "train.spacy",
        "dev.spacy",
        "test.spacy",
    }
    supertagger = spacy.load("training/demo/model-best").get_pipe("lcfrs_supertagger")
    assert list(supertagger.labels) == list(read_grammar("grammar/demo").supertags)
    metrics = load("metrics/demo.json")
    assert metrics["training"]["minutes"] == load("training/demo/run.json")["minutes"]
    assert sys.platform == "win32" or metrics["training"]["peak_memory_mb"] > 50
    for split in ("dev", "test"):
        scores = spacy_evaluate(
            "training/demo/model-best", f"corpus/demo/{split}.spacy", "spacy.json"
        )
        assert shown(scores) == shown(metrics[split]) and scores["supertag_recall"] > 0


def test_a_rerun_skips_every_step(done):
    assert done.run("all") == []


def test_a_complete_run_is_not_trained_again_after_another(done):
    before = done.read("training/demo")
    assert done.run("all", name="second", config="deep") == ["extract", "train", "evaluate"]
    assert read_grammar("grammar/second").v == 2
    done.run("all")
    assert done.read("training/demo") == before


def test_another_source_leaves_nothing_stale(done):
    source = shutil.copytree("assets/demo", done.folder.parent / "Zoë's tree bank")
    (source / "test.mrg").unlink()
    (source / "dev.mrg").replace(source / "train.mrg")
    shutil.copy("assets/demo/test.mrg", source / "dev.mrg")
    assert done.run("all", source=f"../{source.name}") == [
        "convert",
        "extract",
        "train",
        "evaluate",
    ]
    assert len(list(read_treebank("corpus/demo/train.spacy"))) == 8
    supertagger = spacy.load("training/demo/model-best").get_pipe("lcfrs_supertagger")
    assert list(supertagger.labels) == list(read_grammar("grammar/demo").supertags)
    assert "test" not in load("metrics/demo.json")


@pytest.mark.parametrize(
    ("variables", "difference"),
    [
        ({"config": "deep"}, "components.lcfrs_supertagger.v was 1, and is 2"),
        ({"steps": 5}, "training.max_steps was 4, and is 5"),
        ({"lang": "de"}, "nlp.lang was 'en', and is 'de'"),
        ({"corpus": "other", "source": "assets/demo", "name": "demo"}, "paths.train was"),
    ],
)
def test_a_model_of_another_config_is_kept(done, capsys, variables, difference):
    before = [done.read(folder) for folder in ("grammar", "training/demo", "metrics")]
    done.fail("all", **variables)
    assert f"another config: {difference}" in capsys.readouterr().err
    assert [done.read(folder) for folder in ("grammar", "training/demo", "metrics")] == before


def test_a_model_from_elsewhere_is_kept(done, capsys):
    Path("training/demo/run.json").unlink()
    done.fail("train")
    assert "this workflow did not make" in capsys.readouterr().err
    assert Path("training/demo/model-best/meta.json").is_file()


def test_a_run_under_way_is_left_alone(done, capsys):
    with FileLock("training/.demo.lock"):
        done.fail("resume", steps=6)
    assert "another process is training" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("corpus", "lang", "expected"), [("pcc", "", "de"), ("alpino", "af", "af"), ("mine", "", "en")]
)
def test_the_language(project, corpus, lang, expected):
    project.run("all", corpus=corpus, source="assets/demo", lang=lang, steps=1)
    assert load(f"training/{corpus}/model-best/meta.json")["lang"] == expected


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"name": "../up"}, "--vars.name names a folder"),
        ({"epochs": "ten"}, "--vars.epochs must be a whole number from 0, not 'ten'"),
        ({"name": "new", "lang": "english"}, "spaCy has no language 'english'"),
        ({"source": "corpus/demo"}, "which this step writes"),
        ({"source": ""}, "--vars.source is empty"),
    ],
)
def test_a_bad_variable_is_named(done, capsys, variables, message):
    done.fail("all", **variables)
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "message"), [("( (S (NN a))\n", "test.mrg:1: "), ("", "test.mrg: ")]
)
def test_a_bad_split_leaves_the_corpus_as_it_was(done, capsys, text, message):
    before = done.read("corpus")
    shutil.copy("assets/demo/dev.mrg", "assets/demo/train.mrg")
    Path("assets/demo/test.mrg").write_text(text)
    done.fail("convert")
    assert message in capsys.readouterr().err
    assert done.read("corpus") == before


def test_tables(done):
    done.run("tables")
    rows = load("metrics/demo/tables.json")["rows"]
    assert [row["k"] for row in rows] == [1, 2, 3, 5, 10, 15, 20]
    recall, dev = [row["supertag_recall"] for row in rows], load("metrics/demo.json")["dev"]
    assert recall == sorted(recall) and dev["supertag_acc"] == recall[0] < recall[-1]
    assert rows[-1]["cons_f"] == dev["cons_f"]
    assert rows[0]["fallbacks"] > 0
    last = Path("metrics/demo/tables.md").read_text().splitlines()[-1]
    assert last.startswith(f"| 20 | {100 * recall[-1]:.2f} |")
    assert ElementTree.parse("metrics/demo/tables.svg").getroot().tag.endswith("svg")


def test_the_package_loads_and_requires_this_plugin(done, monkeypatch):
    # spaCy's own build would fetch setuptools into an environment of its own.
    def build(command, **_):
        subprocess.run([*command, "--no-isolation"], check=True, capture_output=True)

    monkeypatch.setattr(spacy.util, "run_command", build)
    shutil.copytree("training/demo", "training/My run-2")
    done.run("package", name="My run-2")
    (wheel,) = Path("packages/My run-2").glob("*/dist/en_lcfrs_my_run_2-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall("site")
    (metadata,) = Path("site").glob("*.dist-info/METADATA")
    assert "Requires-Dist: spacy-lcfrs" in metadata.read_text().replace("_", "-")
    monkeypatch.syspath_prepend("site")
    pipelines = import_module("en_lcfrs_my_run_2").load(), spacy.load("training/demo/model-best")
    packaged, trained = (str(nlp("What did she say?")._.trees[0]) for nlp in pipelines)
    assert packaged == trained


@pytest.mark.slow
def test_the_real_command_reports_a_bad_source_without_a_traceback(project):
    (project.folder / "my source").mkdir()
    command = [
        sys.executable,
        "-m",
        "spacy",
        "project",
        "run",
        "all",
        ".",
        "--vars.source",
        "my source",
    ]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 1
    assert "convert: error: my source: it has no train*" in result.stderr
    assert "Traceback" not in result.stderr
