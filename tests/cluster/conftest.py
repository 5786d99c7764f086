import os
from unittest import mock

import pytest

from spacy_lcfrs.cli import main
from tests.cluster.corpora import paragraphs


@pytest.fixture(scope="package")
def client():
    """The cluster that the command starts itself, kept for all tests: a start takes seconds."""
    pytest.importorskip("distributed")
    from spacy_lcfrs.cluster.dispatch import connect

    # Dask sets variables for its workers in this process.
    with mock.patch.dict(os.environ), connect(None, 2) as client:
        yield client


@pytest.fixture
def story(tmp_path):
    path = tmp_path / "story.txt"
    path.write_text(paragraphs(20), encoding="utf-8")
    return path


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def run(client, trained, out, capsys):
    """Run `parse-corpus` on that cluster, and return its status and its messages."""

    def run(*arguments):
        fixed = ["-o", out, "--model", trained, "--scheduler", client.scheduler.address]
        capsys.readouterr()
        status = main(["parse-corpus", *map(str, [*fixed, "--shard-size", 500, *arguments])])
        return status, capsys.readouterr().err

    return run


@pytest.fixture
def parse(trained, tmp_path):
    """The bytes that `parse` writes."""

    def parse(*arguments):
        path = tmp_path / ".parsed"
        assert main(["parse", *map(str, ["--model", trained, "-o", path, *arguments])]) == 0
        return path.read_bytes()

    return parse
