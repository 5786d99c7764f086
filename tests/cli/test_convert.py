import gzip
import subprocess
import sys

import pytest

from spacy_lcfrs import read_treebank
from spacy_lcfrs.cli import main
from tests.treebank.files import FILES, TREES

COMMA = "(ROOT (NP-SB (N 0=a) (N 2=b)) (, 1=,))\n"
ATTACHED = "(ROOT (NP (N 0=a) (, 1=,) (N 2=b)))"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "comma").write_text(COMMA)
    (tmp_path / "good").write_bytes(FILES["export"].encode())
    (tmp_path / "bad").write_text("(S (N a))\n(S (NP-SBJ -NONE- *-1))\n(S (N b))\n")
    (tmp_path / "empty").write_text("\n")
    (tmp_path / "out").write_text("before")
    return tmp_path


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ([], COMMA.replace("-SB", "")),
        (["--functions"], COMMA),
        (["--punct", "attach"], ATTACHED + "\n"),
        (["--punct", "attach", "--to", "ptb"], "(ROOT (NP (N a) (, ,) (N b)))\n"),
        (["--from", "ptb"], "(ROOT (NP (N 0=0=a) (N 1=2=b)) (, 2=1=,))\n"),
    ],
)
def test_options(capsys, options, expected):
    assert main(["convert", "comma", *options]) == 0
    assert capsys.readouterr().out == expected


def test_spacy_output_has_its_punctuation_attached():
    assert main(["convert", "comma", "good", "-o", "new/out.spacy"]) == 0
    assert [str(tree) for tree in read_treebank("new/out.spacy")] == [ATTACHED, *TREES]


@pytest.mark.parametrize(
    ("name", "message"),
    [("bad", "bad:2: a bracket must"), ("empty", "empty: found no trees"), ("no", "no: there is")],
)
def test_bad_input_leaves_the_output_untouched(folder, capsys, name, message):
    before = sorted(folder.iterdir())
    assert main(["convert", name, "-o", "out"]) == 1
    assert message in capsys.readouterr().err
    assert ((folder / "out").read_text(), sorted(folder.iterdir())) == ("before", before)


def test_skipped_sentences_are_listed(capsys):
    assert main(["convert", "bad", "--skip-errors"]) == 0
    out, err = capsys.readouterr()
    assert out == "(ROOT (S (N 0=a)))\n(ROOT (S (N 0=b)))\n"
    assert err.startswith("skipped bad:2: ") and err.endswith("skipped 1 in all\n")


@pytest.mark.parametrize(
    "arguments",
    [["good", "--to", "alpino"], ["good", "--encoding", "x"], ["-", "-"], [".", "-o", "good"]],
)
def test_bad_usage(arguments):
    with pytest.raises(SystemExit, match="2"):
        main(["convert", *arguments])


def test_standard_input_without_spacy_in_an_ascii_locale(request):
    process = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "spacy_lcfrs", "convert", "-"],
        input=gzip.compress(FILES["tigerxml"].encode()),
        env={"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
        cwd=request.config.rootpath,
        capture_output=True,
        check=True,
    )
    assert process.stdout.decode() == FILES["discbracket"]
    log = process.stderr.decode()
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "spacy_lcfrs.tree" in imported and not imported & {"spacy", "torch", "numpy"}
    assert "warning: left out what discbracket cannot hold: sentence ids" in log


def test_binarize_and_its_inverse(tmp_path, capsys):
    flat, binary = tmp_path / "flat", tmp_path / "binary"
    flat.write_text("(ROOT (NP (DT 0=a) (JJ 1=b) (NN 2=c)))\n")
    assert main(["convert", str(flat), "--binarize", "left", "-o", str(binary)]) == 0
    assert binary.read_text() == "(ROOT (NP (NP|<> (DT 0=a) (JJ 1=b)) (NN 2=c)))\n"
    assert main(["convert", str(binary), "--unbinarize"]) == 0
    assert capsys.readouterr().out == flat.read_text()
