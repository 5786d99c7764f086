from spacy_lcfrs import cli, evaluate
from tests.dependencies import HEARING
from tests.treebank.files import read
from tests.trees import hearing

KEYS = ("uas", "las", "crossing_uas", "crossing_las")


def scores(folder, *changes):
    text = HEARING
    for old, new in changes:
        text = text.replace(old, new)
    found = evaluate(read(folder, HEARING), read(folder, text))
    return [found[key] for key in KEYS]


def test_subtypes_do_not_count_and_punctuation_does(tmp_path):
    assert scores(tmp_path, ("nsubj:pass", "nsubj"), ("nmod", "nmod:of")) == [1, 1, 1, 1]
    assert scores(tmp_path, ("4\tpunct", "8\tpunct")) == [8 / 9, 8 / 9, 1, 1]


def test_crossing_arcs_are_those_of_the_gold_tree(tmp_path):
    assert scores(tmp_path, ("2\tnmod", "4\tnmod")) == [8 / 9, 8 / 9, 0, 0]
    assert scores(tmp_path, ("2\tnmod", "2\tobl")) == [1, 8 / 9, 1, 0]


def test_phrase_trees_have_no_attachment_scores(tmp_path):
    mixed = [*read(tmp_path, HEARING), hearing()]
    assert not set(KEYS) & {*evaluate(hearing(), hearing()), *evaluate(mixed, mixed)}


def test_the_command_has_a_table_of_arcs(tmp_path, capsys):
    (tmp_path / "gold").write_text(HEARING)
    (tmp_path / "found").write_text(HEARING.replace("2\tnmod", "2\tobl"))
    assert not cli.main(["evaluate", str(tmp_path / "gold"), str(tmp_path / "found")])
    rows = [line.split() for line in capsys.readouterr().out.split("\n")]
    assert ["Arcs", "9", "100.00", "88.89"] in rows
    assert ["Crossing", "1", "100.00", "0.00"] in rows
