import os
import shutil
from pathlib import Path
from unittest import mock

import spacy
from spacy.cli.evaluate import evaluate as spacy_evaluate
from spacy.util import load_config

from recipes.english import teacher
from spacy_lcfrs import read_treebank
from tests.cluster.corpora import sentences
from tests.recipes.english.test_committee import save_as_spacy_does
from tests.train import PROJECT, SMALL
from tests.workflow.test_distill import connect, texts
from tests.workflow.test_project import load, shown


def test_english_trains_on_both_corpora_and_scores_each(project):
    craft = shutil.copytree("assets/demo", Path("assets/craft"))
    (craft / "test.mrg").replace(craft / "dev.mrg")
    with Path("assets/demo/dev.mrg").open("a") as dev:
        # spaCy's tokenizer cuts these words.
        dev.write("( (S (NP (JJ Well-known) (NNS by-laws)) (VP (VBP die-hard)) (. .)))")
    for step in ("convert-english", "teach-english", "train-english", "evaluate-english"):
        project.run(step, masc="assets/demo")
    for split in ("train", "dev"):
        parts = [f"corpus/{corpus}/{split}.spacy" for corpus in ("masc", "craft")]
        assert list(read_treebank(f"corpus/english/{split}.spacy")) == list(read_treebank(parts))
    metrics = load("metrics/english.json")
    scores = spacy_evaluate("training/english/model-best", "corpus/craft/dev.spacy", "spacy.json")
    assert shown(metrics["craft"]) == shown(scores) != shown(metrics["masc"])
    assert shown(metrics["masc_raw_text"]) != shown(metrics["masc"])


def test_english_without_text_has_no_student_to_start_from_another(project, capsys):
    Path("corpus/english").mkdir(parents=True)
    project.fail("train-english", start_from="demo")
    assert "needs --vars.text" in capsys.readouterr().err


def test_the_english_workflow_adds_rare_gaps_for_the_teacher_and_the_student(
    project, tiny_transformer, monkeypatch, capsys
):
    model = "components.lcfrs_supertagger.model"
    quick = {f"{model}.width": 16, f"{model}.depth": 1}
    # An untrained model needs all its supertags to find whole trees.
    quick["components.lcfrs_supertagger.k"] = 200
    load_config(PROJECT / "configs/pretrained.cfg", quick).to_disk("configs/pretrained.cfg")
    load_config(PROJECT / "configs/student.cfg", SMALL).to_disk("configs/student.cfg")
    # A random model finds nothing good.
    monkeypatch.setattr("recipes.english.judge._LIKELY", 0)
    monkeypatch.setattr("recipes.english.judge._OVER_RIVAL", 0)
    # Nor does it find a whole tree for a long sentence.
    monkeypatch.setattr("recipes.examples.variants._SHORTEST_SENTENCE", 3)
    monkeypatch.setattr("recipes.examples.variants._LONGEST_SENTENCE", 8)
    Path("text").mkdir()
    lines = [*sentences(20), "The hearing was scheduled by us."]
    lines.append("It rained. A man who sold old maps arrived yesterday.")
    Path("text/a.txt").write_text("\n".join(lines))
    monkeypatch.setattr(teacher, "_STEPS", dict.fromkeys(teacher._STEPS, 2))
    monkeypatch.setattr(teacher, "_SECOND_NETWORK", {"members": 1, "tok2vec.layers": [[3, 4]]})
    save_as_spacy_does(tiny_transformer, Path("trf"))
    variables = {"masc": "assets/demo", "craft": "assets/demo", "text": "text", "steps": 2}
    with mock.patch.dict(os.environ), connect(None, 1) as client:
        variables.update(scheduler=client.scheduler.address, transformer=tiny_transformer)
        variables["committee"] = "trf"
        for step in ("convert", "teach", "train", "evaluate"):
            project.run(f"{step}-english", **variables)
        assert "fronted object: kept" in capsys.readouterr().out
        project.run("train-english", **variables)
        assert "fronted object: kept" not in capsys.readouterr().out
    gold, taught = (texts(f"corpus/{name}/train.spacy") for name in ("masc", "en-teacher"))
    assert taught[: len(gold)] == gold
    assert "A man arrived yesterday who sold old maps ." in taught
    assert "A man who sold old maps arrived yesterday ." in taught
    learned = texts("distilled/english/trees.discbracket")
    assert len(learned) > len(texts("distilled/en-text/trees.discbracket"))
    made = Path("distilled/english/variants.tokens.txt").read_text("utf-8").splitlines()
    assert (set(made) - set(gold)) & set(learned)
    assert not [text for text in [*taught, *learned] if "hearing was scheduled" in text]
    assert spacy.load("training/english/model-best").config["paths"]["labelled"]
