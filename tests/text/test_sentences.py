import pytest
from spacy.lang.en import English
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_lcfrs.text.sentences import split, split_all
from tests.doc.docs import VOCAB


@pytest.fixture(scope="module")
def tokenize():
    return English().make_doc


def texts(doc):
    return [" ".join(doc[i].text for i in words.tolist()) for words in split(doc)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", []),
        (" \n\t ", []),
        ("Yes", ["Yes"]),
        ("?!", ["? !"]),
        ("\n It\trains.  \n\n We \n stay! ", ["It rains .", "We stay !"]),
        ("it rains. we stay.", ["it rains .", "we stay ."]),
        ('He left. "Go," she said.', ["He left .", '" Go , " she said .']),
        (
            "She said “go.” He left. (Why?) No.",
            ["She said “ go . ”", "He left .", "( Why ? )", "No ."],
        ),
        ('"Why?" she asked.', ['" Why ? " she asked .']),
        ("Mr. Lee paid 3.50, then... left.", ["Mr. Lee paid 3.50 , then ... left ."]),
        ("Yahoo!, they say, fell.", ["Yahoo ! , they say , fell ."]),
    ],
)
def test_text_is_split_by_punctuation(tokenize, text, expected):
    doc = tokenize(text)
    assert texts(doc) == expected
    assert texts(doc) == expected, "the boundaries that were set say the same"
    assert len(list(doc.sents)) == max(len(expected), len(doc) > 0)


def test_a_list_of_words_is_one_sentence():
    words = ["Stop", "!", "Now", "."]
    assert texts(Doc(VOCAB, words)) == ["Stop ! Now ."]
    # This is how `spacy evaluate` copies it.
    assert texts(Doc(VOCAB, words, [True] * 4)) == ["Stop ! Now ."]
    assert texts(Doc(VOCAB, words, [False, True, False, False])) == ["Stop !", "Now ."]


def test_boundaries_are_kept(tokenize):
    doc = tokenize("It rains. We stay in")
    doc[4].is_sent_start = True
    assert texts(doc) == ["It rains . We", "stay in"]
    assert doc[3].is_sent_start is None


def test_a_hook_gives_the_sentences(tokenize):
    doc = tokenize("a b c")
    doc.user_hooks["sents"] = lambda doc: [doc[:1], doc[1:]]
    assert texts(doc) == ["a", "b c"]


def test_a_bare_vocab_and_a_sentence_of_whitespace():
    doc = Doc(Vocab(), ["a", "\n", "b"], sent_starts=[True, True, True])
    assert texts(doc) == ["a", "b"]


def test_without_segmenting_no_doc_changes(tokenize):
    docs = [tokenize("I don't—no.\nGo on."), tokenize("It rains. We stay in")]
    docs[1][4].is_sent_start = True
    before = [doc.to_bytes() for doc in docs]
    found = [[words.tolist() for words in own] for own in split_all(docs, segment=False)]
    assert found == [[[0, 1, 2, 3, 4, 6, 7, 8]], [[0, 1, 2, 3], [4, 5]]]
    assert [doc.to_bytes() for doc in docs] == before
