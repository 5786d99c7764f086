import os
import shutil
from pathlib import Path
from unittest import mock

import pytest
import spacy
from spacy.util import load_config

from spacy_lcfrs import read_treebank
from tests.cluster.corpora import sentences
from tests.train import PROJECT, SMALL
from tests.workflow.test_distill import connect, texts


def save_referee(folder):
    nlp = spacy.blank("de")
    nlp.add_pipe("parser").add_label("mo")
    nlp.initialize()
    nlp.to_disk(folder)
    return folder


@pytest.mark.slow
def test_the_dutch_and_the_german_workflow_teach_and_distill(project):
    load_config("configs/cpu.cfg", {"training.max_epochs": 1}).to_disk("configs/pretrained.cfg")
    overrides = {**SMALL, "training.optimizer.learn_rate.epochs": 1}
    load_config(PROJECT / "configs/student.cfg", overrides).to_disk("configs/student.cfg")
    Path("text").mkdir()
    Path("text/a.txt").write_text("\n".join(sentences(20)))
    sources = {"alpino": "assets/demo", "squoia": "assets/demo", "alpino_more": "more.mrg"}
    sources["referee"] = save_referee("referee")
    Path("more.mrg").write_text("( (S (NP (PRP Zij)) (VP (VBZ slaapt)) (. .)))")
    with mock.patch.dict(os.environ), connect(None, 1) as client:
        for name, lang, steps in (("dutch", "nl", ""), ("german", "de", 50)):
            variables = {"text": "text", "scheduler": client.scheduler.address, "steps": steps}
            project.run(f"teach-{name}", **sources, **variables)
            project.run(f"distill-{name}", **variables)
            nlp = spacy.load(f"training/{name}/model-best")
            assert (nlp.lang, nlp.config["training"]["max_steps"]) == (lang, steps or 9000)
            assert Path(f"metrics/{name}.json").is_file()
    alpino = texts("corpus/alpino/train.spacy")
    assert texts("corpus/dutch/train.spacy") == [*alpino, "Zij slaapt ."]
    assert texts("corpus/dutch/dev.spacy") == texts("corpus/alpino/dev.spacy")
    made = set(Path("distilled/dutch/variants.tokens.txt").read_text("utf-8").splitlines())
    taught = read_treebank("distilled/dutch/trees.discbracket")
    assert (made - set(alpino)) & {" ".join(word.text for word in tree.words) for tree in taught}
    squoia = texts("corpus/squoia/train.spacy")
    assert texts("corpus/german/train.spacy")[: len(squoia)] == squoia


def test_a_referee_that_cannot_parse_is_refused(project, capsys):
    spacy.blank("de").to_disk("blank")
    shutil.copy(PROJECT / "configs/pretrained.cfg", "configs")
    for referee, cause in (("absent", "neither an installed"), ("blank", "needs a dependency")):
        project.fail("teach-german", squoia="assets/demo", referee=referee)
        assert cause in capsys.readouterr().err
