import random

import pytest
import spacy

TEXT = (
    "The nurse who called us has left the ward three weeks ago. A hearing is scheduled on the "
    "issue today.\nNobody in New York knew what the committee had decided to do about it."
)


@pytest.fixture(scope="module")
def nlp():
    nlp = spacy.blank("en")
    nlp.add_pipe("lcfrs_parser", config={"respect": ["ents", "mine"], "n_best": 2})
    return nlp


def crossings(doc, spans):
    found = 0
    for best in doc._.trees:
        words = {token.i for token in best.tokens}
        given = [set(range(span.start, span.end)) & words for span in spans]
        for phrase in (p for root in (best, *best.alternatives) for p in root.walk()):
            own = {token.i for token in phrase.tokens}
            found += sum(bool(own & span) and not (own <= span or span <= own) for span in given)
    return found


def test_no_phrase_crosses_a_span_of_a_group(nlp):
    """The spans may cross each other, sentences and whitespace."""
    rng, free = random.Random(0), nlp(TEXT)
    docs = [nlp.make_doc(TEXT) for _ in range(12)]
    for doc in docs:
        starts = rng.sample(range(len(doc) - 3), 5)
        doc.spans["mine"] = [doc[start : start + rng.randint(2, 3)] for start in starts]
    for doc in nlp.pipe(docs):
        assert crossings(doc, doc.spans["mine"]) == 0 < crossings(free, doc.spans["mine"])


def test_entities_are_respected_only_on_request(nlp, monkeypatch):
    def parse():
        doc = nlp.make_doc("She saw the man with the hat.")
        doc.set_ents([doc.char_span(4, 11, "X")])
        return crossings(nlp(doc), doc.ents)

    assert parse() == 0
    monkeypatch.setattr(nlp.get_pipe("lcfrs_parser"), "respect", [])
    assert parse() > 0


def test_spans_that_the_best_tree_respects_change_nothing(nlp):
    free, doc = nlp(TEXT), nlp.make_doc(TEXT)
    phrases = (p for root in free._.trees for p in root.walk() if not p.is_discontinuous)
    doc.spans["mine"] = [doc[p.spans[0].start : p.spans[0].end] for p in phrases]
    assert list(map(str, nlp(doc)._.trees)) == list(map(str, free._.trees))


def test_a_name_must_be_in_a_list(nlp, monkeypatch):
    monkeypatch.setattr(nlp.get_pipe("lcfrs_parser"), "respect", "ents")
    with pytest.raises(ValueError, match="must be a list of names"):
        nlp("It rains.")
