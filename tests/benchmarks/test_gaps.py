import re

import pytest

from benchmarks.gaps import LISTS, is_right, main, read_list
from benchmarks.subject import load


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("[What] did the committee [decide] ?", True),
        ("[What] did [the committee] decide ?", False),
        ("What did the committee decide ?", False),
        ("The committee met .", True),
        ("[The committee] met .", False),
    ],
)
def test_only_the_marked_gap_is_right(sentence, expected):
    assert is_right(load("en"), sentence) is expected


def test_the_language_chooses_the_model(tmp_path, capsys):
    path = tmp_path / "list.tsv"
    lines = ["cluster\tIk denk dat hij [een huis] wil [kopen] .", "", "none\tHij koopt een huis ."]
    path.write_text("\r\n".join(lines), encoding="utf-8-sig")
    main([str(path), "--lang", "nl"])
    rows = ["| cluster | 1 of 1 |", "| none | 1 of 1 |", "| all with a gap | 1 of 1 |"]
    assert capsys.readouterr().out.splitlines()[2:] == rows


def test_a_line_without_a_kind_is_refused(tmp_path, capsys):
    (tmp_path / "list.tsv").write_text("none\tIt rains .\nIt pours .\n")
    with pytest.raises(SystemExit):
        main([str(tmp_path / "list.tsv")])
    assert "list.tsv:2: a line needs a kind" in capsys.readouterr().err


@pytest.mark.parametrize("lang", ["en", "de", "nl"])
def test_each_list_has_twenty_sentences_a_kind_and_marks_a_gap_in_each(lang):
    for kind, sentences in read_list(LISTS / f"{lang}.tsv").items():
        assert len(set(sentences)) == len(sentences) >= 20
        for sentence in sentences:
            assert bool(re.search(r"\] [^[]*\w[^[]* \[.*\]", sentence)) == (kind != "none")
