"""The offsets of a word slice it out of the decoded input, however that was saved."""

import gzip
import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_lcfrs.files import lines, passages, sources
from spacy_lcfrs.pipeline.streaming import load_model, parse_records
from spacy_lcfrs.treebank.records import Reader

WESTERN = ["The", "café", "can't", "m", "1", ".", "?", "“", "”", "-", "a-", "\xad", "(", "U.S."]
OTHERS = ["猫", "😀", "e\u0301", "\u200b", "\u2028", "\x85", "\u3000", "\n\ufeff"]
COLOUR = "\x1b[1m"
SPACES = [" ", " ", "  ", "\t", "\xa0", "\x0c", "\n", "\r\n", "\r", "\n\n", "\r\n \r\n", COLOUR]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "gb18030"]
# All that can stand within a word of the input and not in the parsed one.
JOINT = re.compile(r"\s|\ufeff|\x1b\[1m")


@pytest.fixture(scope="module")
def parse(trained, tmp_path_factory):
    nlp, path = load_model(trained), tmp_path_factory.mktemp("offsets") / "input"

    def parse(data, kind, encoding=None):
        path.write_bytes(data)
        records = Reader(kind, encoding, finds_offsets=True).read([str(path)])
        roots = (root for _, parsed in parse_records(nlp, records) for root in parsed.roots)
        return [word for root in roots for word in root.to_tree().words]

    return parse


@settings(max_examples=150)
@given(st.data(), st.sampled_from(ENCODINGS), st.sampled_from(["text", "lines", "jsonl"]))
def test_offsets_slice_each_word_out_of_the_input(parse, data, encoding, kind):
    parts = WESTERN + SPACES + (OTHERS if encoding != "cp1252" else [])
    text = "It" + "".join(data.draw(st.lists(st.sampled_from(parts), min_size=5, max_size=40)))
    stored = json.dumps({"text": text}, ensure_ascii=False) if kind == "jsonl" else text
    content = data.draw(st.sampled_from([bytes, gzip.compress]))(stored.encode(encoding))
    with pytest.MonkeyPatch.context() as patch:
        # Short passages and short reads, so that a cut falls in every kind of place.
        patch.setattr(passages, "MAX_PASSAGE", data.draw(st.sampled_from([9, 1000])))
        patch.setattr(lines, "CHUNK", 0)
        patch.setattr(sources.Source.read, "__defaults__", (data.draw(st.integers(1, 64)),))
        words = parse(content, kind, encoding if encoding in ("cp1252", "gb18030") else None)
    reached = 0
    for word in words:
        piece, skipped = text[word.start_char : word.end_char], text[reached : word.start_char]
        assert word.start_char >= reached and not JOINT.sub("", skipped).strip("\u200b\xad")
        if re.search(r"[-\xad]\s*[\r\n]|\x1b", piece):
            assert (piece[0], piece[-1]) == (word.text[0], word.text[-1])
            assert JOINT.sub("", piece).replace("-", "") == word.text.replace("-", "")
        else:
            assert piece == word.text
        reached = word.end_char
    assert not JOINT.sub("", text[reached:]).strip("\u200b\xad")


def test_a_word_that_is_broken_over_two_lines_covers_both(parse):
    text = "An inter\xad\r\n  national one"
    word = parse(text.encode(), "text")[1]
    assert word.text == "inter\xadnational"
    assert text[word.start_char : word.end_char] == "inter\xad\r\n  national"
