import errno
import gzip
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from spacy_lcfrs import read_treebank, write_treebank
from spacy_lcfrs.cli import main

TREE = "(ROOT (S (NP-SBJ (NN Rain)) (VP (VBZ falls) (RB softly) (RB now))))\n"
COMMANDS = [
    "parse {}",
    "parse --from ptb other.ptb {}",
    "draw {}",
    "draw other.ptb --gold {}",
    "evaluate {} other.ptb",
    "evaluate other.ptb {}",
    "search NP {}",
]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("trees", "links"):
        Path(folder).mkdir()
    for name in ("trees/a.ptb", "other.ptb"):
        Path(name).write_text(TREE)
    os.link("trees/a.ptb", "hard.ptb")
    os.symlink("trees/a.ptb", "soft.ptb")
    os.symlink("../trees/a.ptb", "links/b.ptb")


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    ("source", "output"),
    [
        ("trees/a.ptb", "trees/../trees/a.ptb"),
        ("trees/a.ptb", "soft.ptb"),
        ("soft.ptb", "trees/a.ptb"),
        ("trees/a.ptb", "hard.ptb"),
        ("trees", "soft.ptb"),
        ("links", "trees/a.ptb"),
        ("-", "trees/a.ptb"),
    ],
)
def test_no_input_is_overwritten(command, source, output, capsys, monkeypatch):
    with open("trees/a.ptb") as stdin, pytest.raises(SystemExit, match="2"):
        monkeypatch.setattr(sys, "stdin", stdin)
        main([*command.format(source).split(), "-o", output])
    assert "is an input" in capsys.readouterr().err
    assert Path(output).read_text() == TREE


def test_nor_is_it_appended_to(monkeypatch):
    with open("other.ptb", "a") as stdout, pytest.raises(SystemExit, match="2"):
        monkeypatch.setattr(sys, "stdout", stdout)
        main(["convert", "other.ptb"])
    assert Path("other.ptb").read_text() == TREE


def test_a_result_beside_the_trees_can_be_written_again():
    for _ in range(2):
        assert main(["search", "NP", "trees", "--count", "-o", "trees/count.txt"]) == 0
    assert Path("trees/count.txt").read_text() == "1\n"


@pytest.mark.parametrize("name", ["a.ptb", "a.ptb.gz"])
def test_a_conversion_that_loses_nothing_may_replace_its_input(name):
    indented = TREE.replace("ROOT", "TOP").replace(" (", "\n  (").encode()
    Path(name).write_bytes(gzip.compress(indented) if name.endswith("gz") else indented)
    [tree] = read_treebank(name)
    assert main(["convert", name, "--functions", "--binarize", "left", "-o", name]) == 0
    assert list(read_treebank(name)) == [tree.binarize("left")] != [tree]
    assert main(["convert", name, "--functions", "--unbinarize", "-o", name]) == 0
    assert list(read_treebank(name)) == [tree]


@pytest.mark.parametrize(
    ("text", "options", "lost"),
    [
        (TREE, [], "'SBJ'"),
        ("# Copyright\n" + TREE, ["--functions"], "'Copyright'"),
        ("(S (NP (-NONE- *)) (VB Go))", ["--functions"], "'NP', 'NONE'"),
        ("(S (NP a b c) d)\n" + TREE, ["--functions", "--skip-errors"], "'S', 'NP', 'a'"),
    ],
)
def test_one_that_loses_something_may_not(text, options, lost, capsys):
    Path("trees/a.ptb").write_text(text)
    assert main(["convert", "trees/a.ptb", *options, "-o", "soft.ptb"]) == 1
    assert f"would lose text such as {lost}" in capsys.readouterr().err
    assert Path("trees/a.ptb").read_text() == text


def test_an_archive_is_not_converted_onto_itself(capsys):
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.write("other.ptb")
    assert main(["convert", "a.zip", "--functions", "--to", "ptb", "-o", "a.zip"]) == 1
    assert "may lose" in capsys.readouterr().err and zipfile.is_zipfile("a.zip")


needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no /dev/full")


@needs_full_device
@pytest.mark.parametrize("command", ["convert", "draw", "search NP", "evaluate other.ptb"])
def test_a_full_disk_names_the_file(command, capsys):
    assert main([*command.split(), "other.ptb", "-o", "/dev/full"]) == 1
    assert capsys.readouterr().err.endswith("error: /dev/full: No space left on device\n")


@needs_full_device
def test_a_full_disk_behind_standard_output():
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "spacy_lcfrs", "convert", "other.ptb"]
        process = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert process.returncode == 1
    assert process.stderr == "spacy-lcfrs: error: standard output: No space left on device\n"


def test_a_file_that_fills_the_disk_is_named_and_unchanged():
    def trees():
        yield from read_treebank("other.ptb")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with pytest.raises(OSError) as error:
        write_treebank(trees(), "trees/a.ptb")
    assert error.value.filename == "trees/a.ptb"
    assert os.listdir("trees") == ["a.ptb"] and Path("trees/a.ptb").read_text() == TREE
