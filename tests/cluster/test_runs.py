"""Whole runs of `parse-corpus`, on a real scheduler and two worker processes."""

import bz2
import csv
import gzip
import json
import lzma
import re
import shutil
import sys

import pytest

from spacy_lcfrs import read_treebank, write_treebank
from spacy_lcfrs.cli import main
from spacy_lcfrs.cluster.job import Model, Settings
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.files.passages import MAX_PASSAGE, MAX_RUN
from tests.cluster.corpora import joined, paragraphs, sentences, shards
from tests.trees import hearing


def rejects(out):
    with (out / "rejects.tsv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_the_trees_are_those_of_parse(run, parse, out, tmp_path):
    folder = tmp_path / "in [1]"
    (folder / "b").mkdir(parents=True)
    (folder / "a.txt").write_bytes(paragraphs(20).rstrip(".\n").encode())
    (folder / "b" / "c.txt.gz").write_bytes(gzip.compress(paragraphs(20, 100).encode("utf-16")))
    (folder / "b" / "d.bz2").write_bytes(bz2.compress(paragraphs(1, 200).encode("utf-8-sig")))
    (folder / "b.xz").write_bytes(lzma.compress(paragraphs(9, 300).replace("\n", "\r\n").encode()))
    (folder / "empty.txt").touch()
    (folder / ".DS_Store").write_bytes(b"\0\1")
    status, messages = run(folder)
    assert status == 0 and joined(out) == parse(folder)
    assert [path.name for path in sorted(out.iterdir())] == [
        ".parse-corpus",
        *(f"{n:08}.discbracket" for n in range(1, len(shards(out)) + 1)),
    ]
    assert len(shards(out)) > 10
    tokens = sum(len(tree.words) for tree in read_treebank(out))
    assert re.search(rf"150 sentences, {tokens:,} tokens, \d+ fallbacks, 0 rejects", messages)
    assert re.search(r"\d+% .* left", messages) and "tokens/s" in messages


def test_a_file_without_blank_lines_is_cut_too(run, parse, out, tmp_path):
    path = tmp_path / "lines.txt"
    path.write_text("\n".join(sentences(MAX_PASSAGE // 38)), encoding="utf-8")
    assert run(path)[0] == 0
    assert len(shards(out)) == 2 and joined(out) == parse(path)
    assert joined(out).count(b"\n") == MAX_PASSAGE // 38


def test_tokens_from_a_url(run, parse, out, tmp_path):
    import fsspec

    data = "\n\n".join(sentences(40)).encode()
    (tmp_path / "a.tok").write_bytes(data)
    fsspec.filesystem("memory").pipe("/corpus/a.tok.gz", gzip.compress(data))
    assert run("memory://corpus/*.gz", "--from", "tokens", "--functions")[0] == 0
    assert joined(out) == parse(tmp_path / "a.tok", "--from", "tokens", "--functions")


@pytest.mark.parametrize("to", ["discbracket", "ptb", "export", "tigerxml", "jsonl", "spacy"])
def test_ids_are_kept_in_every_format(run, parse, out, tmp_path, to):
    ids = ["doc/é 1", 7, None, "<b>&"]
    texts = [paragraphs(5), "", "Title\n\nIt\u2028rains", paragraphs(2, 50)]
    lines = [
        json.dumps({"key": key, "body": text}, ensure_ascii=False)
        for key, text in zip(ids, texts, strict=True)
    ]
    (tmp_path / "a.jsonl").write_text("\n".join(lines), encoding="utf-8")
    (tmp_path / "a.txt").write_text("\n\n".join(texts), encoding="utf-8")
    fields = ["--id-field", "key", "--text-field", "body"]
    assert run(tmp_path / "a.jsonl", "--from", "jsonl", "--to", to, *fields)[0] == 0
    assert [path.suffix for path in shards(out)] == [f".{to}"] * 2

    (tmp_path / "expected").write_bytes(parse(tmp_path / "a.txt", "--to", to))
    trees = list(read_treebank(out, to))
    assert trees == list(read_treebank(tmp_path / "expected", to))
    counts = {"doc/é 1": 15, "a.jsonl:3": 2, "<b>&": 6}
    expected = [f"{key}-{n + 1}" for key, count in counts.items() for n in range(count)]
    if to not in ("discbracket", "ptb"):
        assert [tree.id for tree in trees] == expected
    receipts = [json.loads(path.read_bytes()) for path in sorted(out.glob(".parse-corpus/0*"))]
    origins = [origin for receipt in receipts for origin in receipt["origins"]]
    assert [(origin["id"], origin["sentences"]) for origin in origins] == list(counts.items())
    assert [origin["line"] for origin in origins] == [1, 3, 4]


@pytest.mark.parametrize("kind", ["text", "lines", "jsonl"])
def test_offsets_and_scores_are_those_of_parse(run, parse, out, tmp_path, kind):
    (folder := tmp_path / "in").mkdir()
    for name, start in (("a", 0), ("b", 50)):
        text = paragraphs(6, start).replace("\n", " \r\n")
        if kind == "jsonl":
            write_treebank([hearing()], folder / name, "jsonl")
            text = (folder / name).read_text() + json.dumps({"text": text})
        (folder / name).write_bytes(text.encode("utf-16"))
    options = ["--from", kind, "--to", "jsonl"]
    assert run(folder, *options)[0] == 0
    assert len(shards(out)) > 1 and joined(out) == parse(folder, *options)
    assert b'"start_char"' in joined(out) and b'"score"' in joined(out)


def test_traces_are_a_setting(run, parse, out, story):
    assert run(story, "--to", "ptb", "--traces", "drop")[0] == 0
    assert (
        joined(out)
        == parse(story, "--to", "ptb", "--traces", "drop")
        != parse(story, "--to", "ptb")
    )
    assert "--traces was drop, and is now gaps" in run(story, "--to", "ptb")[1]


def test_an_upgrade_does_not_strand_a_run(tmp_path, caplog):
    from spacy_lcfrs.cluster.folder import open_folder

    settings = Settings("text", "jsonl", None, False, "text", "id", 1000)

    def claim(*model):
        with open_folder(tmp_path, "jsonl") as folder:
            folder.claim(Model(*model), settings, [])

    claim(None, "old weights", "spacy-lcfrs 0.1.0")
    (tmp_path / "00000001.jsonl").touch()
    claim(None, "new weights", "spacy-lcfrs 0.2.0", "en")
    assert "began with spacy-lcfrs 0.1.0 and its built-in model" in caplog.text
    for other in [
        (None, "Dutch", "spacy-lcfrs 0.2.0", "nl"),
        ("mine", "mine", "spacy-lcfrs 0.1.0"),
    ]:
        with pytest.raises(InputError, match="another model: the built-in one for en"):
            claim(*other)


def test_records_that_cannot_be_read(run, out, tmp_path):
    bad = {
        b'{"id": 1, "text": "Cut sh': "not JSON",
        b'["A list."]': "not a JSON object",
        b'{"body": "Elsewhere."}': "no field 'text'.*'body'",
        b'{"text": null}': "not a string",
        b'{"id": [1], "text": "Odd id."}': "neither a string nor a number",
        b'{"text": "Half \\ud83d a pair."}': "surrogate",
        b'{"text": "A stray \xff byte."}': "UTF-8|utf-8",
        b'{"a":' * 100_000: "nested too deeply",
        b'{"text": "%s"}' % (b"=" * (MAX_RUN + 1)): "limit",
    }
    good = [json.dumps({"id": n, "text": "Café."}, ensure_ascii=False) for n in range(10)]
    lines = [line for pair in zip(map(str.encode, good), [*bad, b""], strict=True) for line in pair]
    path = tmp_path / "a.jsonl"
    path.write_bytes(b"\n".join(lines))
    for _ in range(2):
        status, messages = run(path, "--from", "jsonl", "--to", "jsonl")
        assert status == 1 and "9 rejects" in messages and "rejects.tsv" in messages
        for n, (row, cause) in enumerate(zip(rejects(out), bad.values(), strict=True), 1):
            assert (row["file"], row["line"]) == (path.as_posix(), str(2 * n))
            assert re.search(cause, row["cause"])
        assert [tree.id for tree in read_treebank(shards(out))] == [f"{n}-1" for n in range(10)]


def test_a_file_that_is_cut_short_costs_no_other(run, parse, out, story, tmp_path):
    broken = tmp_path / "broken.gz"
    broken.write_bytes(gzip.compress(paragraphs(9, 900).encode())[:-30])
    assert run(broken, story)[0] == 1
    assert [row["file"] for row in rejects(out)] == [broken.as_posix()]
    assert joined(out).endswith(parse(story))


def test_a_second_run_does_only_what_is_missing(run, out, story, tmp_path, trained):
    assert run(story)[0] == 0
    whole, (first, second, *others) = joined(out), shards(out)
    first.unlink()
    second.write_bytes(second.read_bytes()[:-9])
    before = [path.stat() for path in others]
    # Where the input and the model lie is no change.
    (tmp_path / "moved").mkdir()
    moved = (
        shutil.copy(story, tmp_path / "moved"),
        "--model",
        shutil.copytree(trained, tmp_path / "m"),
    )
    for parsed in (2, 0):
        status, messages = run(*moved)
        assert status == 0 and "60 sentences" in messages and f"parsed {parsed} of" in messages
    assert [(p.stat().st_ino, p.stat().st_mtime_ns) for p in others] == [
        (stat.st_ino, stat.st_mtime_ns) for stat in before
    ]
    assert joined(out) == whole


def test_any_change_is_refused(run, out, story, tmp_path, trained):
    other = tmp_path / "other.txt"
    other.write_text("It rains.")
    assert run(story, other)[0] == 0
    shards(out)[1].unlink()
    whole = joined(out)

    def refusal(*arguments):
        status, messages = run(*arguments)
        assert status == 1 and joined(out) == whole
        return messages

    assert "--to was discbracket, and is now export" in refusal(story, other, "--to", "export")
    assert "--from was text" in refusal(story, other, "--from", "tokens")
    assert "--shard-size was 500" in refusal(story, other, "--shard-size", 501)
    assert "other.txt is gone" in refusal(story)
    assert "other.txt stands where" in refusal(other, story)
    (tmp_path / "third.txt").write_text("Yes.")
    assert "third.txt is new" in refusal(story, other, tmp_path / "third.txt")
    config = shutil.copytree(trained, tmp_path / "model") / "config.cfg"
    config.write_text(config.read_text().replace("n_best = 1", "n_best = 2"))
    assert "another model" in refusal(story, other, "--model", config.parent)
    other.write_text("It pours.")
    assert "other.txt has changed" in refusal(story, other)
    run_file = out / ".parse-corpus" / "run.json"
    run_file.write_text('{"format_version": 2}')
    assert "run.json: the format version is 2" in refusal(story, other)
    run_file.write_text("{")
    assert "run.json: the file is missing or damaged" in refusal(story, other)


def test_a_model_that_does_not_load_spoils_no_folder(run, story, tmp_path, trained):
    model = shutil.copytree(trained, tmp_path / "model")
    (model / "lcfrs_supertagger" / "model").write_bytes(b"")
    status, messages = run(story, "--model", model)
    assert status == 1 and "model: the file is cut short" in messages
    assert run(story)[0] == 0


def test_mistakes_in_the_names(run, out, story, tmp_path):
    (tmp_path / "void").mkdir()
    for arguments, cause in [
        ([tmp_path / "absent.txt"], "absent.txt: there is no such"),
        ([tmp_path / "*.absent"], "absent: there is no such"),
        ([tmp_path / "void"], "void: .*no files"),
        (["nothing://a"], "nothing://a: "),
        ([story, story], "story.txt: .*twice"),
        ([story, "--model", "absent"], "absent: this is no installed pipeline"),
        ([story, "--encoding", "klingon"], "klingon"),
        ([story, "--gpu-id", "99"], "--gpu-id 99 cannot be used"),
        ([story, "-o", story], "this is a file"),
        ([story, "-o", tmp_path], "holds other files"),
    ]:
        status, messages = run(*arguments)
        assert status == 1 and re.search(cause, messages), messages
    assert shards(out) == []


def test_the_output_may_lie_in_the_input(run, parse, out, story):
    for _ in range(2):
        status, messages = run(story.parent)
        assert status == 0 and "60 sentences" in messages
    assert joined(out) == parse(story)


@pytest.mark.parametrize(
    "arguments",
    [["-"], ["a", "-o", "s3://b"], ["a", "--workers", "0"], ["a", "--workers=2", "--scheduler=b"]],
)
def test_bad_usage(arguments):
    with pytest.raises(SystemExit, match="2"):
        main(["parse-corpus", "-o", "out", *arguments])


def test_without_dask_the_extra_is_named(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "dask", None)
    assert main(["parse-corpus", "a.txt", "-o", "out"]) == 1
    assert re.search('needs Dask: pip install .*"distributed', capsys.readouterr().err)
