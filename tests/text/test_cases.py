"""Files of raw text, each with the command that reads it and the words of its trees."""

import json
import re
from functools import cache
from pathlib import Path

import pytest

from spacy_lcfrs.pipeline.streaming import load_model, parse_records
from spacy_lcfrs.treebank.records import Reader

CASES = Path(__file__).with_name("cases")
model = cache(lambda lang: load_model(None, lang=lang))


def trees(path, lang, kind="text"):
    records = Reader(kind, finds_offsets=True).read([str(path)])
    return [tree for _, parsed in parse_records(model(lang), records) for tree in parsed.trees()]


def lines(found):
    return [" ".join(word.text for word in tree.words) for tree in found]


@pytest.mark.parametrize("path", sorted(CASES.glob("*.right.txt")), ids=lambda path: path.name[:2])
def test_each_case(path):
    command, *expected = path.read_text("utf-8").splitlines()
    lang = match[1] if (match := re.search(r"--lang (\w+)", command)) else "en"
    markdown = ["Run the script .", "` ` `", "x = 1", "` ` `", "Then read the log ."]
    expected = expected or [*markdown, "> The tide was high all night long ."]
    assert lines(trees(str(path).replace(".right", ""), lang)) == expected


def test_a_curly_apostrophe_gives_the_tree_of_a_straight_one():
    text = (CASES / "28-curly-apostrophe-nl.txt").read_text("utf-8")
    curly, straight = (model("nl")(own)._.trees for own in (text, text.replace("’", "'")))
    assert [str(tree).replace("’", "'") for tree in curly] == list(map(str, straight))


def test_the_offsets_of_a_joined_word_cover_the_line_break(tmp_path):
    text = (CASES / "35-hyphen-at-line-end.txt").read_text("utf-8").replace("\n", " \r\n")
    (tmp_path / "a.jsonl").write_text(json.dumps({"text": text}))
    [tree] = trees(tmp_path / "a.jsonl", "de", "jsonl")
    expected = "Die|Stadtverwal- \r\ntung|hat|den|Ein-|und|Ausbau|erlaubt|."
    assert "|".join(text[word.start_char : word.end_char] for word in tree.words) == expected
