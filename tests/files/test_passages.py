import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_lcfrs.errors import InputError
from spacy_lcfrs.files import passages as module
from spacy_lcfrs.files.passages import (
    MAX_PASSAGE,
    MAX_RUN,
    paragraph_lines,
    passages,
    sentence_lines,
    token_lines,
)


def texts(lines):
    return [text for _, text in passages(lines)]


def test_a_blank_line_ends_a_passage():
    lines = ["", " It\train", "s.\xa0 ", " \t", "", "Go -", "on", "well-", "known"]
    assert list(passages(lines)) == [(2, "It rain\ns."), (6, "Go -\non\nwell-\nknown")]


@pytest.mark.parametrize("read", [passages, token_lines])
def test_what_terminals_and_old_programs_leave_is_no_text(read):
    assert list(read(["\x1b[01;31m\x1b[KIt\x1b[m rains\0\0", "\x1a"])) == [(1, "It rains")]


@pytest.mark.parametrize(
    ("unit", "ending"),
    [
        ("Dr. Lee saw approx. ten elephants. Mr. Kim did not, ", "elephants."),
        ("Did Mr. Lee go? Mr. Kim did, ", "go?"),
        ("it is St. Paul . we know ", " ."),
        ("It is so. We go. ", "."),
        ("no stop at all ", ""),
    ],
)
def test_a_long_paragraph_is_cut_where_a_sentence_surely_ends(unit, ending):
    text = (unit * (3 * MAX_PASSAGE // len(unit))).strip()
    parts = texts([text])
    assert " ".join(parts) == text and len(parts) > 2
    assert all(len(part) <= MAX_PASSAGE and part.endswith(ending) for part in parts[:-1])
    assert [part.replace("\n", " ") for part in texts(textwrap.wrap(text, 70))] == parts


def test_text_without_spaces_is_cut_at_its_full_stops():
    text = "猫が寝ている。" * 20_000
    parts = texts([text])
    assert "".join(parts) == text and len(parts) == 3
    assert all(part.endswith("。") for part in parts)


@given(st.lists(st.text("ab-. ", max_size=30), max_size=12))
def test_nothing_is_lost_and_the_line_numbers_are_right(lines):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, "MAX_PASSAGE", 12)
        found = list(passages(lines))
    characters = [(n, c) for n, line in enumerate(lines, 1) for c in line if c != " "]
    for number, text in found:
        assert 0 < len(text) <= 12 and number == characters[0][0]
        own = "".join(text.split())
        assert own == "".join(c for _, c in characters[: len(own)])
        del characters[: len(own)]
    assert not characters


@pytest.mark.parametrize(
    ("read", "line"),
    [
        (passages, "=" * (MAX_RUN + 1)),
        (token_lines, "a " * 100_001),
        (sentence_lines, "=" * (MAX_RUN + 1)),
        (sentence_lines, "a " * 50_000 + "b"),
        (paragraph_lines, "=" * (MAX_RUN + 1)),
    ],
    ids=["text", "tokens", "run in a line", "line", "paragraphs"],
)
def test_a_line_past_the_limit(read, line):
    with pytest.raises(InputError, match="a.txt:2: .*limit"):
        list(read(["One", line, "Two"], "a.txt"))
    errors = []
    assert list(read(["One", line, "Two"], "a.txt", errors.append)) == [(1, "One"), (3, "Two")]
    assert [error.line for error in errors] == [2]
    assert len(list(read([line[:-2]]))) == 1
