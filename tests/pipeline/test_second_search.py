"""A sentence without a derivation is searched again, and no other."""

import gc

import pytest
import spacy
from spacy.tokens import Doc

from spacy_lcfrs.decoder import Decoder
from spacy_lcfrs.doc.batches import MAX_WORDS
from spacy_lcfrs.pipeline.predictions import Predictions
from tests.train import DEMO

TEXTS = ["What did she say?", "and of the", "It rains. of of of of. She left early.", "", "Yes"]


def roots(nlp, texts=TEXTS):
    return [root for doc in nlp.pipe(texts) for root in doc._.trees]


@pytest.mark.parametrize("is_named", [False, True])
def test_more_supertags_take_the_place_of_a_fallback(trained, is_named):
    if is_named:
        nlp = spacy.blank("en")
        nlp.add_pipe("lcfrs_parser", config={"supertagger": str(trained)})
    else:
        nlp = spacy.load(trained)
    supertagger = nlp.get_pipe("lcfrs_parser").supertagger
    supertagger.k, supertagger.retry_k = 1, 0
    narrow = roots(nlp)
    assert {root.is_fallback for root in narrow} == {False, True}
    supertagger.retry_k = 200
    wide = roots(nlp)
    # The demo treebank has no sentence of one word, so no supertag at all makes one.
    assert [root.text for root in wide if root.is_fallback] == ["Yes"]
    for before, after in zip(narrow, wide, strict=True):
        assert [t.text for t in before.tokens] == [t.text for t in after.tokens]
        assert before.is_fallback or (str(before), before.score) == (str(after), after.score)
    assert [str(root) for text in TEXTS for root in roots(nlp, [text])] == list(map(str, wide))


def test_a_model_that_only_guesses_gets_none(monkeypatch):
    searches, search = [], Decoder.search
    monkeypatch.setattr(Decoder, "search", lambda *a, **k: searches.append(1) or search(*a, **k))
    nlp = spacy.blank("en")
    nlp.add_pipe("lcfrs_supertagger", config={"k": 1})
    nlp.add_pipe("lcfrs_parser")
    corpus = spacy.registry.readers.get("spacy-lcfrs.Corpus.v1")(DEMO / "train.mrg")
    nlp.initialize(lambda: corpus(nlp))
    assert all(root.is_fallback for root in roots(nlp))
    assert len(searches) == 1


@pytest.mark.parametrize(
    ("length", "attempts"), [(40, 2), (41, 1), (256, 1), (257, 0), (MAX_WORDS + 1, 0)]
)
def test_a_longer_sentence_gets_fewer_attempts(trained, monkeypatch, length, attempts):
    searches, search = [], Decoder.search

    def fail(*args, **kwargs):
        searches.append(found := search(*args, **{**kwargs, "budget": 1}))
        found.is_fallback[:] = True
        return found

    monkeypatch.setattr(Decoder, "search", fail)
    nlp = spacy.load(trained)
    starts = [True] + [False] * (length - 1)
    (root,) = nlp(Doc(nlp.vocab, words=["of"] * length, sent_starts=starts))._.trees
    assert root.is_fallback
    assert len(searches) == 1 + attempts


@pytest.mark.parametrize("source", ["built in", "named", "a pipe"])
def test_a_parsed_batch_is_freed_without_the_garbage_collector(trained, source):
    if source == "a pipe":
        nlp = spacy.load(trained)
    else:
        nlp = spacy.blank("en")
        named = str(trained) if source == "named" else None
        nlp.add_pipe("lcfrs_parser", config={"supertagger": named})
    nlp("It rains.")

    def count():
        return sum(type(thing) in (Doc, Predictions) for thing in gc.get_objects())

    gc.collect()
    gc.disable()
    try:
        before = count()
        assert len(list(nlp.pipe(TEXTS, batch_size=2))) == len(TEXTS)
        assert count() == before
    finally:
        gc.enable()
