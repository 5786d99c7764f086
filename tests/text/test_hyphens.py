import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_lcfrs.files.offsets import input_offset
from spacy_lcfrs.text.hyphens import join_lines

WORDS = {
    "de": "Haus|meister Quarz|uhrwerk Ein-_und Vor-_oder EU-|weit 20-|jährige Nord-|Süd E-|Mail "
    "deutsch-|polnische zurück|gewiesen VERWAL|TUNG Be|wohner Ost-_bzw.",
    "nl": "ge|meente land-_en groei|ende oud-|leraar auto-|ongeluk Zuid-|Holland fiets|pomp",
    "en": "inter|national well-|known in|to pre-_and self-|taught defenes|tration blue-|eyed",
    "fr": "peut-|être",
}


@pytest.mark.parametrize(("lang", "word"), [(k, w) for k in WORDS for w in WORDS[k].split()])
def test_a_hyphen_at_the_end_of_a_line(lang, word):
    """`|` is a break inside a word, and `_` one between two."""
    broken = word.replace("-|", "|").replace("|", "-\n").replace("_", "\n")
    assert join_lines(broken, (), lang)[0] == word.replace("|", "").replace("_", "\n")


@given(st.lists(st.sampled_from(["ver", "Nord", "und", "-\n", "\xad\n", "--\n", " ", "\n", "."])))
def test_the_anchors_follow_the_characters(parts):
    text = "A" + "".join(parts) + "z"
    middle = len(text) // 2
    source = f"..{text[:middle]}...{text[middle:]}"
    joined, anchors = join_lines(text, [(0, 2), (middle, middle + 5)], "de")
    places = [input_offset(anchors, at) for at in range(len(joined))]
    assert places == sorted(set(places))
    assert "".join(source[at].strip() for at in places) == "".join(joined.split())
    assert list(filter(str.isalpha, joined)) == list(filter(str.isalpha, text))
