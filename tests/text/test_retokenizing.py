import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from spacy.lang.en import English
from spacy.tokens import Doc

from spacy_lcfrs.files.characters import clean_word
from spacy_lcfrs.text.sentences import set_starts, split

NLP = English()


def words(doc):
    text = doc.text
    found = [doc[i] for sentence in split(doc) for i in sentence.tolist()]
    assert doc.text == text
    assert all(text[token.idx : token.idx + len(token)] == token.text for token in found)
    return [token.text for token in found]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("I don't—really.", "I do n't — really ."),
        ("It’s—well—I’m not.", "It ’s — well — I ’m not ."),
        ("We can't--we won't–ever.", "We ca n't -- we wo n't – ever ."),
        ("It is Ann's—I cannot—no.", "It is Ann 's — I can not — no ."),
        ("I didn't...you're right.", "I did n't ... you 're right ."),
        ("I don't- I mean", "I do n't - I mean"),
        ("At five o'clock—rock'n'roll.", "At five o'clock — rock'n'roll ."),
        ("It is known.[1] Yes,[2] so.", "It is known . [ 1 ] Yes , [ 2 ] so ."),
        ("He left.\u200b Go", "He left .\u200b Go"),
        ("\ufeff(Don\u200b't)", "\ufeff( Do n\u200b't )"),
        ("a well\u2011known cafe\u0301.", "a well \u2011 known cafe\u0301 ."),
        ("I ❤\ufe0f. it \u200b so", "I ❤\ufe0f . it so"),
        ("a hy\xad\r\n  phen.", "a hy\xad\r\n  phen ."),
        ("a well-\nknown one", "a well - known one"),
    ],
)
def test_tokens_are_mended(text, expected):
    assert " ".join(words(NLP(text))) == expected


def test_a_contraction_has_its_norms():
    doc = NLP("I can't—no")
    split(doc)
    assert [token.norm_ for token in doc[1:3]] == ["can", "not"]


CLEAN = "“Zoë’s café isn't open,” Mr. Núñez said (at 5 p.m.). It’s well-known—I don't care. Fine!"


@given(
    st.sampled_from(["NFC", "NFD"]),
    st.lists(
        st.tuples(st.integers(0, len(CLEAN)), st.sampled_from("\xad\u200b\u2060\ufeff\u200e"))
    ),
    st.sampled_from([" ", "\xa0", "\u202f"]),
    st.sampled_from("-\u2011"),
)
def test_typed_text_has_the_words_and_sentences_of_the_clean(form, marks, space, hyphen):
    characters = [*CLEAN.replace(" ", space).replace("-", hyphen), ""]
    for place, mark in marks:
        characters[place] = mark + characters[place]
    docs = NLP(unicodedata.normalize(form, "".join(characters))), NLP(CLEAN)
    typed, clean = (
        [[clean_word(doc[i].text) for i in sentence.tolist()] for sentence in split(doc)]
        for doc in docs
    )
    assert typed == clean and len(clean) == 3


def test_boundaries_outlast_the_mending():
    doc = NLP("I don't—no. Go on.\u200b Yes")
    set_starts(doc, [3])
    assert [len(sentence) for sentence in split(doc)] == [4, 6]
    assert [sentence.text for sentence in doc.sents] == ["I don't—", "no. Go on.\u200b Yes"]


@pytest.mark.parametrize(
    "annotate",
    [
        lambda doc: setattr(doc[0], "tag_", "PRP"),
        lambda doc: doc.set_ents([doc.char_span(0, 1, "PERSON")]),
        lambda doc: doc.spans.update(mine=[doc[3:]]),
    ],
)
def test_tokens_that_are_annotated_stay(annotate):
    doc = NLP("I don't—no")
    annotate(doc)
    assert words(doc) == ["I", "don't", "—", "no"]


def test_tokens_that_the_user_made_stay():
    for given_words in (["don't—no"], ["don't—", "no"]):
        assert words(Doc(NLP.vocab, given_words, [False] * len(given_words))) == given_words
    assert words(Doc(NLP.vocab, ["left.\u200b", "\u200b"])) == ["left.\u200b", "\u200b"]
