import json
import subprocess
import sys

import pytest

from spacy_lcfrs.cli import main

GOLD = "(ROOT (S (VP (VB 0=Look) (RP 2=up)) (NP (PRP 1=it))) (. 3=.))\n(ROOT (S (UH 0=Yes)))\n"
PREDICTED = "(ROOT (S (VB 0=Look) (NP (PRP 1=it)) (IN 2=up) (. 3=.)))\n(ROOT (S (UH 0=Yes)))\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    (tmp_path / "gold").write_text(GOLD)
    (tmp_path / "predicted").write_text(PREDICTED)
    monkeypatch.chdir(tmp_path)


def test_the_tables(capsys):
    assert main(["evaluate", "gold", "predicted", "--cutoff", "3"]) == 0
    columns = "Gold Found Correct Precision Recall F1"
    assert [" ".join(line.split()) for line in capsys.readouterr().out.splitlines() if line] == [
        "All sentences: 2",
        columns,
        "Brackets 4 3 3 100.00 75.00 85.71",
        "With a gap 1 0 0 0.00 0.00 0.00",
        "Exact match 50.00, Tags 75.00",
        "Sentences of at most 3 words: 1",
        columns,
        "Brackets 1 1 1 100.00 100.00 100.00",
        "With a gap 0 0 0 0.00 0.00 0.00",
        "Exact match 100.00, Tags 100.00",
        f"Fan-out {columns}",
        "1 3 3 3 100.00 100.00 100.00",
        "2 1 0 0 0.00 0.00 0.00",
        f"Label {columns}",
        "S 2 2 2 100.00 100.00 100.00",
        "NP 1 1 1 100.00 100.00 100.00",
        "VP 1 0 0 0.00 0.00 0.00",
    ]


def test_a_cutoff_adds_a_table_and_changes_no_score(tmp_path, capsys):
    (tmp_path / "my.prm").write_text("CUTOFF_LEN 3\nDELETE_LABEL .\n")
    assert main(["evaluate", "gold", "predicted", "--params", "my.prm", "--json", "-o", "out"]) == 0
    assert json.loads((tmp_path / "out").read_text())["cons_r"] == 0.75
    with (tmp_path / "my.prm").open("a") as file:
        file.write("DELETE_LABEL_FOR_LENGTH .\n")
    assert main(["evaluate", "gold", "predicted", "--params", "my.prm"]) == 0
    assert "at most 3 words: 2\n" in capsys.readouterr().out


def test_other_words_exit_1_and_leave_the_output_alone(tmp_path, capsys):
    (tmp_path / "predicted").write_text(PREDICTED.replace("Yes", "No"))
    (tmp_path / "out").write_text("kept")
    assert main(["evaluate", "gold", "predicted", "-o", "out"]) == 1
    assert "predicted: sentence 2: word 1 is 'Yes' in the gold tree" in capsys.readouterr().err
    assert (tmp_path / "out").read_text() == "kept"


@pytest.mark.parametrize("params", ["absent.prm", ".", "gold"])
def test_an_unusable_parameter_file_is_named(params, capsys):
    assert main(["evaluate", "gold", "predicted", "--params", params]) == 1
    assert f"error: {params}:" in capsys.readouterr().err


@pytest.mark.parametrize("arguments", [["-", "-"], ["gold", "predicted", "--cutoff", "-1"]])
def test_bad_usage_exits_2(arguments):
    with pytest.raises(SystemExit, match="2"):
        main(["evaluate", *arguments])


def test_standard_input_is_scored_without_spacy_or_torch():
    command = [sys.executable, "-X", "importtime", "-m", "spacy_lcfrs", "evaluate", "gold", "-"]
    done = subprocess.run([*command, "--json"], input=PREDICTED, text=True, capture_output=True)
    assert json.loads(done.stdout)["cons_r"] == 0.75
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "spacy_lcfrs.evaluation" in imported
    assert not imported & {"spacy", "torch", "thinc"}
