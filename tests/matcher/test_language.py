import pickle
import re
from unicodedata import normalize

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy.tokens import Doc

from spacy_lcfrs import Constituent, TreeMatcher
from spacy_lcfrs.doc.docbin import tree_to_doc
from spacy_lcfrs.matcher import search
from spacy_lcfrs.matcher.syntax import MAX_LENGTH, MAX_NESTING
from spacy_lcfrs.tree import Tree, Word
from spacy_lcfrs.treebank.formats.discbracket import parse_tree
from tests.doc.docs import STORES, VOCAB, doc_of
from tests.trees import hearing

LIST = parse_tree(
    "(S (NP-SBJ (NP (PRP$ 0=My) (NN 1=café)) (, 2=,) (NP (NNP 3=Rio)) (, 4=,))"
    " (VP (VBZ 5=is) (PP-LOC-PRD (IN 6=in) (NP (JJ 7=well-known) (NNS 8=parts)))))"
)
LIST.id = "s1"
LIST.words[5].lemma, LIST.words[5].morph, LIST.words[5].function = "be", "3.Sg|Tense=Pres", "HD"
LIST.words[3].secondary = (("SB", LIST),)
SUBJECT, PLACE = "My café , Rio ,", "in well-known parts"


def text(node):
    return node.text if isinstance(node, Word) else " ".join(word.text for word in node.words)


def texts(pattern, tree=LIST):
    return [text(match.node) for match in TreeMatcher(pattern)(tree)]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("NP > S", [SUBJECT]),
        ("@NP>S", [SUBJECT]),
        ("NP-SBJ|PP-LOC", [SUBJECT, PLACE]),
        ("PP-PRD-LOC", [PLACE]),
        ("PP-TMP", []),
        ("/-SBJ$/", [SUBJECT]),
        ("@/SBJ/", []),
        ("well-known", ["well-known"]),
        ("PRP$", ["My"]),
        ("NP < PRP$ !< NNP", ["My café"]),
        ("PRP$ $+ NN", ["My"]),
        ("NP$VP", [SUBJECT]),
        ("NP % VP", [SUBJECT]),
        ('"," < ","', [",", ","]),
        (r"/^\p{Lu}\p{Ll}/", ["My", "Rio"]),
        ("/(?i)^rio$/", ["Rio"]),
        (normalize("NFD", "café"), ["café"]),
        (normalize("NFD", "/é$/"), ["café"]),
        ("NP < NN | < NNS", ["My café", "well-known parts"]),
        ("NP < NN | NNS", ["My café", "parts"]),
        ("NP < NNP | PP < IN", ["Rio", PLACE]),
        ("NP < NNP |PP < IN | VBZ > VP", ["Rio", "is", PLACE]),
        ("NP !< NP !< NN !< JJ | PP < IN", ["Rio", PLACE]),
        ("IN | NP < NNP", ["Rio", "in"]),
        ("NP < /^NNP/|/^PP/ < IN", ["Rio", PLACE]),
        ("NP{words=1} < NNP | PP{!gap} < IN", ["Rio", PLACE]),
        *[
            (pattern, ["My café", "well-known parts"])
            for pattern in [
                *("NP < (NN | NNS)", "NP [< NN | NNS]", "NP < NN| NNS", "NP < NN|/NNS/"),
                *("NP < NN | NNS & !< NP", "NP < NN | NNS | < none", "NP{!gap} < NN | NNS"),
                'NP < "NN" | "NNS"',
            ]
        ],
        *[
            (f"VP <+{chain} JJ", ["is " + PLACE])
            for chain in ["(PP | NP)", "[PP|NP]", "[!@S]", "/P/", " !/^S/"]
        ],
        ("VP <+/PP/ JJ", []),
        ("NP{words>2}", [SUBJECT]),
        ("__{words=2|3}", ["My café", PLACE, "well-known parts"]),
        ("NP [< NN | < NNS] & > PP", ["well-known parts"]),
        ("NP (< NN || < NNS) > PP", ["well-known parts"]),
        ("NP < NN | < NNS > PP", ["My café", "well-known parts"]),
        ("NP < !NN|NNP|PRP$ !< NP", ["well-known parts"]),
        ("NP ![< NP | < NN | < NNS]", ["Rio"]),
        ("(NP < NNP) | (PP < IN)", ["Rio", PLACE]),
        ("NNP=a | IN=b", ["Rio", "in"]),
        ("(NP < NP) < NN", []),
        ("IN : NNP", ["in"]),
        ("IN : NNPS", []),
        ("S < NP=n : =n < NP", [text(LIST)]),
        ("S < NP=n : =n < VP", []),
        ("NP <... { PRP$ ; NN < café }", ["My café"]),
        ("NP <... { PRP$ }", []),
        ('NP <, (NP $+ ("," $+ (NP $+ ","=comma))) <- =comma', [SUBJECT]),
        ("__ < (__=a $++ ~a)", [SUBJECT]),
        ("/^(.)P$/#1%x < /^(.)/#1%x !< NP", ["My café", "Rio", "is " + PLACE, "well-known parts"]),
        ("VP <<# is", ["is " + PLACE]),
        ("__ > _ROOT_", [text(LIST)]),
        ("__{lemma=/^be/}", ["is"]),
        ("is{lemma=be}", ["is"]),
        ("__{lemma}", ["is"]),
        ("__{function=HD|SBJ}", [SUBJECT, "is"]),
        ("NP|PP{function!=SBJ} < IN|NP", [PLACE]),
        ("NP{function=SBJ}|IN", [SUBJECT, "in"]),
        ("__{morph=Sg, morph=Tense=Pres}", ["is"]),
        ("__{morph=Pl}", []),
        ("__{tag=NNP}{word=Rio}", ["Rio"]),
        ("__{secondary=SB}", ["Rio"]),
        ("IN{id=s1}", ["in"]),
    ],
)
def test_the_language(pattern, expected):
    assert texts(pattern) == expected


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("NP{gap}", ["A hearing on the issue"]),
        ("NP{!gap}", ["A hearing", "the issue", "today"]),
        ("__{blocks=2} > VP", ["scheduled today"]),
        ("__{blocks>2}", []),
        ("__{gap_words>=3}", ["is scheduled today", "scheduled today"]),
        ("__{gap_words=2, words=5}", ["A hearing on the issue"]),
        ("NP{gap_words<1, words<=1}", ["today"]),
        ("__ <> VBZ", ["A hearing on the issue"]),
        ("__ <> PP", ["is scheduled today", "scheduled today"]),
        ("/^VB/ >< NP", ["is", "scheduled"]),
        ("NP . VBZ", ["A hearing"]),
        ("NP $+ VP", ["A hearing on the issue"]),
        ("NP $.. VP", []),
    ],
)
def test_gaps(pattern, expected):
    assert texts(pattern, hearing()) == expected


def test_confidence(caplog):
    tree = hearing()
    for phrase, value in zip(tree.walk(), [None, 1, 0.6, 0.9, 0.0, 1, 1, 1, 0.59], strict=True):
        phrase.confidence = value
    assert texts("__{confidence<0.6}", tree) == ["on the issue", "today"]
    assert texts("NP{confidence<=.6, confidence>0.59}", tree) == ["A hearing on the issue"]
    assert len(texts("__{confidence}", tree)) == 8 and not caplog.messages
    [match] = TreeMatcher("PP{confidence=0}")(tree_to_doc(VOCAB, tree))
    assert match.node.text == "on the issue"


def test_an_attribute_that_is_absent_is_reported_once(caplog):
    matcher = TreeMatcher("__{lemma=be, confidence>0}")
    assert matcher(LIST) == matcher(hearing()) == []
    [message] = caplog.messages
    assert "no phrase has a confidence" in message


@pytest.mark.parametrize(
    ("pattern", "count"), [("NP < NN | NNS", 1), ("NP < NN | VP < VB", 0), ("NN | NNS", 0)]
)
def test_a_bare_label_as_a_whole_pattern_is_reported(caplog, pattern, count):
    TreeMatcher(pattern)
    assert caplog.text.count("character 9 stands between whole") == len(caplog.messages) == count


CHARACTERS = [*"abeZé1$+-,|~[]«", "a.", "aa"]
#: What Java's `Pattern` matches among `CHARACTERS`.
JAVA = {
    r"[a-z&&[^aeiou]]": "b",
    r"[^a-z&&[^aeiou]]": "a e Z é 1 $ + - , | ~ [ ] «",
    r"[a[Z1]]": "a Z 1",
    r"[[a]||~~]": "a | ~",
    r"[[a]+--]": "a + - ,",
    r"\p{Punct}": "$ + - , | ~ [ ]",
    r"[\P{Punct}&&\P{Alnum}]": "é «",
    r"\p{Lower}": "a b e",
    r"(?U)\p{Lower}": "a b e é",
    r"\p{javaLowerCase}": "a b e é",
    r"\p{IsPunctuation}": "- , [ ] «",
    r"\Qa.\E": "a.",
    r"[\Q]-a\E]": "a - ]",
    r"\x{e9}|\0141|\cA|\e|\h": "a é",
    r"(?<x>.)\k<x>": "aa",
    r"[]a]": "a ]",
    r"[&&a-z&&]": "a b e",
}


@pytest.mark.parametrize(
    ("expression", "expected"), [*JAVA.items(), ("[[]", "["), ("[[:upper:]]", "Z")]
)
def test_regular_expressions_are_read_as_in_java(expression, expected):
    tree = Tree("ROOT", [Word(n, word, "TAG") for n, word in enumerate(CHARACTERS)])
    assert texts(f"/^(?:{expression})$/", tree) == expected.split()


def test_names_are_given_where_their_part_holds():
    matches = TreeMatcher("NP=np !< NP ?< NN=noun [< JJ=a | < __=b]")(LIST)
    assert [{name: text(node) for name, node in m.named.items()} for m in matches] == [
        {"np": "My café", "noun": "café", "b": "My"},
        {"np": "Rio", "b": "Rio"},
        {"np": "well-known parts", "a": "well-known"},
    ]


def test_a_doc_gives_its_own_objects():
    doc = STORES["docbin"](doc_of([hearing(), hearing()], blanks={9}))
    matcher = pickle.loads(pickle.dumps(TreeMatcher("NP{gap} <<# NN=noun < PP=pp")))
    first, second = matcher(doc)
    assert isinstance(first.node, Constituent) and second["noun"] == doc[10]
    assert second["pp"] == doc[13]._.constituent and second["pp"].parent == second.node
    assert matcher(doc._.trees[1]) == matcher(second.node) == matcher(doc[8:]) == [second]
    assert matcher(second["pp"]) == matcher(Doc(VOCAB)) == []
    with pytest.raises(ValueError, match="must be parsed"):
        matcher(Doc(VOCAB, ["Yes"]))
    with pytest.raises(TypeError, match="got a str"):
        matcher("(S (NN Rain))")


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("¦", "expected a label"),
        ("NP <¦", "the pattern ends"),
        ("NP < ¦(PP", "not closed"),
        ("NP ¦[< PP", "not closed"),
        ("NP < PP¦)", "closes nothing"),
        ("NP ¦PP", "expected a relation"),
        ("NP < ¦, NN", "quotation marks"),
        ("NP < ¦/NN", "not closed"),
        ("NP < ¦/(/", "missing \\)"),
        ("NP < ¦/((a{99}){99}){99}/", "limit"),
        ("NP < ¦=x", "named x"),
        ("NP !< NN=¦x", "cannot be named"),
        ("NP <¦0 NN", "count from 1"),
        ("NP <+ ¦NN", "chain"),
        ("NP{¦gaps}", "no attribute gaps"),
        ("NP¦{gap", "not closed"),
        ("NP{blocks=¦two}", "a number"),
        ("NP{confidence<¦60}", "from 0 to 1"),
        ("NP{lemma¦>2}", "no number"),
        ("/a/¦#1%x", "no group 1"),
    ],
)
def test_a_fault_is_pointed_at(marked, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        TreeMatcher(marked.replace("¦", ""))
    head, shown, mark = str(caught.value).split("\n")
    assert f"character {marked.index('¦') + 1}:" in head
    assert (shown, len(mark)) == ("  " + marked.replace("¦", ""), marked.index("¦") + 3)


@settings(max_examples=500)
@given(st.lists(st.sampled_from([*'()[]{}<>$.,:;=~!?&|@#%/"\\+-1 ', " NP", "__", "gap", "=a"])))
def test_any_text_is_a_pattern_or_gets_a_message(pieces):
    try:
        matcher = TreeMatcher("NP=a " * (len(pieces) % 2) + "".join(pieces))
    except ValueError as error:
        assert re.match(r"the pattern is faulty at character \d+", str(error))
    else:
        assert len(matcher(LIST)) == matcher._count(LIST)


def test_the_limits_of_length_and_nesting():
    nested = "S=s" + " == (S == =s" * MAX_NESTING + ")" * MAX_NESTING
    assert len(texts(nested)) == len(texts("S" + " < VP" * (MAX_LENGTH // 5 - 1))) == 1
    for pattern in (f"({nested})", "S " + "!" * 99 + "< VP", "S" + " < VP" * (MAX_LENGTH // 5)):
        with pytest.raises(ValueError, match="than the limit of"):
            TreeMatcher(pattern)


NAMES = "abcdefgh"


@pytest.mark.parametrize(
    "pattern",
    [
        "__" + " .. (__ ,, (__" * 20 + " < none" + "))" * 20,
        "__" + "".join(f" : __={name}" for name in NAMES) + " < none",
        "__" + "".join(f" : __={n}" for n in NAMES) + "".join(f" : (={n} !== ={n})" for n in NAMES),
        "__=a" + " .. (__" * 30 + " .. =a" + ")" * 30,
        "__=a .. (__=b .. (__=c .. (__ == =a == =b == =c)))",
    ],
)
def test_combinations_are_not_tried_one_by_one(pattern, monkeypatch):
    monkeypatch.setattr(search, "MAX_STEPS", 100_000)
    assert texts(pattern, Tree("S", [Word(n, "a", "NN") for n in range(40)])) == []


def test_a_search_that_would_take_too_long_is_stopped(monkeypatch):
    monkeypatch.setattr(search, "MAX_STEPS", 1000)
    with pytest.raises(ValueError, match="limit of 1,000 steps"):
        texts("__=a : __=b : __=c : (=a .. =b) : (=b .. =c) : (=c .. =a)")
    with pytest.raises(ValueError, match="takes longer than the limit"):
        texts("/^(a|a)+$/", Tree("S", [Word(0, "a" * 60 + "!", "NN")]))


def test_a_very_deep_tree():
    tree = Tree("NP", [Word(0, "a", "DT")])
    for n in range(1, 3000):
        tree = Tree("NP", [tree, Word(n, "a", "NN")])
    assert len(TreeMatcher("NP <<, DT=first <<# NN")(tree)) == 2999
