"""Where a parser's supertagger comes from, and that a saved parser keeps it."""

import json
import pickle
import shutil

import pytest
import spacy

from spacy_lcfrs import about
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.pipeline.builtin import save_supertagger
from spacy_lcfrs.pipeline.loading import load_trainable
from tests.doc.docs import TEXTS, summary

SHIPPED = about.DATA


def parses(nlp):
    return [summary(doc) for doc in nlp.pipe(TEXTS)]


def parser_only(lang="en", **config):
    nlp = spacy.blank(lang)
    nlp.add_pipe("lcfrs_parser", config=config)
    return nlp


@pytest.fixture
def data(trained, tmp_path, monkeypatch):
    """The tiny model as the only built-in one."""
    monkeypatch.setattr(about, "DATA", tmp_path / "data")
    (save_supertagger(trained) / "ATTRIBUTION.md").write_text("Credits")
    return about.DATA


@pytest.mark.parametrize("name", [None, "builtin:fast"])
def test_a_saved_parser_needs_the_built_in_model_no_more(data, tmp_path, name):
    nlp = parser_only(supertagger=name)
    nlp.to_disk(tmp_path / "saved")
    expected, saved, pickled = parses(nlp), nlp.to_bytes(), pickle.dumps(nlp)
    copy = tmp_path / "saved" / "lcfrs_parser" / "supertagger"
    assert {p.name: p.read_bytes() for p in copy.iterdir()} == {
        p.name: p.read_bytes() for p in (data / "en").iterdir()
    }
    # The next release has another model.
    shutil.rmtree(data / "en")
    shutil.copytree(SHIPPED / "nl", data / "en")
    spacy.load(tmp_path / "saved").to_disk(tmp_path / "saved")
    from_bytes = spacy.util.load_model_from_config(nlp.config).from_bytes(saved)
    for loaded in (spacy.load(tmp_path / "saved"), from_bytes, pickle.loads(pickled)):
        assert parses(loaded) == expected
    assert parses(parser_only()) != expected


def test_a_german_parser_stays_german_in_an_english_pipeline(tmp_path):
    german, english = parser_only("de"), spacy.blank("en")
    english.add_pipe("lcfrs_parser", source=german)
    english.to_disk(tmp_path)
    text, loaded = "Den Bericht hat die Regierung geprüft.", spacy.load(tmp_path)
    assert summary(loaded(text)) == summary(english(text)) == summary(german(text))
    assert loaded.pipe_labels == german.pipe_labels


@pytest.mark.parametrize("is_named", [False, True])
def test_the_settings_of_its_model_can_be_changed_and_are_saved(data, trained, tmp_path, is_named):
    nlp = parser_only(supertagger=str(trained) if is_named else None)
    before, supertagger = parses(nlp), nlp.get_pipe("lcfrs_parser").supertagger
    supertagger.k, supertagger.retry_k, supertagger.precision = 1, 0, "float32"
    assert parses(nlp) != before
    nlp.to_disk(tmp_path / "saved")
    loaded = spacy.load(tmp_path / "saved")
    assert loaded.get_pipe("lcfrs_parser").supertagger.precision == "float32"
    assert parses(loaded) == parses(nlp)


def test_a_pipe_before_it_is_its_supertagger_and_is_not_saved_twice(trained):
    nlp = spacy.load(trained)
    assert nlp.get_pipe("lcfrs_parser").supertagger is nlp.get_pipe("lcfrs_supertagger")
    assert [path.name for path in (trained / "lcfrs_parser").iterdir()] == ["cfg"]


def test_a_parser_that_has_lost_its_pipe_says_so(data, trained):
    nlp = spacy.load(trained, exclude=["lcfrs_supertagger"])
    with pytest.warns(UserWarning, match="the built-in model takes its place"):
        nlp("It rains.")


def test_a_damaged_copy_is_named(data, tmp_path):
    parser_only().to_disk(tmp_path / "saved")
    for name in ("config.json", "cfg", "model"):
        path = tmp_path / "saved" / "lcfrs_parser" / "supertagger" / name
        path.write_bytes((whole := path.read_bytes())[:-9])
        with pytest.raises(InputError, match="cut short") as caught:
            spacy.load(tmp_path / "saved")
        assert caught.value.source == str(path)
        path.write_bytes(whole)


def test_a_tier_that_does_not_exist_is_replaced_by_no_other(data):
    with pytest.raises(InputError, match="builtin:best: .* only builtin:fast and builtin:accurate"):
        parser_only(supertagger="builtin:best")
    with pytest.warns(UserWarning, match="builtin:accurate: .*'en'"):
        nlp = parser_only(supertagger="builtin:accurate")
    for use in (lambda: nlp("Yes"), lambda: list(nlp.pipe(["Yes"])), nlp.to_bytes):
        with pytest.raises(InputError, match="builtin:accurate: .*'en'"):
            use()


def test_any_model_can_become_a_pipe(data, trained, tmp_path):
    parser_only().to_disk(tmp_path / "built in")
    parser_only(supertagger=str(trained)).to_disk(tmp_path / "named")
    stored, whole = parses(parser_only()), parses(spacy.load(trained))
    names = {"builtin:fast": stored, tmp_path / "built in": stored, tmp_path / "named": whole}
    for name, expected in {**names, trained: whole}.items():
        nlp = load_trainable(name, "en")
        assert nlp.pipe_names == ["lcfrs_supertagger", "lcfrs_parser"]
        assert parses(nlp) == expected
        model = nlp.config["components"]["lcfrs_supertagger"]["model"]
        assert model == json.loads((data / "en" / "config.json").read_bytes())["model"]
