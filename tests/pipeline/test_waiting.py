"""The step before scoring, and the way of the scores from one pipe to the other."""

import pickle

import pytest
import spacy
from spacy.tokens import Doc

from spacy_lcfrs.engine.network import Network
from tests.doc.docs import TEXTS, summary

UNTIDY = "She can't\u2014or won't. It rains."


@pytest.fixture
def nlp(trained):
    return spacy.load(trained)


@pytest.fixture
def scored(monkeypatch):
    """The number of words in each run of the network, but for second searches."""
    counts, start = [], Network.start

    def counted(self, vectors, lengths, settings, threads):
        counts.extend([len(vectors)] * (settings.k < 200))
        return start(self, vectors, lengths, settings, threads)

    monkeypatch.setattr(Network, "start", counted)
    return counts


def test_each_word_is_scored_once_in_whatever_batches_the_parser_takes(nlp, scored):
    expected = list(map(summary, nlp.pipe(TEXTS)))
    words = sum(len(nlp.make_doc(text)) for text in TEXTS)
    assert scored == [words]
    docs = list(nlp.pipe(TEXTS, disable=["lcfrs_parser"]))[::-1]
    parsed = nlp.get_pipe("lcfrs_parser").pipe(docs, batch_size=4)
    assert list(map(summary, parsed)) == expected[::-1]
    assert scored == [words, words]


def test_scores_are_not_saved_or_copied_with_a_doc(nlp):
    doc = nlp(TEXTS[1], disable=["lcfrs_parser"])
    for copy in (doc.copy(), Doc(nlp.vocab).from_bytes(doc.to_bytes())):
        assert list(copy.user_data.values()) == [{}]
        assert summary(nlp.get_pipe("lcfrs_parser")(copy)) == summary(nlp(TEXTS[1]))
    assert len(pickle.dumps(doc.user_data)) < 100


def test_sentences_that_changed_between_the_pipes_are_scored_again(nlp):
    doc = nlp("It rains. She left.", disable=["lcfrs_parser"])
    doc[3].is_sent_start = False
    (root,) = nlp.get_pipe("lcfrs_parser")(doc)._.trees
    assert len(root.tokens) == 6


def test_a_parser_from_elsewhere_takes_the_scores_of_the_pipe_before_it(nlp):
    other, mixed = spacy.blank("en"), spacy.blank("en")
    other.add_pipe("lcfrs_parser")
    mixed.add_pipe("lcfrs_supertagger", source=nlp)
    mixed.add_pipe("lcfrs_parser", source=other)
    assert list(map(summary, mixed.pipe(TEXTS))) == list(map(summary, nlp.pipe(TEXTS)))


def test_predict_changes_no_doc(nlp):
    pipe, doc = nlp.get_pipe("lcfrs_supertagger"), nlp.make_doc(UNTIDY)
    before = doc.to_bytes()
    scores = pipe.predict([doc])
    assert doc.to_bytes() == before
    pipe.set_annotations([doc], scores)
    assert all(token.tag_ for token in doc)


@pytest.mark.parametrize("kind", ["built in", "named", "a pipe", "a sourced pipe"])
def test_without_segment_tokens_and_sentences_stay(trained, nlp, kind):
    if kind == "a pipe":
        nlp = spacy.load(trained, config={"components.lcfrs_parser.segment": False})
    else:
        source, nlp = nlp, spacy.blank("en")
        named = str(trained) if kind == "named" else None
        nlp.add_pipe("lcfrs_parser", config={"segment": False, "supertagger": named})
        if kind == "a sourced pipe":
            nlp.add_pipe("lcfrs_supertagger", source=source, first=True)
    given = [token.text for token in nlp.make_doc(UNTIDY)]
    doc = nlp(UNTIDY)
    assert [[token.text for token in root.tokens] for root in doc._.trees] == [given]
    assert not doc.has_annotation("SENT_START")
    marked = Doc(nlp.vocab, ["Go", "on", "then"], sent_starts=[True, False, True])
    assert len(nlp(marked)._.trees) == 2
    nlp.get_pipe("lcfrs_parser").segment = True
    doc = nlp(UNTIDY)
    assert len(doc._.trees) == 2 and len(doc) > len(given)


def test_the_factories_declare_what_the_pipes_change(nlp):
    for name, pipe in nlp.analyze_pipes()["summary"].items():
        assert pipe["retokenizes"], name
        assert {"token.tag", "token.is_sent_start", "doc.sents"} <= set(pipe["assigns"])
