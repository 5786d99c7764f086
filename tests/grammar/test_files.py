import json

import pytest

from spacy_lcfrs import write_treebank
from spacy_lcfrs.cli import main
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.grammar import read_grammar

from ..trees import hearing


@pytest.fixture
def folder(tmp_path):
    write_treebank([hearing()] * 2, tmp_path / "train.discbracket")
    (tmp_path / "dev").write_text("(ROOT (S (NP (D 0=a) (N 1=b)) (ADJP (A 2=c) (A 3=d))))\n")
    paths = [str(tmp_path / name) for name in ("train.discbracket", "dev", "grammar")]
    assert main(["extract", paths[0], "--dev", paths[1], "-o", paths[2]]) == 0
    return tmp_path / "grammar"


def test_extract_counts_supertags_and_their_coverage(folder):
    summary = json.loads((folder / "grammar.json").read_text())
    assert (summary["words"], summary["supertags"], summary["dev_coverage"]) == (16, 7, 0.5)
    assert (folder / "supertags.tsv").read_text().startswith("4\tNP/1 -> (_) [NP]\n")
    grammar = read_grammar(folder)
    assert (grammar.guide, grammar.h, grammar.v, len(grammar.supertags)) == ("strict", 0, 1, 7)


def test_a_grammar_saved_on_windows_reads_the_same(folder):
    clean = read_grammar(folder)
    for path in folder.iterdir():
        path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n") + b"\r\n")
    assert read_grammar(folder) == clean


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("grammar.json", lambda text: text[:20], "grammar.json: the file is cut short"),
        ("grammar.json", lambda text: text.replace('n": 1', 'n": 2'), "format version is 2"),
        ("supertags.tsv", lambda text: text[:30], "supertags.tsv:2: expected a count"),
        ("supertags.tsv", lambda text: text.split("\n", 1)[1], "6 supertags, where"),
    ],
)
def test_a_damaged_grammar_is_named(folder, name, change, message):
    (folder / name).write_text(change((folder / name).read_text()))
    with pytest.raises(InputError, match=message):
        read_grammar(folder)


def test_a_treebank_without_trees_writes_nothing(tmp_path, capsys):
    (tmp_path / "empty").write_text("")
    assert main(["extract", str(tmp_path / "empty"), "-o", str(tmp_path / "out")]) == 1
    assert "empty" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
