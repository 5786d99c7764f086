import re
from itertools import count, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from spacy.lang.en import English

from spacy_lcfrs.doc.docbin import tree_to_doc
from spacy_lcfrs.treebank.formats.discbracket import parse_tree
from tests.trees import trees

VOCAB = English().vocab


def doc_of(text):
    """`tag/word` is the next word, and `tag/3=word` has its own place. `:` starts a function."""
    given_places = set(map(int, re.findall(r"(\d+)=", text)))
    places = (n for n in count() if n not in given_places)

    def word(match):
        return f"({match[1]} {match[2] if '=' in match[2] else f'{next(places)}={match[2]}'})"

    tree = parse_tree("(ROOT " + re.sub(r"([^\s()]+)/([^\s()]+)", word, text) + ")")
    for node in tree.nodes():
        name = "label" if hasattr(node, "children") else "tag"
        value, _, node.function = getattr(node, name).partition(":")
        node.function = node.function or None
        setattr(node, name, value)
    return tree_to_doc(VOCAB, tree)


NURSE = (
    "(S (NP (NP DT/The NN/nurse) (SBAR (S (WHNP WP/who) (VP VBD/called (NP PRP/us)))))"
    " (VP VBZ/has (VP VBN/left (NP DT/the NN/ward))) ./.)"
)


def test_a_clause_leaves_out_those_inside_it():
    doc = doc_of(NURSE)
    main, relative = doc._.clauses
    assert [span.text for span in main.spans] == ["The nurse", "has left the ward ."]
    assert [token.i for token in relative.tokens] == [2, 3, 4]
    assert (main.parent, relative.parent) == (None, main)
    assert (main.constituent.label, relative.constituent.label) == ("S", "SBAR")
    assert doc._.clauses == [main, relative] and repr(relative) == "<Clause who called us>"


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (NURSE, "The nurse has left the ward . | >who called us"),
        (
            "(S (S (NP PRP/I) (VP VBD/came)) ,/, CC/and (S (NP PRP/she) (VP VBD/left)) ./.)",
            "I came , | and she left .",
        ),
        ("(S (NP PRP/I) (VP (VP VBD/came) CC/and (VP VBD/left)))", "I came and left"),
        (
            "(S (NP PRP/I) (VP VBP/want (S (VP TO/to (VP VB/go (SBAR IN/if (S (NP PRP/it)"
            " (VP VBZ/rains))))))))",
            "I want to go | >if it rains",
        ),
        (
            "(S (SBAR IN/If (S (S (NP PRP/it) (VP VBZ/rains)) CC/or (S (NP PRP/it)"
            " (VP VBZ/hails)))) (VP VB/let (S (NP PRP/him) (VP VB/stay))))",
            ">If it rains | >or it hails | let him stay",
        ),
        ("(NP (S (NP PRP/I) (VP VBP/go)))", "I go"),
        ("(S (S (VP VB/Go)) CC/and (S (NP PRP/I) (VP MD/will)))", "Go | and I will"),
        ("(NP (NP NNS/Things) (SBAR (S (NP PRP/I) (VP VBP/like)))) ./.", "Things . | >I like"),
        (
            "(CS (S (NP ART/Der NN/Mann (S PRELS/4=der VVFIN/5=anrief)) VVFIN/ging $,/,) KON/und"
            " (S PPER/sie VAFIN/ist (VP VVPP/geblieben))) $./.",
            "Der Mann ging , | >der anrief | und sie ist geblieben .",
        ),
        (
            "(CONJ (SMAIN vnw/Hij ww/zei (CP vg/dat (SSUB vnw/het ww/kon))) vg/maar"
            " (SMAIN vnw/zij ww/wilde (INF ww/gaan))) let/.",
            "Hij zei | >dat het kon | maar zij wilde gaan .",
        ),
    ],
)
def test_the_clauses_of_each_scheme(tree, expected):
    found = [">" * bool(clause.parent) + clause.text for clause in doc_of(tree)._.clauses]
    assert " | ".join(found) == expected


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (NURSE, "The nurse | us | the ward"),
        ("(NP (NP (NP NNP/Ann POS/'s) NN/dog) CC/and (NP PRP/I))", "Ann 's dog | I"),
        ("(NP (NP NNP/Ann POS/'s) NN/map (PP IN/of (NP NNP/Rome)))", "Ann 's | Rome"),
        ("(S (NP ART/Das NN/Haus (NP:AG ART/des NN/Vaters)) VVFIN/steht)", "Das Haus des Vaters"),
        ("(S (NP PIAT/Viel NN:HD/2=Geld) VVFIN/fehlt)", "Geld"),
        (
            "(SMAIN vnw:su/Hij ww/zag vnw:mod/er (MWU spec/Jan spec/Smit) (PP vz/in n/Gouda)"
            " (PP vz/met (NP lid/de n/hond)))",
            "Hij | Jan Smit | Gouda | de hond",
        ),
    ],
)
def test_the_noun_phrases_of_each_scheme(tree, expected):
    assert " | ".join(span.text for span in doc_of(tree)._.noun_phrases) == expected


@given(
    trees(
        labels=st.sampled_from(["S", "SBAR", "VP", "NP", "CS", "CONJ", "SMAIN", "MWU"]),
        tags=st.sampled_from(["VBZ", "VB", "TO", "VVFIN", "ww", "n", "POS", "CC"]),
        words=st.sampled_from(["a", "B", ",", "("]),
    )
)
def test_each_word_is_in_one_clause_and_in_at_most_one_noun_phrase(tree):
    doc = tree_to_doc(VOCAB, tree)
    clauses = doc._.clauses
    assert sorted(token.i for clause in clauses for token in clause.tokens) == list(range(len(doc)))
    assert all(a.tokens[0].i < b.tokens[0].i for a, b in pairwise(clauses))
    for clause in clauses:
        assert [token for span in clause.spans for token in span] == clause.tokens
        assert clause.parent is None or (clause.parent in clauses and clause.parent != clause)
    assert all(a.end <= b.start for a, b in pairwise(doc._.noun_phrases))
