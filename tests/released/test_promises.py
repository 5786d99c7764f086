"""What a release saved still opens, and what was written against it still runs."""

import json
import runpy
import shutil
import sys
from importlib import import_module, metadata
from pathlib import Path

import pytest
import spacy
from packaging.version import Version
from spacy.tokens import Doc
from weasel.cli import run as weasel_run

from spacy_lcfrs import about, read_treebank
from spacy_lcfrs.cli import main
from spacy_lcfrs.treebank.punctuation import attach_punctuation
from spacy_lcfrs.workflow.__main__ import main as workflow
from tests.released.surface import surface
from tests.train import PROJECT

FIRST, SECOND = "v0_1_0", "v36ad463"
#: The run that `all` trained, with its config, and the run that parsed the stored trees.
TRAINED = {FIRST: ("demo", "cpu"), SECOND: ("teacher", "tiny-teacher")}
PARSED_BY = {FIRST: "demo", SECOND: "student"}
PARSE = ["--from", "tokens", "--functions", "sentences.txt"]


def best(run):
    return f"training/{run}/model-best"


@pytest.fixture(autouse=True, params=[FIRST, SECOND])
def release(request, tmp_path, monkeypatch):
    """The name of a release, in a copy of whose project the test runs."""
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / request.param, tmp_path / "old one"))
    return request.param


NEEDS_MODERNBERT = pytest.mark.skipif(
    Version(metadata.version("transformers")) < Version("4.48"), reason="it lacks ModernBERT"
)


def only(release):
    return pytest.mark.parametrize("release", [release], indirect=True)


@pytest.fixture
def run_step(monkeypatch):
    """Runs the `python -m` lines of the old `project.yml` in this process."""

    def run_command(command, capture):
        assert command[1:3] == ["-m", "spacy_lcfrs.workflow"]
        assert not workflow(command[3:])

    def run_step(step, **variables):
        overrides = {f"vars.{name}": value for name, value in variables.items()}
        weasel_run.project_run(Path.cwd(), step, overrides=overrides)

    monkeypatch.setattr(weasel_run, "run_command", run_command)
    return run_step


def test_program_prints_the_same(capsys):
    runpy.run_path("program.py")
    assert capsys.readouterr().out == Path("program.out").read_text(encoding="utf-8")


def test_modules_and_their_exports_are_there():
    for line in Path("modules.txt").read_text(encoding="utf-8").splitlines():
        name, *exports = line.split()
        module = import_module(name)
        assert [export for export in exports if not hasattr(module, export)] == [], name


def test_names_arguments_flags_and_variables_are_there():
    old = set(Path("surface.txt").read_text(encoding="utf-8").splitlines())
    new = set(surface(PROJECT / "project.yml"))
    assert sorted(line for line in old - new if " needs " not in line) == []
    newly_needed = (line for line in new - old if " needs " in line)
    assert sorted(line for line in newly_needed if line.split()[0] in old) == []


@pytest.mark.parametrize(
    "name", ["corpus/demo/dev.spacy", "parsed.spacy", "gold.jsonl", "parsed.jsonl"]
)
def test_treebanks_open(name):
    trees = [attach_punctuation(tree) for tree in read_treebank(name)]
    assert trees == list(read_treebank("parsed.discbracket"))


@pytest.mark.parametrize(
    ("release", "pipeline"),
    [
        (FIRST, best("demo")),
        (SECOND, best("teacher")),
        pytest.param(SECOND, best("modernbert"), marks=NEEDS_MODERNBERT),
        (SECOND, best("student")),
        (SECOND, "pipelines/named"),
    ],
    indirect=["release"],
)
def test_pipeline_parses_the_same_also_when_saved_again(pipeline):
    # A saved pipeline is whole without the encoder and the supertagger that it was made from.
    shutil.move(pipeline, "saved")
    shutil.rmtree("training")
    shutil.rmtree("encoders", ignore_errors=True)
    spacy.load("saved").to_disk("again")
    for model in ("saved", "again"):
        assert main(["parse", *PARSE, "--model", model, "-o", "new.discbracket"]) == 0
        assert Path("new.discbracket").read_bytes() == Path("parsed.discbracket").read_bytes()


@only(SECOND)
@pytest.mark.parametrize(
    "run", ["teacher", pytest.param("modernbert", marks=NEEDS_MODERNBERT), "student"]
)
def test_new_sentences_get_the_same_scores(run):
    nlp = spacy.load(best(run))
    nlp.get_pipe("lcfrs_supertagger").precision = "float32"
    old = json.loads(Path("scores.json").read_bytes())[run]
    new = {text: nlp(Doc(nlp.vocab, words=text.split()))._.trees[0].score for text in old}
    assert new == pytest.approx(old, abs=0.05, rel=0.01)


@only(SECOND)
def test_pipeline_with_only_the_parser_has_the_built_in_model():
    nlp = spacy.load("pipelines/builtin")
    assert nlp.pipe_names == ["lcfrs_parser"]
    (root,) = nlp("What did she say?")._.trees
    assert "What say" in [phrase.text for phrase in root.walk() if phrase.is_discontinuous]


@pytest.mark.slow
def test_half_finished_corpus_is_finished(release):
    pytest.importorskip("distributed")
    done = {path: path.stat().st_mtime_ns for path in Path("shards").glob("0*")}
    assert len(done) == 2
    options = ["-o", "shards", "--shard-size", "60", "--workers", "1"]
    assert main(["parse-corpus", *PARSE, "--model", best(PARSED_BY[release]), *options]) == 0
    shards = b"".join(path.read_bytes() for path in sorted(Path("shards").glob("0*")))
    assert shards == Path("parsed.discbracket").read_bytes()
    assert done == {path: path.stat().st_mtime_ns for path in done}


def test_old_run_is_evaluated(run_step, release):
    name, _ = TRAINED[release]
    path = Path(f"metrics/{name}.json")
    old = json.loads(path.read_bytes())
    path.unlink()
    run_step("evaluate", name=name)
    new = json.loads(path.read_bytes())
    del old["dev"]["speed"]
    assert old["dev"].items() <= new["dev"].items()
    assert old["training"].items() <= new["training"].items()


def test_old_project_trains(run_step, release):
    name, config = TRAINED[release]
    run_step("all", name="new", config=config, steps=2)
    (root,) = spacy.load(best("new"))("It works.")._.trees
    assert root.text == "It works."
    assert Path("grammar/new/supertags.tsv").read_bytes() == (
        Path(f"grammar/{name}/supertags.tsv").read_bytes()
    )
    assert 0 <= json.loads(Path("metrics/new.json").read_bytes())["dev"]["cons_f"] < 0.9


@only(SECOND)
@pytest.mark.slow
def test_old_project_distills_from_its_teacher_and_its_student(run_step):
    pytest.importorskip("distributed")
    sources = {"teacher": "teacher", "text": "text", "start_from": "student"}
    run_step("distill", name="new", student="tiny-student", steps=1, workers=1, **sources)
    # One step from random weights would give next to nothing.
    assert json.loads(Path("metrics/new.json").read_bytes())["dev"]["cons_f"] > 0.9


@only(FIRST)
@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
def test_the_command_that_stores_a_built_in_model_does_so(monkeypatch, tmp_path):
    monkeypatch.setattr(about, "DATA", tmp_path / "data")
    monkeypatch.setattr(sys, "argv", ["builtin", best("demo")])
    runpy.run_module("spacy_lcfrs.pipeline.builtin", run_name="__main__")
    nlp = spacy.blank("en")
    assert nlp.add_pipe("lcfrs_parser").labels == spacy.load(best("demo")).pipeline[1][1].labels
    (root,) = nlp("Where have you hidden the biscuits?")._.trees
    assert [str(root)] == [str(tree) for tree in read_treebank("assets/demo/dev.mrg")][2:3]


def test_old_run_is_complete_also_with_spacys_defaults_spelled_out(run_step, release, capsys):
    name, config = TRAINED[release]
    path = Path(f"configs/{config}.cfg")
    text = path.read_text(encoding="utf-8").replace("disabled = []\n", "")
    path.write_text(text.replace("[nlp]\n", "[nlp]\ndisabled = []\n"), encoding="utf-8")
    weights = Path(best(name), "lcfrs_supertagger", "model")
    written = weights.stat().st_mtime_ns
    run_step("train", name=name, config=config)
    assert "is complete" in capsys.readouterr().out
    assert weights.stat().st_mtime_ns == written
