import gzip
import io
import json
import re
import shutil
import subprocess
import sys

import pytest
import spacy
from spacy.tokens import DocBin

from spacy_lcfrs import about, read_treebank, write_treebank
from spacy_lcfrs.cli import main
from spacy_lcfrs.files.passages import MAX_RUN
from spacy_lcfrs.pipeline import streaming
from spacy_lcfrs.treebank.formats.discbracket import parse_tree
from tests.trees import hearing

PARAGRAPHS = ["A naïve title", "The well-known café closed. What did the committee decide?"]
TEXT = "\n\n".join(PARAGRAPHS) + "\n"


@pytest.fixture(scope="module")
def nlp(trained):
    return spacy.load(trained)


@pytest.fixture(scope="module")
def expected(nlp):
    return lines_of(nlp.pipe(PARAGRAPHS))


@pytest.fixture
def parse(trained, capsys, monkeypatch):
    def parse(*arguments, stdin=b"", status=0):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        assert main(["parse", "--model", str(trained), *map(str, arguments)]) == status
        captured = capsys.readouterr()
        return captured.err if status else captured.out

    return parse


def lines_of(docs):
    roots = [root for doc in docs for root in doc._.trees]
    return "".join(str(root) + "\tfallback" * root.is_fallback + "\n" for root in roots)


def records(output):
    return [json.loads(line) for line in output.splitlines()]


def slices(text, sentence):
    return [text[word["start_char"] : word["end_char"]] for word in sentence["words"]]


def words(output):
    return [[word.text for word in parse_tree(line).words] for line in output.splitlines()]


def test_files_as_people_save_them(parse, expected, tmp_path):
    wrapped = (
        " A naïve\ttitle \n \n\nThe well-\nknown café\nclosed.  What did\nthe committee decide?"
    )
    forms = [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252")),
        *(wrapped.replace("\n", ending).encode() for ending in ("\n", "\r\n", "\r")),
        gzip.compress(TEXT.encode()),
    ]
    for number, data in enumerate(forms):
        (tmp_path / f"{number}.txt").write_bytes(data)
    assert parse(tmp_path) == expected * len(forms)
    assert expected.count("\n") == 3


def test_standard_input(parse, expected):
    assert parse(stdin=TEXT.encode()) == expected
    assert parse("-", "--encoding", "cp850", "--threads", 2, stdin=TEXT.encode("cp850")) == expected
    assert parse(stdin=b" \n\n") == ""


def test_tokens_are_kept(parse):
    output = parse("--from", "tokens", stdin=b"It  can't\train . Go (now)\n\n?\n")
    assert words(output) == [["It", "can't", "rain", ".", "Go", "(now)"], ["?"]]


def test_a_line_is_one_sentence(parse):
    text = "It can't rain. Go!\r\n\r\nno stop\r\nand more"
    expected = [["It", "ca", "n't", "rain", ".", "Go", "!"], ["no", "stop"], ["and", "more"]]
    assert words(parse("--from", "lines", stdin=text.encode())) == expected
    found = records(parse("--from", "lines", "--to", "jsonl", stdin=text.encode()))
    assert [slices(text, sentence) for sentence in found] == expected


def test_jsonl_has_scores_and_for_raw_text_offsets(parse, nlp):
    text = "\r\n  " + TEXT.replace("\n", "\r\n").replace("café ", "café \t ")
    found = records(parse("--to", "jsonl", stdin=text.encode("utf-16")))
    roots = [root for doc in nlp.pipe(PARAGRAPHS) for root in doc._.trees]
    assert [slices(text, each) for each in found] == [[t.text for t in r.tokens] for r in roots]
    assert [each["score"] for each in found] == pytest.approx([root.score for root in roots])
    assert not any("file" in each for each in found)
    (found,) = records(parse("--from", "tokens", "--to", "jsonl", stdin=b"It rains"))
    assert "score" in found and "start_char" not in found["words"][0]


def test_several_files_are_named_and_converting_keeps_it_all(parse, tmp_path):
    (folder := tmp_path / "in").mkdir()
    for name in "ab":
        (folder / name).write_text(f"\n File {name} is here.")
    output = parse(folder, "--to", "jsonl")
    assert [each["file"] for each in records(output)] == [(folder / n).as_posix() for n in "ab"]
    steps = [tmp_path / name for name in ("1.spacy", "2.jsonl", "3.spacy", "4.jsonl")]
    parse(folder, "-o", steps[0])
    for source, target in zip(steps, steps[1:], strict=False):
        write_treebank(read_treebank(source), target)
    assert steps[-1].read_text() == output


def test_jsonl_takes_text_records_and_trees(parse, tmp_path):
    gold, text = hearing(), "Title\r\n\r\nIt  rains. So it does."
    gold.id = "17"
    write_treebank([gold], path := tmp_path / "a.jsonl")
    with path.open("a") as file:
        file.write(json.dumps({"key": "x", "body": text}) + '\n{"body": "Yes"}')
    options = ["--from", "jsonl", "--to", "jsonl", "--text-field", "body", "--id-field", "key"]
    found = records(parse(path, *options))
    assert [each["id"] for each in found] == ["17", "x-1", "x-2", "x-3", "a.jsonl:3-1"]
    assert [word["text"] for word in found[0]["words"]] == [word.text for word in gold.words]
    assert slices(text, found[2]) == ["It", "rains", "."]
    message = parse(path, "--from", "jsonl", status=1)
    assert "a.jsonl:2: the record has no field 'text'" in message and "'key', 'body'" in message


def test_fallbacks_are_counted_once_and_marked(parse, caplog):
    # A sentence that is parsed in pieces is always one.
    text = b"It rains .\n" + b"so " * 1100
    found = records(parse("--from", "tokens", "--to", "jsonl", stdin=text))
    assert [each.get("is_fallback") for each in found] == [None, True]
    assert len(caplog.messages) == 1 and "fallbacks: 1 of 2 sentences" in caplog.text
    caplog.clear()
    parse("--from", "tokens", stdin=b"It rains .")
    assert not caplog.messages


def test_traces_can_be_dropped(parse):
    gold = b"(SBARQ (WP What) (SQ (VBD did) (NP (PRP she)) (VP (VB say) (-NONE- *T*))) (. ?))"
    options = ["--from", "ptb", "--to", "ptb"]
    full, plain = (parse(*options, "--traces", kind, stdin=gold) for kind in ("gaps", "drop"))
    leaves = [re.findall(r"\(([^\s()]+) ([^\s()]+)\)", text) for text in (full, plain)]
    assert [word for _, word in leaves[1]] == ["What", "did", "she", "say", "?"]
    assert [leaf for leaf in leaves[0] if leaf[0] != "-NONE-"] == leaves[1] != leaves[0]


def test_languages_are_the_folders_of_the_package(parse, monkeypatch, tmp_path, capsys):
    shutil.copytree(about.builtin_folder("en"), tmp_path / "data" / "nl")
    monkeypatch.setattr(about, "DATA", tmp_path / "data")
    monkeypatch.setattr("spacy_lcfrs.pipeline.builtin.DATA", about.DATA, raising=False)
    (path := tmp_path / "a.txt").write_text("Hij can't")
    assert main(["parse", str(path), "--lang", "nl"]) == 0
    # The English tokenizer would split the second word.
    assert words(capsys.readouterr().out) == [["Hij", "can't"]]
    assert main(["parse", str(path), "--lang", "fr"]) == 1
    assert "no built-in model for --lang fr, only for nl" in capsys.readouterr().err
    assert "is for 'en', but --lang is 'nl'" in parse("--lang", "nl", status=1)


def test_the_gpu_is_chosen_before_the_model_is_loaded(parse, expected, monkeypatch):
    assert "--gpu-id 99 cannot be used" in parse("--gpu-id", 99, status=1)
    calls, load = [], streaming.load_quickly
    monkeypatch.setattr(spacy, "require_gpu", calls.append)
    monkeypatch.setattr(
        streaming, "load_quickly", lambda *args: calls.append("load") or load(*args)
    )
    assert parse("--gpu-id", 1, stdin=TEXT.encode()) == expected
    parse("--gpu-id", -1)
    assert calls == [1, "load", "load"]


def test_the_built_in_model_needs_no_transformer():
    command = [sys.executable, "-X", "importtime", "-m", "spacy_lcfrs", "parse"]
    done = subprocess.run(command, input="It rains.", capture_output=True, text=True, check=True)
    assert "1=rains" in done.stdout and "spacy.language" in done.stderr
    assert "transformers" not in done.stderr


def test_a_treebank_gives_its_tokens_and_ids_only(parse, tmp_path):
    gold = hearing()
    gold.id = "17"
    for word in gold.words:
        word.tag = "GOLD"
    write_treebank([gold], tmp_path / "gold.export")
    parse(tmp_path / "gold.export", "--from", "export", "-o", tmp_path / "out.export")
    (tree,) = read_treebank(tmp_path / "out.export")
    assert (tree.id, [word.text for word in tree.words]) == ("17", [w.text for w in gold.words])
    assert "GOLD" not in {word.tag for word in tree.words}


def test_spacy_output_holds_the_docs(parse, nlp, expected, tmp_path):
    parse("-o", tmp_path / "out.spacy", stdin=TEXT.encode())
    docs = list(DocBin(store_user_data=True).from_disk(tmp_path / "out.spacy").get_docs(nlp.vocab))
    assert [doc.text for doc in docs] == PARAGRAPHS
    assert lines_of(docs) == expected
    assert docs[0]._.trees[0].score is not None


def test_bad_input_leaves_no_output(parse, tmp_path):
    (tmp_path / "a.txt").write_text("Fine.\n\n" + "=" * (MAX_RUN + 1))
    message = parse(tmp_path / "a.txt", "-o", tmp_path / "out", status=1)
    assert "a.txt:3: more than the limit of 10,000" in message
    assert "absent.txt" in parse(tmp_path / "absent.txt", "-o", tmp_path / "out", status=1)
    assert [path.name for path in tmp_path.iterdir()] == ["a.txt"]


def test_a_model_that_cannot_parse(parse, tmp_path):
    spacy.blank("en").to_disk(tmp_path)
    assert "has no lcfrs_parser" in parse("--model", tmp_path, status=1)
    assert "absent: there is no such folder" in parse("--model", "absent", status=1)


# With two threads, one more batch is scored ahead.
@pytest.mark.parametrize("threads", [2, 1])
def test_input_is_a_stream_and_the_vocabulary_stays_bounded(trained, monkeypatch, threads):
    monkeypatch.setattr("spacy_lcfrs.doc.batches.BATCH_WORDS", 100)
    nlp, read = streaming.load_model(trained, threads), []
    texts = [f"The cat{n} saw {n} dogs." for n in range(200)]

    def items():
        for text in texts:
            read.append(text)
            yield text

    monkeypatch.setattr(streaming, "_MAX_LEXEMES", 0)
    size, found = len(nlp.vocab.strings), []
    for parsed in streaming.parse_items(nlp, items()):
        assert len(read) - len(found) < 20 * threads + 10
        found.append(str(parsed.roots[0]))
    assert len(nlp.vocab.strings) < size + 20
    assert found == [str(doc._.trees[0]) for doc in nlp.pipe(texts)]
