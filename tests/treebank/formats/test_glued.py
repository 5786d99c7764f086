"""What a file glues to its words, tags or labels is parted or reported, whatever the mark."""

import pytest

from tests.treebank.files import read, written

MARKS = [*"^:/|%@#=~;§", "::", "||"]
WORDS = [
    ("ART", "Die", "der", "NK", "Nom.Pl"),
    ("NN", "Eulen", "Eule", "NK", "Nom.Pl"),
    ("VVFIN", "jagen", "jagen", "HD", "3.Pl"),
    ("NN", "US-Mäuse", "US-Maus", "OA", "Acc.Pl"),
]


def brackets(label="{label}", tag="{tag}", word="{word}", stop="($. .)", root=""):
    keys = ("tag", "word", "lemma", "function", "morph")
    a, b, c, d = (f"({tag} {word})".format(**dict(zip(keys, row, strict=True))) for row in WORDS)
    s, np = (label.format(label=x, function=y) for x, y in [("S", "--"), ("NP", "SB")])
    return f"({root} ({s} ({np} {a} {b}) {c} {d} {stop}))\n"


def parted(folder, caplog, text):
    [tree], [plain] = read(folder, text), read(folder, brackets())
    assert str(tree) == str(plain) and not caplog.messages
    return tree


def column(number):
    return [row[number] for row in WORDS]


@pytest.mark.parametrize("glue", [*(f"{mark}{{lemma}}" for mark in [*MARKS, *"_+*"]), "[{lemma}]"])
def test_a_lemma_on_a_word(tmp_path, caplog, glue):
    tree = parted(tmp_path, caplog, brackets(word="{word}" + glue))
    assert [word.lemma for word in tree.words] == [*column(2), None]


@pytest.mark.parametrize("mark", "-=/|_")
def test_a_lemma_on_punctuation_alone(tmp_path, caplog, mark):
    tree = parted(tmp_path, caplog, brackets(stop=f"($. .{mark}.)"))
    assert [word.lemma for word in tree.words] == [None] * 4 + ["."]


@pytest.mark.parametrize("glue", [*(f"{mark}{{morph}}" for mark in MARKS), "[{morph}]"])
def test_features_on_a_tag(tmp_path, caplog, glue):
    tree = parted(tmp_path, caplog, brackets(tag="{tag}" + glue))
    assert [word.morph for word in tree.words] == [*column(4), None]


def test_a_lemma_on_a_tag(tmp_path, caplog):
    tree = parted(tmp_path, caplog, brackets(tag="{tag}@{lemma}"))
    assert [word.lemma for word in tree.words] == [*column(2), None]


@pytest.mark.parametrize("mark", MARKS[1:])
@pytest.mark.parametrize("form", ["{0}{1}{{function}}", "{{function}}{1}{0}"])
def test_functions_before_or_after_the_category(tmp_path, caplog, mark, form):
    text = brackets(form.format("{label}", mark), form.format("{tag}", mark))
    functions = [node.function for node in parted(tmp_path, caplog, text).nodes()]
    assert functions == [None, None, "SB", *column(3), None]


@pytest.mark.parametrize("tag", ["{tag}:{function}%{morph}", "{tag}%{morph}:{function}"])
def test_several_marks_in_one_file(tmp_path, caplog, tag):
    text = brackets("{label}:{function}", tag, "{word}={lemma}", "($.:-- .=.)", "VROOT:--")
    words = parted(tmp_path, caplog, text).words[:4]
    assert [(w.tag, w.text, w.lemma, w.function, w.morph) for w in words] == WORDS


def test_traces_and_brackets_beside_glued_functions(tmp_path):
    text = (
        "( (S:-- (NP:OA-1 (N:HD a)) (V:HD b) (VP:OC (NP:OA (-NONE-:-- *T*-1)) (V:HD c)) ($(:-- -)))"
    )
    [tree] = read(tmp_path, text)
    assert str(tree) == "(ROOT (S (VP (NP (N 0=a)) (V 2=c)) (V 1=b) ($#LRB# 3=-)))"


@pytest.mark.parametrize(
    ("forms", "warning"),
    [
        ({"tag": "{tag}.{morph}"}, "most tags have '.' inside, as in 'ART.Nom.Pl'"),
        ({"label": "{function}+{label}", "tag": "{function}+{tag}"}, "most labels have '+'"),
        ({"word": "{word}_{function}"}, "most words have '_' inside, as in 'Die_NK'"),
        ({"word": "{word}|{lemma}|{morph}"}, "most words have '|' inside"),
        ({"word": "{word}={lemma}", "root": "ROOT"}, "most words have '=' inside"),
        ({"tag": "{tag}^{morph}", "root": "ROOT"}, "most tags have '^' inside"),
    ],
)
def test_what_is_not_parted_is_reported_and_written_back(tmp_path, caplog, forms, warning):
    trees = read(tmp_path, brackets(**forms))
    [message] = caplog.messages
    assert warning in message
    for format in ("ptb", "discbracket"):
        text = written(tmp_path, trees, format)
        caplog.clear()
        assert read(tmp_path, text) == trees and warning in caplog.text


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("(S (NP=2 (N a)) (NP=3 (N b)) (ADVP|PRT (RB|IN up)) (N c) (N d) (N e))", "ADVP|PRT RB|IN"),
        ("(S (N a) (S|<> (N b) (S|<> (N c) (N d))))", "S|<>"),
        (r"(S (NP (NP/N a) (N b)) (S\NP (S/NP c) (NP (NP/N d) (N e))))", "NP/N S/NP"),
    ],
)
def test_marks_that_belong_to_names_stay(tmp_path, text, nodes):
    [tree] = read(tmp_path, text)
    assert {*nodes.split()} <= {getattr(node, "tag", None) or node.label for node in tree.nodes()}


@pytest.mark.parametrize("words", ["1/1 2/2 3/3", "10:15 11:10", "-_- ^_^", "and/or a/an b c"])
def test_marks_that_belong_to_words_stay(tmp_path, words):
    [tree] = read(tmp_path, f"(S {' '.join(f'(N {word})' for word in words.split())})")
    assert [word.text for word in tree.words] == words.split()


def test_functions_on_a_few_labels_are_reported(tmp_path, caplog):
    read(tmp_path, "(S (NP_SBJ (N a)) (VP (V b) (NP_OBJ (N c)) (PP (P d) (NP (N e)))))")
    assert "many labels have '_' inside, as in 'NP_SBJ'" in caplog.text
