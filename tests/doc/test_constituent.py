import gc
import json
import re
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy.tokens import Doc, Token

import spacy_lcfrs
from spacy_lcfrs.doc.storage import write_trees
from spacy_lcfrs.tree import Tree
from spacy_lcfrs.treebank.formats.discbracket import parse_tree
from tests.doc.docs import VOCAB, doc_of
from tests.trees import hearing, trees


def test_a_phrase_with_a_gap():
    root = doc_of([hearing(), hearing()])._.trees[1]
    subject = root.children[0].children[0]
    assert isinstance(subject, spacy_lcfrs.Constituent)
    assert (subject.label, subject.function, subject.is_discontinuous) == ("NP", None, True)
    assert subject.text == "A hearing on the issue"
    assert [token.i for token in subject.tokens] == [8, 9, 12, 13, 14]
    assert [(span.start, span.end, span.label_) for span in subject.spans] == [
        (8, 10, "NP"),
        (12, 15, "NP"),
    ]
    assert str(subject) == (
        "(NP (NP (DT 0=A) (NN 1=hearing)) (PP (IN 4=on) (NP (DT 5=the) (NN 6=issue))))"
    )
    assert subject.parent.parent is root and root.parent is None
    assert (root.score, root.is_fallback, root.alternatives) == (None, False, [])


def test_text_is_spaced_as_in_the_doc():
    doc = Doc(VOCAB, ["Is", "n't", "\n", "it", "?"], [False, False, False, False, False])
    tree = parse_tree("(ROOT (S (V 0=Is) (R 1=n't) (P 2=it) (. 3=?)))")
    write_trees(doc, [tree], [[0, 1, 3, 4]])
    assert doc._.trees[0].text == "Isn't it?"


def test_spans_keep_the_doc_alive():
    spans = doc_of([hearing()])._.trees[0].children[0].children[0].spans
    gc.collect()
    assert [span.text for span in spans] == ["A hearing", "on the issue"]


def test_to_dict():
    doc = doc_of([hearing(), parse_tree("(ROOT (NP (NN 0=cat)))")])
    word = {"text": "cat", "tag": "NN", "function": None, "index": 0, "token": 8}
    word |= {"start_char": 42, "end_char": 45}
    phrase = {"label": "NP", "function": None, "spans": [[8, 9]], "children": [word]}
    assert json.loads(json.dumps(doc._.trees[1].to_dict())) == {
        **phrase,
        "label": "ROOT",
        "children": [phrase],
        "score": None,
        "is_fallback": False,
    }


@settings(max_examples=40)
@given(st.lists(trees(max_words=6), min_size=1, max_size=3), st.sets(st.integers(0, 12)))
def test_every_span_gets_the_smallest_phrase_over_it(gold, blanks):
    doc = doc_of(gold, blanks)
    phrases = [(p, {token.i for token in p.tokens}) for root in doc._.trees for p in root.walk()]
    for start in range(len(doc)):
        for end in range(start, min(start + 7, len(doc)) + 1):
            words = {token.i for token in doc[start:end] if not token.is_space}
            over = [(phrase, all_) for phrase, all_ in phrases if words and words <= all_]
            expected = None if not over else over[0 if over[0][1] == words else -1][0]
            assert doc[start:end]._.tree == expected


@given(trees())
def test_views_agree_with_the_plain_tree(tree):
    root = doc_of([tree])._.trees[0]
    for view, phrase in zip(root.walk(), tree.walk(), strict=True):
        assert view.to_tree() == phrase
        assert [(span.start, span.end) for span in view.spans] == phrase.blocks
        assert [c.i if isinstance(c, Token) else c.label for c in view.children] == [
            c.label if isinstance(c, Tree) else c.index for c in phrase.children
        ]


def test_views_of_one_phrase_are_equal():
    doc = doc_of([hearing(), hearing()])
    assert len({*doc._.trees, *(sentence._.tree for sentence in doc.sents)}) == 2
    assert doc._.trees[0] != doc_of([hearing()])._.trees[0]


def test_a_notebook_shows_a_picture():
    picture = doc_of([hearing()])._.trees[0]._repr_html_()
    shown = re.findall(r"<text[^>]*>([^<]*)</text>", picture)
    words, phrases = hearing().words, list(hearing().walk())
    assert Counter(shown) == Counter(
        [*(w.text for w in words), *(w.tag for w in words), *(p.label for p in phrases)]
    )


def test_to_nltk():
    nltk = pytest.importorskip("nltk")
    tree = parse_tree("(ROOT (VP (VB 0=Look) (RP 2=up)) (PRP 1=it))")
    assert tree.to_nltk() == nltk.Tree.fromstring("(ROOT (VP (VB Look) (RP up)) (PRP it))")
    assert tree.to_nltk(positions=True).leaves() == [0, 2, 1]
