"""The quick way to the output gives what `Constituent` and `write_treebank` give."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Span

from spacy_lcfrs import write_treebank
from spacy_lcfrs.doc import user_data
from spacy_lcfrs.doc.outline import outline_trees, read_outline
from spacy_lcfrs.doc.storage import StaleTreesError
from spacy_lcfrs.pipeline.parsed import Parsed, write_parses
from spacy_lcfrs.treebank.formats import discbracket
from tests.doc.docs import doc_of, plain
from tests.trees import hearing, trees

NAMES = st.sampled_from(["NP", "$(", "-LRB-", "NN-X", "a b", "#x20#"])
WORDS = st.sampled_from(["a", "(", "-LRB-", "a b", "1=", "é", "#LRB#", "."])
FUNCTIONS = st.sampled_from([None, "SBJ", "a:b"])
FORESTS = st.lists(trees(6, NAMES, NAMES, WORDS, FUNCTIONS), max_size=3)


@given(FORESTS, st.sets(st.integers(0, 12)), st.booleans())
def test_it_reads_any_trees(forest, blanks, fallback):
    doc = doc_of(forest, blanks, fallback)
    parsed, slow = Parsed(doc), Parsed(doc, is_quick=False)
    assert outline_trees(doc, read_outline(doc)) == forest
    assert (parsed.sentences, parsed.places()) == (slow.sentences, slow.places())
    assert list(parsed.discbracket(set())) == list(discbracket.write(plain(doc), False))


@given(trees(6), st.data())
def test_it_takes_no_spans_that_a_constituent_refuses(tree, data):
    doc = doc_of([tree, tree])
    spans = list(doc.spans["constituents"])
    places = st.integers(0, len(spans) - 1)
    spans[data.draw(places)] = spans[data.draw(places)]
    doc.spans["constituents"] = spans[: data.draw(places) + 1]
    if (outline := read_outline(doc)) is not None:
        assert outline_trees(doc, outline) == plain(doc)


def test_merged_tokens_and_a_later_form_are_refused():
    merged, later = doc_of([hearing()]), doc_of([hearing()])
    with merged.retokenize() as retokenizer:
        retokenizer.merge(merged[:2])
    with pytest.raises(StaleTreesError):
        Parsed(merged)
    later.spans["constituents"] = [Span(later, 0, 8, "ROOT", kb_id="tree.v2")]
    with pytest.raises(ValueError, match="upgrade"):
        Parsed(later)


@pytest.mark.parametrize("format", ["discbracket", "ptb", "jsonl"])
@pytest.mark.parametrize("extra", [None, "id", "offsets", "lemma", "invisible"])
def test_the_output_and_its_warnings_are_those_of_plain_trees(format, extra, capsys, recwarn):
    tree = hearing()
    tree.words[1].text = "\u200b" if extra == "invisible" else "a hearing"
    doc = doc_of([tree])
    user_data.set_score(doc, 0, -1.5)
    if extra == "id":
        user_data.set_id(doc, 0, "s1")
    elif extra == "offsets":
        user_data.set_offsets(doc, 0, list(range(16)), "a.txt")
    elif extra == "lemma":
        doc[2].lemma_ = "be"

    def written(write, items):
        recwarn.clear()
        write(items, None, format)
        return capsys.readouterr(), [str(warning.message) for warning in recwarn]

    assert written(write_parses, [Parsed(doc)]) == written(write_treebank, plain(doc))
