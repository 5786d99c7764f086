import csv
import gzip
import json
import re
import shlex
from pathlib import Path

import pytest

from spacy_lcfrs import read_treebank, write_treebank
from spacy_lcfrs.cli import main
from spacy_lcfrs.tree import Tree, Word
from spacy_lcfrs.treebank.formats.discbracket import parse_tree
from tests.trees import hearing

RAIN = parse_tree("(S (NN 0=Rain))")
MARKED = "[A hearing] is scheduled [on the issue] today"
DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    named = hearing()
    named.id = "s7"
    write_treebank([RAIN, hearing()], tmp_path / "trees" / "a.mrg")
    write_treebank([named], tmp_path / "trees" / "b.jsonl")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def search(capsys):
    def run(*arguments):
        assert main(["search", *arguments]) == 0
        out, err = capsys.readouterr()
        assert not err
        return out

    return run


def rows(path, delimiter="\t"):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def test_a_line_names_its_source_and_marks_each_block(search):
    assert (
        search("NP{gap}", "trees") == f"trees/a.mrg:2: {MARKED}\ntrees/b.jsonl:1 (s7): {MARKED}\n"
    )
    assert search("Rain", "trees") == "trees/a.mrg:1: [Rain]\n"


def test_each_node_counts_once_and_no_match_is_no_error(search):
    assert search("S << NN", "trees", "--count") == "3\n"
    assert search("SBAR", "trees", "--count") == "0\n"
    assert search("SBAR", "trees") == ""
    assert "no trees to show" in search("SBAR", "trees", "--to", "html")


def test_traces_and_punctuation_decide_the_gaps(search):
    Path("loose").write_text("(ROOT (S (A 0=yes) (A 2=please)) ($, 1=,))\n")
    assert search("__{gap}", "trees/a.mrg", "--count") == "3\n"
    assert search("__{gap}", "trees/a.mrg", "--count", "--traces", "drop") == "0\n"
    assert search("__{gap}", "loose", "--count") == "1\n"
    assert search("__{gap}", "loose", "--count", "--punct", "attach") == "0\n"


@pytest.mark.parametrize(("name", "delimiter"), [("out.tsv", "\t"), ("out.csv", ",")])
def test_a_table_has_a_column_for_each_name(search, name, delimiter):
    search("NP{gap} < PP=pp ?< SBAR=id", "trees/b.jsonl", "-o", name)
    assert rows(name, delimiter) == [
        {
            **{"source": "trees/b.jsonl", "sentence": "1", "id": "s7", "label": "NP"},
            **{"function": "", "match": "A hearing … on the issue", "context": MARKED},
            **{"pp": "on the issue", "id_": "", "words": "5", "gap_words": "2", "confidence": ""},
        }
    ]


def test_a_table_has_the_confidence(search):
    tree = hearing()
    tree.children[0].confidence = 0.25
    write_treebank(tree, "parsed.jsonl")
    header, row = search("__{confidence<0.6}=words", "parsed.jsonl", "--to", "csv").splitlines()
    assert header.endswith("context,words,words_,gap_words,confidence") and row.endswith(
        ",8,0,0.25"
    )


def test_counts_by_file(search):
    write_treebank([RAIN], "trees/=c.mrg")
    assert search("NP", "trees", "--count", "--by", "file").splitlines() == [
        "file\tcount\tsentences\twords\tper_1000_words",
        "trees/=c.mrg\t0\t1\t1\t0.000",
        "trees/a.mrg\t4\t2\t9\t444.444",
        "trees/b.jsonl\t4\t1\t8\t500.000",
    ]
    search("NP{gap}", "trees/a.mrg", "--count", "--by", "file", "-o", "out.csv")
    assert [row["count"] for row in rows("out.csv", ",")] == ["1"]
    with pytest.raises(SystemExit, match="2"):
        main(["search", "NP", "trees", "--by", "file"])


@pytest.mark.parametrize(
    ("pattern", "warning"),
    [
        ("__{lemma=be}", "no word has a lemma"),
        ("NP{confidence>0.5}", "no phrase has a confidence"),
        ("NP-SBJ", "has a function"),
        ("NP-SBJ|VP", None),
        ("S{id=s7}", None),
    ],
)
@pytest.mark.parametrize("options", [[], ["--count"]])
def test_an_attribute_that_no_tree_has_is_reported(search, caplog, pattern, warning, options):
    search(pattern, "trees", *options)
    assert [warning in message for message in caplog.messages] == [True] * bool(warning)


def test_the_matches_as_tikz(search):
    search("NP{gap}", "trees", "-o", "hits.tex")
    text = Path("hits.tex").read_text("ascii")
    assert text.count(r"\begin{tikzpicture}") == text.count(r"{NP\ \ensuremath{\bullet}}") == 2
    assert "{trees/a.mrg:2}" in text


def test_text_stays_text(search):
    words = ["=1+1", "@x", "-", "+a", '"a', "a\tb\n", "<script>", "\x1b[2J"]
    tree = Tree("=S", [Word(n, word, "X") for n, word in enumerate(words)], id="=id")
    write_treebank(tree, "=odd.jsonl")
    search("X=x", "=odd.jsonl", "-o", "out.tsv")
    table = rows("out.tsv")
    assert [row["x"] for row in table] == [
        *("'=1+1", "'@x", "'-", "'+a"),
        *('"a', r"a\tb\n", "<script>", r"\x1b[2J"),
    ]
    assert not [cell for row in table for cell in row.values() if cell.startswith(tuple("=+-@"))]
    assert "<script>" not in search("X", "=odd.jsonl", "--to", "html")
    assert re.fullmatch(r"([^\x00-\x1f]+\n){8}", search("X", "=odd.jsonl"))


def test_a_format_gets_each_sentence_with_a_match_once(search):
    search("NP", "trees", "-o", "out.export")
    assert list(read_treebank("out.export")) == [hearing(), hearing()]
    search("Rain", "trees", "-o", "out.tsv.gz")
    assert gzip.decompress(Path("out.tsv.gz").read_bytes()).startswith(b"source\t")


def test_the_shards_of_parse_corpus_name_their_texts(search, caplog):
    shards = [[("a.txt", None, 1), ("b.txt", None, 2)], [("b.txt", None, 1), ("c.jsonl", "r", 2)]]
    Path("out/.parse-corpus").mkdir(parents=True)
    for number, origins in enumerate(shards, 1):
        write_treebank([RAIN] * 3, shard := Path(f"out/{number:08}.discbracket"))
        receipt = {
            "bytes": shard.stat().st_size,
            "origins": [dict(zip(("file", "id", "sentences"), o, strict=True)) for o in origins],
        }
        Path(f"out/.parse-corpus/{number:08}.json").write_text(json.dumps(receipt))
    Path("out/rejects.tsv").write_text("file\tline\tcause\n")
    places = ["a.txt:1", "b.txt:1", "b.txt:2", "b.txt:3", "c.jsonl:1 (r-1)", "c.jsonl:2 (r-2)"]
    assert search("NN", "out").split(": [Rain]\n")[:-1] == places
    assert search("NN", "out/00000002.discbracket").split(": [Rain]\n")[:-1] == places[3:]
    assert not caplog.records
    write_treebank([RAIN], "out/00000002.discbracket")
    assert search("NN", "out").endswith("b.txt:2: [Rain]\nout/00000002.discbracket:1: [Rain]\n")


@pytest.mark.parametrize(
    ("pattern", "content", "message"),
    [
        ("NP < (PP", "(S (NN a))", "at character 6: this ( is not closed\n  NP < (PP\n       ^"),
        ("NN", "(S (NN a))\n(S (NN b)", "bad.mrg:2: unbalanced"),
        ("NN", "", "bad.mrg: found no trees"),
    ],
)
def test_an_error_leaves_no_output(capsys, pattern, content, message):
    Path("bad.mrg").write_text(content)
    assert main(["search", pattern, "bad.mrg", "-o", "out.tsv"]) == 1
    assert message in capsys.readouterr().err
    assert not Path("out.tsv").exists()


def test_the_matches_do_not_replace_an_input(capsys):
    with pytest.raises(SystemExit):
        main(["search", "Rain", "trees/a.mrg", "-o", "trees/a.mrg"])
    assert "is an input" in capsys.readouterr().err


def test_the_guide_goes_from_text_to_a_table(capsys):
    extraposed = {
        "that nobody had opened": "We found a letter yesterday {}.",
        "that nobody had read": "She wrote a book last year {}.",
        "that can help people": "Sometimes words emerge {}.",
        "who had lost his way": "I met a man yesterday {}.",
    }
    Path("texts").mkdir()
    Path("texts/plain.txt").write_text("The people who wrote it are experts. It is late.")
    Path("texts/moved.txt").write_text(" ".join(s.format(c) for c, s in extraposed.items()))
    guide = (DOCS / "guides" / "searching.md").read_text("utf-8")
    block = re.search(r"```sh\n(PATTERN=.*?)```", guide, re.DOTALL)[1]
    assignment, *commands = map(shlex.split, block.splitlines())
    assert len(commands) == 3
    for _, *arguments in commands:
        pattern = assignment[0].removeprefix("PATTERN=")
        assert main([pattern if word == "$PATTERN" else word for word in arguments]) == 0
    table = rows("clauses.tsv")
    assert {row["source"] for row in table} == {"texts/moved.txt"}
    assert {row["match"] for row in table} <= set(extraposed)
    assert Path("clauses.html").read_text("utf-8").count("SBAR ●") == len(table)
