"""`builtin:accurate`: with a tiny encoder on a stand-in for the hub, and once for real."""

import json
import shutil

import pytest
import spacy

from spacy_lcfrs import about
from spacy_lcfrs.cli import main
from spacy_lcfrs.cluster.model_digest import identify
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.pipeline.builtin import save_supertagger
from spacy_lcfrs.pipeline.loading import load_trainable
from tests.mock_hub import COMMIT, serving
from tests.pipeline.test_source import SHIPPED, parser_only, parses
from tests.train import DEMO, MODEL, train

ACCURATE = "builtin:accurate"
TINY = {
    f"{MODEL}.width": 16,
    f"{MODEL}.head_width": 16,
    f"{MODEL}.tok2vec.width": 32,
    "paths.train": str(DEMO / "test.mrg"),
    "training.max_steps": 3,
}


@pytest.fixture(scope="module")
def teacher(tiny_transformer, tmp_path_factory):
    """A pipeline that holds its whole encoder, and has the hub's name for it."""
    settings = {**TINY, "paths.transformer": tiny_transformer}
    folder = train("pretrained", tmp_path_factory.mktemp("teacher"), settings)
    config = spacy.util.load_config(folder / "config.cfg", {"paths.transformer": "our/tiny"})
    config.to_disk(folder / "config.cfg", interpolate=False)
    return folder


@pytest.fixture
def hub(teacher, tiny_transformer, tmp_path, monkeypatch):
    """With the teacher built in, on a machine that has never seen the encoder."""
    monkeypatch.setattr(about, "DATA", tmp_path / "data")
    with serving(tiny_transformer, tmp_path / "maker", monkeypatch) as own:
        assert save_supertagger(teacher) == tmp_path / "data" / "en" / "accurate"
        own.use_home(tmp_path / "user")
        yield own


def test_it_downloads_on_first_use_and_gives_the_trees_of_its_teacher(teacher, hub):
    assert (about.builtin_languages(), about.builtin_languages("accurate")) == ([], ["en"])
    nlp = parser_only(supertagger=ACCURATE)
    assert "NP" in nlp.pipe_labels["lcfrs_parser"] and not hub.requests
    expected = parses(spacy.load(teacher))
    assert parses(nlp) == expected
    assert hub.downloads == {"tokenizer.json": 1, "model.safetensors": 1}
    hub.forbid_network()
    assert parses(parser_only(supertagger=ACCURATE)) == expected
    assert parses(load_trainable(ACCURATE, "en")) == expected


def test_a_saved_parser_holds_our_layers_and_the_place_of_the_encoder(hub, tmp_path):
    nlp = parser_only(supertagger=ACCURATE)
    nlp.to_disk(tmp_path / "saved")
    assert not hub.requests
    model = (tmp_path / "saved" / "lcfrs_parser" / "supertagger" / "model").read_bytes()
    assert COMMIT.encode() in model and b"our/tiny" in model and b"encoder.layer" not in model
    expected = parses(nlp)
    shutil.rmtree(about.DATA)
    hub.use_home(tmp_path / "another machine")
    with pytest.warns(UserWarning, match="no such model"):
        loaded = spacy.load(tmp_path / "saved")
    assert parses(loaded) == expected


def test_the_command_takes_it_and_says_what_to_do_offline(hub, tmp_path, capsys):
    (text := tmp_path / "text").write_text("It rains.")
    command = ["parse", "--model", ACCURATE, str(text)]
    assert main(command) == 0
    (root,) = parser_only(supertagger=ACCURATE)("It rains.")._.trees
    assert capsys.readouterr().out.strip().partition("\t")[0] == str(root)
    assert main([*command, "--lang", "de"]) == 1
    assert "no accurate built-in model for --lang de, only for en" in capsys.readouterr().err
    hub.use_home(tmp_path / "another machine")
    hub.forbid_network()
    assert main(command) == 1
    output, message = capsys.readouterr()
    assert not output and "Run this once with a network" in message


def test_parse_corpus_tells_the_tiers_apart(hub, trained):
    save_supertagger(trained)
    fast, accurate = identify("builtin:fast"), identify(ACCURATE)
    assert (accurate.name, accurate.lang) == (ACCURATE, "en") and accurate.digest != fast.digest
    shutil.rmtree(about.builtin_folder("en", "accurate"))
    assert identify(None) == fast


def test_the_precision_reaches_the_encoder_and_back(hub):
    nlp = parser_only(supertagger=ACCURATE)
    supertagger, scores = nlp.get_pipe("lcfrs_parser").supertagger, []
    for supertagger.precision in ("auto", "float32", "auto"):
        scores.append(nlp("It rains.")._.trees[0].score)
    assert scores[0] == scores[2] != scores[1] == pytest.approx(scores[0], abs=0.1)


def test_those_that_ship_are_small_and_pinned():
    for folder in SHIPPED.glob("*/accurate"):
        assert sum(path.stat().st_size for path in folder.iterdir()) <= 10_500_000
        assert (folder / "ATTRIBUTION.md").is_file()
        name = json.loads((folder / "config.json").read_bytes())["model"]["tok2vec"]["name"]
        assert name.count("/") == 1 and name.encode() in (folder / "model").read_bytes()
    assert sum(path.stat().st_size for path in SHIPPED.rglob("*")) <= 70_000_000


def test_the_english_model_finds_a_gap():
    if "en" not in about.builtin_languages("accurate"):
        pytest.skip("this checkout has no accurate English model")
    nlp = parser_only(supertagger=ACCURATE)
    try:
        nlp.get_pipe("lcfrs_parser").supertagger.fetch()
    except InputError as error:
        if "could not be downloaded" not in error.cause:
            raise
        pytest.skip(str(error))
    (root,) = nlp("What did the committee decide?")._.trees
    gaps = [(phrase.label, phrase.text) for phrase in root.walk() if phrase.is_discontinuous]
    assert gaps == [("VP", "What decide")]
