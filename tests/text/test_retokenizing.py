import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from spacy.lang.de import German
from spacy.lang.en import English
from spacy.lang.nl import Dutch
from spacy.tokens import Doc

from spacy_lcfrs.files.characters import clean_word
from spacy_lcfrs.text.sentences import set_starts, split

NLP = English()
PIPELINES = {"en": NLP, "de": German(), "nl": Dutch()}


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


def test_tokens_that_are_tagged_stay():
    doc = NLP("I don't—no")
    doc[0].tag_ = "PRP"
    assert words(doc) == ["I", "don't", "—", "no"]


@pytest.mark.parametrize("name", ["Ann", "nobody"])
def test_tokens_are_mended_behind_rulers(name):
    nlp = German()
    patterns = [{"label": "X", "pattern": text, "id": "x"} for text in (name, name + " 1954.")]
    nlp.add_pipe("entity_ruler").add_patterns(patterns)
    nlp.add_pipe("span_ruler").add_patterns(patterns)
    doc = nlp("Es war 1900. In der Lindenstr. wohnte Ann 1954. Dann ging Ann.")

    def marked():
        return [(s.text, s.start_char, s.label_, s.id_) for s in (*doc.ents, *doc.spans["ruler"])]

    before = marked()
    expected = "Es war 1900 . In der Lindenstr. wohnte Ann 1954 . Dann ging Ann ."
    assert " ".join(words(doc)) == expected
    assert marked() == before and len(before) == 5 * (name == "Ann")


def test_no_token_is_made_across_the_edge_of_an_entity():
    doc = PIPELINES["de"]("Die Lindenstr. ist lang.")
    doc.set_ents([doc.char_span(4, 13, "LOC")])
    assert words(doc) == ["Die", "Lindenstr", ".", "ist", "lang", "."]


@pytest.mark.parametrize(
    ("lang", "text", "expected"),
    [
        ("de", "Es endete 3:1. Am 2. Mai war es 12,5.", "Es endete 3:1 . Am 2. Mai war es 12,5 ."),
        ("de", "Er kam (1954.) und ging am 3.", "Er kam ( 1954 . ) und ging am 3."),
        ("de", "Ihm fehlt Vitamin D.", "Ihm fehlt Vitamin D ."),
        ("de", "Die jährl. Rate für Otto XII. steigt.", "Die jährl. Rate für Otto XII. steigt ."),
        ("de", "In der Poststr., sagt er.", "In der Poststr. , sagt er ."),
        ("de", "So geht’s den Schüler(innen).", "So geht’s den Schüler(innen) ."),
        ("de", "Alle Lehrer/innen und/oder Eltern", "Alle Lehrer/innen und / oder Eltern"),
        ("de", "Die Ver-\nwal-\r\n tung in Nord-\nAmerika.", "Die Verwaltung in Nord-Amerika ."),
        ("de", "Der Ein-\nund Ausbau", "Der Ein- und Ausbau"),
        ("nl", "Hij kocht een pen. Zie art. 5.", "Hij kocht een pen . Zie art. 5 ."),
        ("nl", "’s Avonds zag ik m´n oma‘s.", "’s Avonds zag ik m´n oma‘s ."),
        ("nl", "Hij zei ‘ja’ tegen ’t kind.", "Hij zei ‘ ja ’ tegen ’t kind ."),
        ("nl", "In ’s-Hertogenbosch of 's-Gravenhage.", "In ’s-Hertogenbosch of 's-Gravenhage ."),
        ("nl", "In '60 en ’70, zei ’ie.", "In '60 en ’70 , zei ’ie ."),
        ("nl", "Er staat '60' op.", "Er staat ' 60 ' op ."),
        ("nl", "De leerling(en) (her)lezen het.", "De leerling(en) (her)lezen het ."),
        ("nl", "Het plan(zie boven) faalt.", "Het plan ( zie boven ) faalt ."),
        ("en", "Sgt. Hill and the student(s) left.", "Sgt. Hill and the student(s) left ."),
        ("en", "So did I. An inter-\nnational one.", "So did I . An international one ."),
        ("en", "> It was\n> > late\n>now", "> It was late now"),
    ],
)
def test_each_language_gets_the_words_of_its_treebanks(lang, text, expected):
    doc = PIPELINES[lang](text)
    for _ in range(2):
        assert " ".join(map(clean_word, words(doc))) == expected


def test_the_last_stop_of_a_given_sentence_is_cut_off():
    doc = PIPELINES["de"]("Es war 1954. Dann kam 1955.")
    set_starts(doc, [])
    assert [len(sentence) for sentence in split(doc)] == [8]


def test_tokens_that_the_user_made_stay():
    for given_words in (["don't—no"], ["don't—", "no"]):
        assert words(Doc(NLP.vocab, given_words, [False] * len(given_words))) == given_words
    assert words(Doc(NLP.vocab, ["Mr", ".", "Lee"], [False, True, False])) == ["Mr", ".", "Lee"]
    assert words(Doc(NLP.vocab, ["left.\u200b", "\u200b"])) == ["left.\u200b", "\u200b"]
