import gzip
import json
import lzma
import os
import shutil
import textwrap
from pathlib import Path
from unittest import mock

import pytest
import spacy
from spacy.util import load_config

from spacy_lcfrs import read_treebank
from tests.cluster.corpora import sentences
from tests.train import PROJECT, SMALL

pytest.importorskip("distributed")

from spacy_lcfrs.cluster.dispatch import connect
from spacy_lcfrs.cluster.inputs import find_inputs
from spacy_lcfrs.workflow.labelling import kind_of

VARIABLES = {"teacher": "big", "text": "my text", "name": "small"}


@pytest.fixture
def school(done, trained):
    """The project with a teacher, a tiny student's config, and a folder for text."""
    shutil.copytree(trained, "training/big/model-best")
    overrides = {**SMALL, "training.batcher.words": 400, "training.eval_frequency": 2}
    load_config(PROJECT / "configs/student.cfg", overrides).to_disk("configs/student.cfg")
    Path("my text").mkdir()
    return done


def texts(path):
    return [" ".join(word.text for word in tree.words) for tree in read_treebank(path)]


def test_a_student_learns_from_text_and_the_step_resumes(school, capsys):
    held_out = [texts(f"corpus/demo/{split}.spacy")[0] for split in ("dev", "test", "train")]
    lines = ["A title", *sentences(3), " ".join(sentences(3, 3)), *sentences(1), *held_out]
    Path("my text/a.txt.xz").write_bytes(lzma.compress("\n".join(lines).encode()))
    tokens = "The zebra can't sleep .\n" + "so " * 1100
    Path("my text/b.tokens.txt.gz").write_bytes(gzip.compress(tokens.encode()))
    Path("my text/c.png").write_bytes(b"\x89PNG\0")
    Path("my text/README.md").write_text("This is about the text.")
    with mock.patch.dict(os.environ), connect(None, 1) as client:
        variables = {**VARIABLES, "scheduler": client.scheduler.address, "epochs": 2}
        assert school.run("distill", **variables) == ["label", "train_student", "evaluate"]
        kept, output = texts("distilled/small/trees.discbracket"), capsys.readouterr().out
        shards = sorted(Path("labelled").glob("*/*/0*"))
        parsed = dict(zip(texts(shards), read_treebank(shards), strict=True))
        assert len(texts(shards)) == 13
        assert {"A title", "What did committee 4 decide ?", "The zebra can't sleep ."} < set(parsed)
        whole = [text for text, tree in parsed.items() if not tree.is_fallback]
        assert kept == [text for text in whole if text not in held_out] and len(kept) > 5
        for reason in ("fallbacks", "1 repeats", "2 in a dev or test", "1 among the gold"):
            assert reason in output.partition("Left out")[2]
        trees = read_treebank("distilled/small/trees.discbracket")
        assert any(phrase.function for tree in trees for phrase in tree.walk())

        nlp = spacy.load("training/small/model-last")
        gold = texts("corpus/demo/train.spacy")
        words = sum(len(text.split()) for text in gold * 2 + kept)
        assert nlp.meta["lcfrs_training"]["step"] == 2 * -(-words // 400)
        assert "zebra" in nlp.vocab.strings and nlp("It rains.")._.trees
        assert "cons_f" in json.loads(Path("metrics/small.json").read_bytes())["dev"]

        # A lost shard is labelled again, and gives the same trees.
        model, labelled = school.read("training/small"), school.read("labelled")
        next(Path("labelled").glob("*/tokens-*/0*")).unlink()
        school.run("distill", **variables)
        assert capsys.readouterr().err.count("parsed 1 of 1 shards") == 1
        assert (school.read("training/small"), school.read("labelled")) == (model, labelled)

        Path("my text/0.txt").write_text("The committee decided.")
        school.run("distill", **variables)
        assert capsys.readouterr().err.count("parsed 1 of 1 shards") == 1
        assert sorted(texts("distilled/small/trees.discbracket")) == sorted(
            [*kept, "The committee decided ."]
        )
        assert school.read("training/small") != model
    school.run("resume", name="small", epochs=3)
    nlp = spacy.load("training/small/model-last")
    assert nlp.meta["lcfrs_training"]["step"] == 3 * -(-(words + 4) // 400)
    assert nlp.config["training"]["max_epochs"] == -1


def test_a_student_starts_from_an_earlier_one(school, capsys):
    Path("my text/a.txt").write_text("\n".join(sentences(5)))
    school.run("all", config="student", name="first", steps=12)
    with mock.patch.dict(os.environ), connect(None, 1) as client:
        variables = {**VARIABLES, "scheduler": client.scheduler.address, "start_from": "first"}
        school.run("distill", **variables, steps=1)
    first, second = (spacy.load(f"training/{name}/model-best") for name in ("first", "small"))
    old, new = (nlp.get_pipe("lcfrs_supertagger").model.shims[0].module for nlp in (first, second))
    # One step of Adam moves a weight by at most the rate, and its decay by a little more.
    assert (new.project.weight - old.project.weight).abs().max() < 0.003
    assert second.config["training"]["optimizer"]["learn_rate"]["rate"] == pytest.approx(0.0045)
    school.fail("distill", **{**variables, "start_from": "small"})
    assert "its own --vars.name" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"teacher": ""}, "there are: big, demo"),
        ({"text": ""}, "--vars.text is empty"),
        ({"text": "absent"}, "absent: there is no such"),
        ({"name": "demo"}, "its own --vars.name"),
        ({"corpus": "other"}, "the step convert makes it"),
        ({"student": "cpu"}, "has no paths.labelled"),
        ({"config": "cpu"}, "`distill` does not use --vars.config"),
        ({"teacher": "builtin:accurate", "lang": "fi"}, "no accurate built-in model"),
        ({"start_from": "absent"}, "--vars.start_from must name a trained run"),
        ({"start_from": "demo"}, "its config has another network"),
    ],
)
def test_mistakes_are_told_before_any_labelling(school, capsys, variables, cause):
    Path("my text/a.txt").write_text("It rains.")
    school.fail("distill", **{**VARIABLES, **variables})
    assert cause in capsys.readouterr().err and not Path("labelled").exists()


@pytest.mark.slow
def test_a_built_in_model_teaches_and_the_corpus_is_converted_for_it(project):
    load_config(PROJECT / "configs/student.cfg", SMALL).to_disk("configs/student.cfg")
    Path("a.txt").write_text("Was hat der Ausschuss beschlossen?")
    variables = {"teacher": "builtin:fast", "lang": "de", "text": "a.txt", "steps": 1}
    with mock.patch.dict(os.environ), connect(None, 1) as client:
        project.run("distill", **variables, scheduler=client.scheduler.address)
    (tree,) = read_treebank("distilled/demo/trees.discbracket")
    assert [word.tag for word in tree.words] == ["PWS", "VAFIN", "ART", "NN", "VVPP", "$."]
    student = spacy.load("training/demo/model-best")
    assert student.lang == "de" and "VVPP" in student.get_pipe("lcfrs_supertagger").inventory.tags


def test_the_students_config_also_trains_on_gold_trees_alone(school):
    school.run("all", config="student", name="plain", steps=2)
    assert spacy.load("training/plain/model-best")("It rains.")._.trees


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("a.txt", "\n".join(sentences(30)), "paragraphs"),
        ("a.txt", "\n".join(" ".join(sentences(n)) for n in range(1, 30)), "paragraphs"),
        ("a.txt", "\n".join("no stop " * (n % 9 + 1) for n in range(30)), "paragraphs"),
        ("a.txt", textwrap.fill(" ".join(sentences(30)), 60), "text"),
        (
            "a.txt",
            "\n\n".join(textwrap.fill(" ".join(sentences(n, n)), 72) for n in range(9)),
            "text",
        ),
        ("A.Tokens.TXT", "It rains .", "tokens"),
        ("a.jsonl.gz", '{"text": "Rain"}', "jsonl"),
    ],
    ids=["sentences", "paragraphs", "speech", "wrapped", "wrapped paragraphs", "tokens", "jsonl"],
)
def test_the_kind_of_a_file(tmp_path, name, text, kind):
    (tmp_path / name).write_text(text, encoding="utf-16")
    assert kind_of(*find_inputs([str(tmp_path / name)], tmp_path / "out")) == kind
