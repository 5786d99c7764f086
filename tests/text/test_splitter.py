import re
import textwrap
from pathlib import Path

import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st

from spacy_lcfrs.files.passages import passages
from spacy_lcfrs.text.hyphens import join_lines
from spacy_lcfrs.text.sentences import split
from spacy_lcfrs.text.splitter import sentence_starts


def cases():
    for line in Path(__file__).with_name("sentences.txt").read_text("utf-8").splitlines():
        if re.fullmatch(r"\[\w+\]", line):
            lang = line[1:-1]
        elif not line.startswith("#"):
            line = line.encode("latin-1", "backslashreplace").decode("unicode_escape")
            yield lang, line.split(" | ")
    for lang in ("de", "nl"):
        lines = (Path(__file__).parent / f"cases/sentences-{lang}.txt").read_text("utf-8")
        yield from ((lang, line.split(" | ")) for line in lines.splitlines())


CASES = list(cases())
PIPELINES = {lang: spacy.util.get_lang_class(lang)() for lang in {lang for lang, _ in CASES}}


def joined(sentences):
    return "".join(s if s[-1].isspace() else f"{s} " for s in sentences[:-1]) + sentences[-1]


def found(lang, text):
    """The characters of each sentence's words."""
    doc = PIPELINES[lang](text)
    sentences = ["".join(doc[i].text for i in words.tolist()) for words in split(doc)]
    assert doc.text == text
    return [re.sub(r"\s", "", sentence) for sentence in sentences]


@pytest.mark.parametrize(("lang", "sentences"), CASES, ids=[s[0][:30] for _, s in CASES])
def test_each_kind(lang, sentences):
    doc = PIPELINES[lang](joined(sentences))
    split(doc)
    assert [sentence.text.strip() for sentence in doc.sents] == [s.strip() for s in sentences]


def test_text_without_spaces():
    assert sentence_starts("猫が寝た。「行こう。」と言った。本当？はい。", "ja") == [5, 16, 19]


def test_a_missing_space_after_a_stop():
    assert found("en", "He left.She saw Amazon.Com.") == ["Heleft.", "ShesawAmazon.Com."]


def test_wrapping_prose_changes_nothing():
    sentences = [
        "On Monday the committee met Gov. Diaz, Ann Lee and the United Nations envoy in New York.",
        "They spoke of the U.S. Army - and of little else - until 5 p.m. on May 3.",
        "Nobody (not even Smith et al. in The Times) had expected that I would come.",
    ]
    text = " ".join(sentences * 2)
    for width in range(30, 100):
        assert found("en", textwrap.fill(text, width)) == [
            s.replace(" ", "") for s in sentences * 2
        ], width


PARTS = ["Big News", "the", "The", "U.S.", "left.", "1.", "-", "well-", "hy\xad", "Thanks,", "?"]
PARTS += ["\u200b", '"', "(", ")", ":)", "•", "...", "de\u0301cor", "don't—", "[1]", "===", "😀"]
GAPS = [" ", " ", "  ", "\n", "\n", " \n  ", "\r\n", "\n\n", "\n \n", "\t", "\xa0", ""]


@given(st.lists(st.tuples(st.sampled_from(PARTS), st.sampled_from(GAPS)), max_size=12))
def test_python_and_the_commands_split_alike(pairs):
    text = "".join(part + gap for part, gap in pairs) + "end"
    lines = text.replace("\r\n", "\n").split("\n")
    whole = (join_lines(passage, (), "en")[0] for _, passage in passages(lines))
    theirs = [sentence for passage in whole for sentence in found("en", passage)]
    assert [s.replace("-", "") for s in found("en", text)] == [s.replace("-", "") for s in theirs]


@given(
    st.text(" \n.!?…\"'()[]-–—:,#*•/’1aAI\u200b\xad\u0301。😀", max_size=25),
    st.sampled_from(["en", "de", "nl"]),
)
def test_any_text_is_split_without_loss(text, lang):
    visible = re.compile(r"[\s\u200b\xad]").sub
    assert visible("", "".join(found(lang, text))) == visible("", text)
