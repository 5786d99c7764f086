import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_lcfrs import read_treebank
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.treebank.formats.ptb import survey
from tests.treebank.files import read, shown, written
from tests.trees import trees

PLAIN = "(S (NP (N owls)) (V hunt))"
#: Other ways to write `PLAIN`, with the lemma and the morphology of its first word.
SPELLINGS = {
    "( (METADATA (NOTE two words) (EMPTY )) (S (NP (N owls)) (V hunt)))": (None, None),
    "( (S (CODING-S a:b) (NP (N owls)) (CODE {COM: a note}) (V hunt)) (ID a b))": (None, None),
    "( (S (NP (N owls)) (V hunt)) (META (AUTHOR x) (YEAR 1600)))": (None, None),
    "( (S (NP (N (META (CASE nom) (LEMMA owl)) (ORTHO owls))) (V (ORTHO hunt))))": (
        "owl",
        "CASE=nom",
    ),
    "(S (NP (N owls (lemma owl)\n(exp_seg owl-s))) (V hunt))": ("owl", "exp_seg=owl-s"),
    "(S (NP (N owls owl)) (V hunt hunt))": ("owl", None),
    "( (S (NP (N owls-owl)) (V hunt-hunt)) (ID 1))": ("owl", None),
    "(ROOT (S##_## (NP (N##n=p|lem=owl## owls)) (V##_## hunt)))": ("owl", "n=p"),
    "(S (NP (N {english=owls} {morphologicalAnalysis=owl+PL})) (V {english=hunt}))": ("owl", "PL"),
    "(S (NP (N {turkish=owls})) (X {turkish=*NONE*}{english=do}) (V {turkish=hunt}))": (None, None),
    "( (S (NP;{BIRD_1} (N;* owls)) (NP;*SBJ* *pro*) (V hunt)))": (None, "*"),
    "(S (NP (N (owls))) (SBAR (0) (S (*T*-1))) (NP (*)) (V\t(hunt)))": (None, None),
    "(S (NP (N owls)) (C 0) (V hunt))": (None, None),
    "(S (NP (N owls)) (sn.e-SUJ *0*) (V hunt))": (None, None),
    "(ROOT (S (NP (N owls)) (NP *-1) (V hunt)))": (None, None),
    "(0 (1 S (2 NP (3 N owls))\n(5 V hunt)) (7 ID a,1))": (None, None),
    "( (1 CODE <a>) (3 S (4 NP (5 N owls)) (7 V hunt)))": (None, None),
    "( (S (AUTHOR A:MALE) (LETTER B_1:E2) (NP (N owls)) (V hunt)) (ID 1))": (None, None),
    "( (VERSION (FORMAT dash)) (COMMENT a note) (S (NP (N owls)) (V hunt)) (ID 1))": (None, None),
    "( (S1 (S (NP (N owls)) (V hunt))))": (None, None),
}
SURROUNDINGS = [
    "<s id=1>{}</s>",
    "<?xml version='1.0'?>\n<corpus>\n<s>\n{}\n</s>\n</corpus>",
    "<DOC>\n<TITLE>Owls (wild</TITLE>\n<DATE>\n1997\n</DATE>\n<!-- (S\n(N a) -->\n{}\n</DOC>",
    "/* (NP idoms *T*-1)\n(S (N no) */ {}",
    "/~*\n:-)\n*~/\n\n{} /* one */",
    "{} # a comment :)",
    "12\t{}",
    "3. {}",
    "doc_1-2\t{}",
]


@pytest.mark.parametrize(("text", "notes"), SPELLINGS.items())
def test_a_dialect_gives_the_plain_tree(tmp_path, text, notes, caplog):
    [tree] = read(tmp_path, text)
    assert [tree] == read(tmp_path, PLAIN)
    assert (tree.words[0].lemma, tree.words[0].morph) == notes
    assert not caplog.messages


@pytest.mark.parametrize("around", SURROUNDINGS)
@pytest.mark.parametrize("tree", [PLAIN, "(\n  (S\n    (NP (N owls))\n    (V hunt)))"])
def test_what_stands_around_trees_is_passed_over(tmp_path, around, tree):
    assert read(tmp_path, (around.format(tree) + "\n") * 3) == read(tmp_path, PLAIN) * 3


def test_several_marked_up_trees_share_a_line(tmp_path):
    assert len(read(tmp_path, f"<s>{PLAIN}</s> <s>{PLAIN}</s>\n<s>(UH Yes)</s>")) == 3


def test_a_comment_that_is_not_closed_is_an_error(tmp_path):
    with pytest.raises(InputError, match=r"input:2: this comment is not closed by \*/"):
        read(tmp_path, f"{PLAIN}\n/* a note\n{PLAIN}")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"(S (P \() (N a\(b\)) (P \)))", "( a(b) )"),
        (r"(S (LS 1\)) (N a))", "1) a"),
        (r"(S (SYM \) (N 1\/2) (SYM \*\*))", r"\ 1/2 **"),
        ("(S (NN () (N a) (NN )) (N b))", "( a ) b"),
        ("(S (N a) (-RRB- )))", "a )"),
        ('(S ($( () ($( ") ($( )))', '( " )'),
        ("(S (( () (N a) () )))", "( a )"),
        ("(S (N file(s)) (CD (202)452))", "file(s) (202)452"),
        ("(S («) (N a) (--) (»))", "« a -- »"),
        ("( (S (CD 0) (NUM-N 0) (SYM *) (PUNC *) (C 0) (VB *)) (ID 1))", "0 0 * *"),
        ("(S (CD (0)) (NN (pesta olahraga)) (SBAR (0)))", "0 pesta olahraga"),
        (
            "(S (NNP (Bank Indonesia)) (NN (kereta api)) (VB (ada)))",
            "Bank Indonesia kereta api ada",
        ),
        ("(S (NN (kereta api)) (CD (2 juta)) (Z (.)))", "kereta api 2 juta ."),
        ("( (S (V quath-kwethan) (N uuord-word) (. .-.)))", "quath uuord ."),
        ('( (S (" "-") (N a) (" »-»)))', '" a »'),
        ("( (META (-LRB- -LRB-) (NN laughter)))", "( laughter"),
        ("( (S (NUM 0-0) (C 0) (N A-Ö-a-ö) (, ---) (. .-.)))", "0 A-Ö - ."),
    ],
)
def test_words(tmp_path, text, words):
    [tree] = read(tmp_path, text)
    assert " ".join(word.text for word in tree.words) == words


@pytest.mark.parametrize(
    "words",
    ["bye-bye", "well-known e-mail", "so-so win-win", "a so-so well-worn tip-top plan indeed ."],
)
@pytest.mark.parametrize("form", ["( (S {}))", "(ROOT (S {}))", "(S {})"])
def test_an_english_word_is_not_split(tmp_path, words, form):
    leaves = " ".join(f"(X {word})" for word in words.split())
    for tree in read(tmp_path, (form.format(leaves) + "\n") * 20):
        assert [word.text for word in tree.words] == words.split()


def test_english_tags_ask_for_more_evidence(tmp_path):
    [tree] = read(tmp_path, "( (NP (JJ so-so) (JJ well-worn) (NN tip-top)) (ID 1))")
    assert [word.text for word in tree.words] == ["so-so", "well-worn", "tip-top"]


def test_a_tag_beside_bare_punctuation_keeps_its_hyphen(tmp_path):
    assert read(tmp_path, "(STA+fcl (P+v-fin Chove) (.))")[0].words[0].tag == "P+v-fin"


def test_the_whole_file_decides(tmp_path):
    lemmas = "( (S (N Kettir-köttur) (V sofa-sofa) (. .-.)) (ID 1))\n"
    english = "( (S (N e-mail) (V works) (ADV well)) (ID 2))\n"
    assert read(tmp_path, lemmas + english * 2000)[0].words[0].text == "Kettir-köttur"
    first, *_, last = read(tmp_path, english + lemmas * 2000)
    assert (first.words[0].text, last.words[0].text) == ("e-mail", "Kettir")
    late = "( (S (V go) (NP *)))\n" + f"{PLAIN}\n" * 3000 + "( (S (V go) (NP *T*-1)))"
    assert len(read(tmp_path, late)[0].words) == 1


def test_a_long_file_is_judged_in_stretches(tmp_path, monkeypatch):
    monkeypatch.setattr(survey, "STRETCH", 500)
    found = shown(tmp_path, "(S (P ()\n  (N##lem=a## b) (P )))\n" * 300)
    assert found == ["(ROOT (S (P 0=#LRB#) (N 1=b) (P 2=#RRB#)))"] * 300


@pytest.mark.parametrize(
    ("text", "word", "warning"),
    [
        ("(S (N ég-ég) (V var-vera) (N hér-hér))", "ég-ég", "most words have '-' inside"),
        ("(S (N {a=b}{c=d}))", "{a=b}{c=d}", "{name=value} layers"),
        ("(S (X *T1*) (V kommt))", "*T1*", "of the form *T1*"),
        ("(S (N *T*-1) (NP (-NONE- *)))", "*T*-1", "look like traces"),
    ],
)
def test_a_doubt_is_reported(tmp_path, caplog, text, word, warning):
    assert read(tmp_path, text)[0].words[0].text == word
    [message] = caplog.messages
    assert warning in message


@pytest.mark.parametrize("text", ["(NP (NNP New York))", "(S (N a) (N b) (N big bird))"])
def test_a_word_with_a_space_is_not_taken_for_a_lemma(tmp_path, text):
    with pytest.raises(InputError, match="a tag and one word"):
        read(tmp_path, text)


def test_a_rewrite_keeps_the_line_of_an_error(tmp_path):
    with pytest.raises(InputError, match="input:4: the bracket 'NP' holds no word"):
        read(tmp_path, "(S (N a\n (lemma a)\n )\n (NP))")


@pytest.mark.parametrize(
    "text",
    [
        "(Applause.)",
        "(Loud applause)",
        "(Reuters) Owls hunt (mostly (but not only) at night), as many people know.",
        "Owls hunt.\n(See (a) below.)\nThey do so at night, when the mice are out.\nThey eat them.",
        '{"name": "owls"}',
        "<p>Owls (Strigiformes) hunt.</p>",
        "Совы охотятся ночью.".encode("cp1251"),
    ],
)
@pytest.mark.parametrize("format", [None, "ptb"])
def test_other_text_in_a_folder_is_left_out(tmp_path, caplog, text, format):
    (tmp_path / "a.txt").write_bytes(text if isinstance(text, bytes) else text.encode())
    (tmp_path / "b.txt").write_text(PLAIN)
    assert len(list(read_treebank(tmp_path, format))) == 1
    assert "a.txt: warning: left out" in caplog.text


def test_damaged_trees_in_a_folder_are_no_other_text(tmp_path):
    (tmp_path / "a.txt").write_text(PLAIN[:-3])
    with pytest.raises(InputError, match="a.txt:1: unbalanced"):
        list(read_treebank(tmp_path))


LIKE_DIALECTS = st.lists(
    st.sampled_from(
        [
            *"\\/*0.(){};#-=_ \u200aC",
            *("##", "lem=a", "{turkish=a}", "*pro*", "a-a", ".-.", "NP-SBJ", "WNP", "S1", "lemma"),
            *("META", "METADATA", "CODING", "ORTHO", "AUTHOR", "$(", "-RRB-", "<s>", "/*", ";*"),
        ]
    ),
    min_size=1,
    max_size=4,
).map("".join)


@given(trees(4, LIKE_DIALECTS, LIKE_DIALECTS, LIKE_DIALECTS, st.none() | LIKE_DIALECTS))
def test_what_we_write_shows_no_dialect(tmp_path_factory, tree):
    folder = tmp_path_factory.getbasetemp()
    assert read(folder, written(folder, [tree], "ptb")) == [tree]


@pytest.mark.parametrize(
    ("text", "root"),
    [
        ('<?xml version="1.0"?>\n<!DOCTYPE a SYSTEM "a.dtd">\n<!-- <b> -->\n<a:c d="e"/>', "a:c"),
        ("<TEI><text><s>Owls hunt.</s></text></TEI>", "TEI"),
        ('<corpus name="owls"><author>A</author></corpus>', "corpus"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_other_xml_in_a_folder_is_left_out(tmp_path, caplog, text, root, encoding):
    (tmp_path / "a.xml").write_text(text, encoding)
    (tmp_path / "b.txt").write_text(PLAIN)
    assert len(list(read_treebank(tmp_path))) == 1
    assert "a.xml: warning: left out" in caplog.text and f"<{root}>" in caplog.text
