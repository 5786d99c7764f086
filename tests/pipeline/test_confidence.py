"""The confidence that the parser gives its phrases, and the file that holds it."""

import json
import shutil

import numpy as np
import pytest
import spacy
from spacy.tokens import DocBin

from spacy_lcfrs import about
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.pipeline.loading import load_trainable
from spacy_lcfrs.training.confidence import auroc, calibration_error, fit, held_out, judge
from spacy_lcfrs.training.corpus import create_reader
from tests.pipeline.test_source import parser_only
from tests.train import DEMO

TEXTS = [
    "What did the committee decide? It rains.",
    "",
    "I saw the man on the hill with a telescope near the old man the boats.",
    "Yes",
]
FILE = "lcfrs_parser/supertagger/confidence.json"


def confidences(doc):
    return [[phrase.confidence for phrase in root.walk()] for root in doc._.trees]


@pytest.fixture(scope="module")
def nlp():
    return parser_only()


@pytest.fixture(scope="module")
def judged(nlp):
    examples = list(create_reader(DEMO / "train.mrg")(nlp))
    return judge(nlp, nlp.get_pipe("lcfrs_parser").supertagger, examples)


@pytest.fixture(scope="module")
def saved(nlp, tmp_path_factory):
    nlp.to_disk(folder := tmp_path_factory.mktemp("saved"))
    return folder


def test_each_phrase_but_the_root_has_one_that_no_batch_changes(nlp):
    together = list(map(confidences, nlp.pipe(TEXTS)))
    assert together == [confidences(nlp(text)) for text in TEXTS]
    for root, *others in (own for doc in together for own in doc):
        assert root is None and all(0 <= value <= 1 for value in others)
    assert min(together[0][0][1:]) > 0.9 > 0.6 > min(together[2][0][1:])


def test_a_sentence_that_is_parsed_in_pieces_has_them_too():
    (values,) = confidences(parser_only(segment=False)("the dog barked and " * 270))
    assert len(values) > 270 and all(0 <= value <= 1 for value in values[1:])


def test_it_tells_right_phrases_from_wrong_ones(nlp, judged):
    values = nlp.get_pipe("lcfrs_parser").supertagger.confidence(judged.evidence)
    assert auroc(values, judged.is_right) > 0.85
    assert calibration_error(values, judged.is_right) < 0.05


def test_a_fit_learns_from_the_verdicts(judged):
    assert auroc(held_out(judged), judged.is_right) > 0.85
    turned = judged._replace(is_right=~judged.is_right)
    values = fit(turned)(turned.evidence)
    assert values.mean() == pytest.approx(turned.is_right.mean(), abs=0.02)
    assert auroc(values, judged.is_right) < 0.3 and np.isfinite(values).all()


def test_each_built_in_model_has_its_own():
    for tier in about.TIERS:
        for lang in about.builtin_languages(tier):
            parser = spacy.blank(lang).add_pipe(
                "lcfrs_parser", config={"supertagger": f"builtin:{tier}"}
            )
            assert parser.supertagger.confidence is not None, (lang, tier)


def test_it_survives_saving_the_pipeline_and_the_doc(nlp, saved):
    expected = confidences(nlp(TEXTS[2]))
    for loaded in (spacy.load(saved), parser_only().from_bytes(nlp.to_bytes())):
        assert confidences(loaded(TEXTS[2])) == expected
    data = DocBin(docs=[nlp(TEXTS[2])], store_user_data=True).to_bytes()
    (doc,) = DocBin().from_bytes(data).get_docs(nlp.vocab)
    assert confidences(doc) == expected


def changed(saved, folder, **fields):
    path = shutil.copytree(saved, folder / "copy") / FILE
    path.write_text(json.dumps({**json.loads(path.read_text()), **fields}))
    return folder / "copy"


def test_one_that_was_fitted_for_other_weights_is_not_used(saved, tmp_path):
    (values,) = confidences(spacy.load(changed(saved, tmp_path, model_crc32=1))("It rains."))
    assert set(values) == {None}


@pytest.mark.parametrize("fields", [{"weights": [1.0]}, {"bias": "x"}, {"format_version": 99}])
def test_a_damaged_file_is_named(saved, tmp_path, fields):
    with pytest.raises(InputError, match=r"confidence\.json"):
        spacy.load(changed(saved, tmp_path, **fields))


@pytest.mark.slow
def test_an_update_of_the_weights_ends_it():
    nlp = load_trainable("builtin:fast", "en")
    assert confidences(nlp("It rains."))[0][1] > 0.9
    examples = list(create_reader(DEMO / "test.mrg")(nlp))[:2]
    nlp.update(examples, sgd=nlp.resume_training())
    assert set(confidences(nlp("It rains."))[0]) == {None}
