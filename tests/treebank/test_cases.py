"""Each file in `cases/` has the command and its right result in a `.right.txt` beside it."""

from pathlib import Path

import pytest

from spacy_lcfrs import read_treebank
from spacy_lcfrs.cli import main

CASES = Path(__file__).parent / "cases"
CONVERTED = [
    *("01*.psd", "02*.psd", "03*.ptb", "04*.ptb", "05*.psd", "06*.psd", "07*.psd", "08*.mrg"),
    *("11*.gold", "12*.fid", "13*.gld", "14*.tbf", "16*.bracket", "17*.psd", "18*.mrg", "19*.xml"),
    *("21*trees", "22*.psd", "23*.psd", "24*.ptb", "25*.psd", "31*.tbf", "32*.ptb", "33*trees"),
    "34*.bracket",
]


def case(pattern):
    [path] = CASES.glob(f"*/{pattern}")
    return path


@pytest.mark.parametrize("pattern", CONVERTED)
def test_convert(pattern, capsys):
    right = case(pattern[:2] + "*.right.txt").read_text("utf-8").splitlines()
    assert main(["convert", str(case(pattern))]) == 0
    assert capsys.readouterr().out.splitlines() == [line for line in right if line[0] == "("]


@pytest.mark.parametrize(
    ("pattern", "lemmas", "morph"),
    [
        ("02*.psd", "köttur sofa lengi . hún lesa bók .", None),
        ("03*.ptb", "le four chauffer . le arc-en-ciel briller", "g=m|n=s"),
        ("04*.ptb", "kedi uyu", "NOUN+A3SG"),
        ("13*.gld", "köttur sofa .", None),
        ("14*.tbf", "el rana cantar .", None),
        ("22*.psd", "d Gans fressen frisch Gras None sie schlafen , als es regnen .", None),
        ("23*.psd", "None " * 6, "N^PL"),
    ],
)
def test_lemmas_and_morphology_are_kept(pattern, lemmas, morph):
    words = [word for tree in read_treebank(case(pattern)) for word in tree.words]
    assert [str(word.lemma) for word in words] == lemmas.split()
    assert words[0].morph == morph


def test_bare_punctuation_is_its_own_tag():
    [tree] = read_treebank(case("15*.ptb"))
    assert str(tree) == "(ROOT (STA+fcl (P+v-fin 0=Chove) (ADVL+adv 1=muito) (. 2=.)))"


def test_text_beside_the_trees_is_reported(caplog):
    assert len(list(read_treebank(case("21*trees")))) == 1
    assert "doc.txt: warning: left out" in caplog.text


def test_functions_after_a_colon_are_kept():
    first, _ = read_treebank(case("24*.ptb"))
    functions = [None, None, "SB", "NK", "NK", "HD", "MO", "AC", "NK", None]
    assert [node.function for node in first.nodes()] == functions


@pytest.mark.parametrize("pattern", [name for name in CONVERTED if not name.endswith("trees")])
def test_no_false_warning(pattern, caplog):
    assert list(read_treebank(case(pattern))) and not caplog.messages


def test_other_xml_is_named_by_its_root(caplog):
    assert len(list(read_treebank(case("33*trees")))) == 1
    assert "align.xml: warning: left out: this is XML with the root element <links>" in caplog.text
    with pytest.raises(ValueError, match="align.xml: this is XML with the root element <links>"):
        list(read_treebank(case("33*trees") / "align.xml"))
