import subprocess
from pathlib import Path

import pytest

from spacy_lcfrs import read_treebank
from tests.workflow.standins import LAYOUTS, write_files


def publish(folder, corpus):
    """A repository whose default branch has lost the corpus. Returns the commit that has it."""

    def git(*arguments):
        identity = [
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.org",
            "-c",
            "commit.gpgsign=false",
        ]
        return subprocess.check_output(
            ["git", *identity, *arguments], cwd=folder, text=True
        ).strip()

    write_files(folder, {**LAYOUTS[corpus][0], "large/file": "not needed"})
    git("init", "--quiet")
    git("config", "uploadpack.allowFilter", "true")
    git("add", ".")
    git("commit", "--quiet", "-m", "Add the corpus")
    git("branch", "corpus")
    git("rm", "-r", "--quiet", ".")
    git("commit", "--quiet", "--amend", "--allow-empty", "-m", "Start anew")
    return git("rev-parse", "corpus")


@pytest.mark.parametrize("corpus", ["alpino", "masc", "craft", "pcc"])
def test_download_then_convert(project, tmp_path, corpus):
    origin = tmp_path / "the origin"
    project.run(
        "download",
        corpus=corpus,
        url=origin.as_uri().replace("%20", " "),
        commit=publish(origin, corpus),
    )
    assert not Path(f"assets/{corpus}/large").exists()
    assert not Path(f"assets/{corpus}/.git").exists()
    project.run("convert", corpus=corpus)
    for split, words in LAYOUTS[corpus][1].items():
        trees = read_treebank(f"corpus/{corpus}/{split}.spacy")
        assert [tree.words[0].text for tree in trees] == words


def test_a_second_download_needs_no_network(project, tmp_path):
    commit = publish(tmp_path / "origin", "pcc")
    project.run("download", corpus="pcc", url="../origin", commit=commit)
    before = project.read("assets")
    assert project.run("download", corpus="pcc", url="../gone", commit=commit) == ["download"]
    assert project.read("assets") == before


def test_the_commit_is_pinned_whatever_the_url(project, tmp_path, capsys):
    publish(tmp_path / "origin", "pcc")
    project.fail("download", corpus="pcc", url="../origin")
    assert "could not get the commit 8fdbe67" in capsys.readouterr().err
    assert [path.name for path in Path("assets").iterdir()] == ["demo"]


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"corpus": "negra"}, "negra cannot be downloaded"),
        ({"corpus": "pcc", "source": "assets/demo"}, "assets/demo: this is in the way"),
        ({"corpus": "alpino"}, "has no folder Treebank/cdb"),
    ],
)
def test_a_refused_download_changes_nothing(project, tmp_path, capsys, variables, message):
    before = project.read("assets")
    project.fail(
        "download", url="../origin", commit=publish(tmp_path / "origin", "pcc"), **variables
    )
    assert message in capsys.readouterr().err
    assert project.read("assets") == before
