"""No reader takes an unfinished folder for a whole one."""

import os
import shutil

import pytest

from spacy_lcfrs import read_treebank
from spacy_lcfrs.cli import main
from spacy_lcfrs.cluster.job import Counts, Result, Settings
from spacy_lcfrs.treebank.records import Reader
from tests.cluster.corpora import paragraphs, shards

pytest.importorskip("distributed")
from spacy_lcfrs.cluster import run, worker
from spacy_lcfrs.cluster.inputs import find_inputs

TREE = b'{"words":[{"text":"a","tag":"N","parent":0}],"phrases":[{"label":"ROOT"}]}\n'


@pytest.fixture
def parse_until(tmp_path, out, monkeypatch):
    """Parse ten paragraphs into ten shards, without a cluster, and be killed before one."""
    (story := tmp_path / "story.txt").write_text(paragraphs(10), encoding="utf-8")
    monkeypatch.setattr(run, "connect", lambda *_: open(os.devnull))  # noqa: SIM115

    def parse_until(stop):
        def parse_shards(client, shards, *_):
            for shard in shards:
                if shard.number == stop:
                    raise KeyboardInterrupt
                yield shard.number, shard.weight, Result(TREE, Counts(1, 1), [], [])

        monkeypatch.setattr(run, "parse_shards", parse_shards)
        main(["parse-corpus", str(story), "-o", str(out), "--to", "jsonl", "--shard-size", "50"])

    return parse_until


READERS = {
    "search": lambda out: main(["search", "N", str(out), "--count", "-o", f"{out}.txt"]),
    "convert": lambda out: main(["convert", *map(str, shards(out))]),
    "draw": lambda out: main(["draw", str(out)]),
    "evaluate": lambda out: main(["evaluate", str(out), f"{out}.jsonl"]),
    "parse": lambda out: list(Reader("jsonl").read([str(out)])),
    "parse-corpus": lambda out: find_inputs([str(out)], out.with_name("new")),
    "zip": lambda out: list(read_treebank(shutil.make_archive(out, "zip", out))),
    "tar": lambda out: list(read_treebank(shutil.make_archive(out, "gztar", out.parent, "out"))),
}


@pytest.mark.parametrize("read", READERS.values(), ids=READERS)
def test_every_reader_counts_the_missing_shards(parse_until, out, caplog, read):
    out.with_suffix(".jsonl").write_bytes(TREE * 3)
    out.with_suffix(".txt").touch()
    parse_until(4)
    read(out)
    assert caplog.text.count(": 7 of 10 shards are missing") == 1
    caplog.clear()
    parse_until(None)
    read(out)
    assert "are missing" not in caplog.text


def test_a_shard_that_is_lost_or_cut_short_is_missing(parse_until, out, caplog):
    parse_until(None)
    shards(out)[-1].unlink()
    shards(out)[0].write_bytes(b"")
    assert len(list(read_treebank(out))) == 8 and ": 2 of 10 shards are missing" in caplog.text


def test_a_run_that_is_killed_before_its_first_shard(parse_until, out, caplog):
    parse_until(1)
    assert not list(read_treebank(out)) and ": 10 of 10 shards are missing" in caplog.text


def test_a_large_input_has_an_estimate(parse_until, out, caplog, monkeypatch):
    monkeypatch.setattr("spacy_lcfrs.cluster.shards._COUNTED", 100)
    parse_until(4)
    assert len(list(read_treebank(out))) == 3 and ": about " in caplog.text
    caplog.clear()
    parse_until(None)
    assert len(list(read_treebank(out))) == 10 and not caplog.messages


def test_the_estimate_is_close(tmp_path, monkeypatch):
    from spacy_lcfrs.cluster.shards import count_shards

    (tmp_path / "a.txt").write_text(paragraphs(20_000), encoding="utf-8")
    files = find_inputs([str(tmp_path / "a.txt")], tmp_path / "out")
    settings = Settings("text", "jsonl", None, False, "text", "id", 20_000)
    exact, is_estimate = count_shards(files, settings)
    monkeypatch.setattr("spacy_lcfrs.cluster.shards._COUNTED", 1_000_000)
    assert not is_estimate and count_shards(files, settings) == (pytest.approx(exact, 0.1), True)


def test_a_folder_without_a_total_shows_its_holes(parse_until, out, caplog):
    parse_until(None)
    (out / ".parse-corpus" / "total.json").unlink()
    assert len(list(read_treebank(out))) == 10 and not caplog.messages
    shards(out)[4].unlink()
    assert len(list(read_treebank(out))) == 9 and "at least 1 of 10 or more" in caplog.text


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_child_does_not_inherit_a_busy_worker():
    with worker._busy:
        if not (child := os.fork()):
            os._exit(worker._busy.locked())
    assert os.waitpid(child, 0)[1] == 0
