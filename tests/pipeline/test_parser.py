"""What the parser promises for any Doc. The tiny model's trees need not be good for that."""

import json

import pytest
import spacy
from spacy.tokens import Doc, DocBin, Span, Token
from spacy.training import Example

from spacy_lcfrs import about
from spacy_lcfrs.doc.batches import MAX_WORDS
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.treebank.formats.discbracket import parse_tree
from tests.doc.docs import STORES, TEXTS, assert_covered, plain, summary


@pytest.fixture(scope="module")
def nlp(trained):
    return spacy.load(trained)


@pytest.fixture
def own(trained):
    """A pipeline that the test may change."""
    return spacy.load(trained)


@pytest.mark.parametrize("text", ["", " ", "\n", " \t\r\n\xa0\u2028 "])
def test_a_doc_without_words(nlp, text):
    for doc in (nlp(text), *nlp.pipe([text, text]), list(nlp.pipe(["Yes.", text, "No."]))[1]):
        assert doc._.trees == [] and doc[:]._.tree is None
        assert len(doc.spans["constituents"]) == len(doc.spans["discontinuous"]) == 0


@pytest.mark.parametrize("space", ["\n", "\t", "   ", " \r\n", "\xa0", "\u3000 "])
def test_whitespace_changes_no_tree(nlp, space):
    words = f"{TEXTS[1]} {TEXTS[0]}".split()
    expected = plain(nlp(" ".join(words)))
    texts = [" ".join(words[:i]) + space + " ".join(words[i:]) for i in range(len(words) + 1)]
    for doc in nlp.pipe([*texts, space + space.join(words) + space]):
        assert plain(doc) == expected
        assert all(token._.supertag is None for token in doc if token.is_space)
        assert_covered(doc)


def test_a_blank_line_ends_a_sentence(nlp):
    doc = nlp("Big news\n\nit rains")
    assert [root.text for root in doc._.trees] == ["Big news", "it rains"]
    assert_covered(doc)


@pytest.mark.parametrize(
    "words",
    [
        ["Yes"],
        ["."],
        ["?", "!", "...", "--"],
        ["🙂"],
        ["We", "👩‍👩‍👧", "love", "🇳🇱", "!"],
        ["See", "x" * 5000, "."],
        ["Call", "(202)452", "or", "f(x)", ":-)", "(", ")"],
        ["New York", "-LRB-", "#LRB#", "3=4", "\x00"],
    ],
    ids=lambda words: ascii(words)[:30],
)
def test_odd_words(nlp, words):
    doc = nlp(Doc(nlp.vocab, words))
    (root,) = doc._.trees
    assert [token.text for token in root.tokens] == words
    assert [word.text for word in parse_tree(str(root)).words] == words
    assert json.loads(json.dumps(root.to_dict(), allow_nan=False))["label"] == "ROOT"
    assert_covered(nlp(" ".join(words)))


def long_sentence(size):
    words = ["the", "cat", "saw", "a", "dog", "in", "the", "park", "and"] * (size // 9 + 1)
    return " ".join(words[: size - 1]) + "."


@pytest.mark.parametrize("size", [63, 64, 65, 127, 128, 129, 1000])
def test_long_sentences(nlp, size):
    doc = nlp(long_sentence(size))
    (root,) = doc._.trees
    assert len(root.tokens) == size
    assert any(len(phrase.tokens) > 1 for phrase in list(root.walk())[1:])
    assert_covered(doc)


def test_an_absurd_sentence_does_not_cost_the_others(nlp):
    before, after = "The committee met.", "What did it decide?"
    doc = nlp(f"{before} {long_sentence(2 * MAX_WORDS + 1)} {after}")
    first, absurd, last = doc._.trees
    assert absurd.is_fallback and len(absurd.tokens) == 2 * MAX_WORDS + 1
    assert absurd.alternatives == []
    assert summary(doc)[::2] == summary(nlp(before)) + summary(nlp(after))
    assert_covered(doc)


@pytest.mark.parametrize("precision", ["auto", "float32"])
def test_a_tree_is_the_same_alone_and_in_a_batch(own, precision):
    own.get_pipe("lcfrs_supertagger").precision = precision
    alone = [plain(own(text)) for text in TEXTS]
    for batch_size in (2, 1000):
        assert [plain(doc) for doc in own.pipe(TEXTS, batch_size=batch_size)] == alone
    assert [plain(doc) for doc in own.pipe(TEXTS[::-1])] == alone[::-1]
    joined = own(" ".join(TEXTS))
    assert plain(joined) == sum(alone, [])
    assert [sentence._.tree for sentence in joined.sents] == joined._.trees


def test_the_users_tokens_tags_and_sentences_are_kept(nlp):
    words = ["New York", "can't", "wait", ".", "Go", "on", "then"]
    tags = ["MINE", "", "MINE", "", "", "", ""]
    starts = [True, False, False, False, False, True, False]
    doc = nlp(Doc(nlp.vocab, words, tags=tags, sent_starts=starts))
    assert [[word.text for word in tree.words] for tree in plain(doc)] == [words[:5], words[5:]]
    assert [token.is_sent_start for token in doc] == starts
    assert [token.tag_ == "MINE" for token in doc] == [tag == "MINE" for tag in tags]
    assert all(token.tag_ for token in doc)


def add_untrained(nlp, name, annotations, **where):
    """Random weights make arbitrary annotations, which are as good as any to keep."""
    example = Example.from_dict(nlp.make_doc("Kim sleeps"), annotations)
    spacy.util.fix_random_seed(0)
    nlp.add_pipe(name, **where).initialize(lambda: [example], nlp=nlp)


@pytest.mark.parametrize("where", ["first", "last"])
@pytest.mark.parametrize(
    ("name", "annotations", "attributes"),
    [
        ("parser", {"heads": [1, 1], "deps": ["nsubj", "ROOT"]}, ["HEAD", "DEP", "SENT_START"]),
        ("senter", {"sent_starts": [1, 0]}, ["SENT_START"]),
        ("ner", {"entities": ["U-PERSON", "O"]}, ["ENT_TYPE", "ENT_IOB"]),
        ("tagger", {"tags": ["A", "B"]}, ["TAG"]),
    ],
)
def test_beside_spacys_pipes(own, name, annotations, attributes, where):
    add_untrained(own, name, annotations, **{where: True})
    text = " ".join(TEXTS)
    doc = own(text)
    if where == "first":
        assert_covered(doc)
        theirs = own(text, disable=["lcfrs_supertagger", "lcfrs_parser"])
        assert doc.to_array(attributes).tolist() == theirs.to_array(attributes).tolist()
    else:
        assert plain(doc) == plain(own(text, disable=[name])) != []


def with_merging(nlp, **where):
    nlp.add_pipe("merge_entities", **where)
    ruler = nlp.add_pipe("entity_ruler", first=True)
    ruler.add_patterns([{"label": "GPE", "pattern": "New York"}])
    return nlp("She moved to New York today. It rained.")


@pytest.mark.parametrize("before", ["lcfrs_supertagger", "lcfrs_parser"])
def test_entities_that_are_merged_first_are_words(own, before):
    doc = with_merging(own, before=before)
    assert "New York" in [word.text for word in plain(doc)[0].words]
    assert_covered(doc)


def test_entities_that_are_merged_later_need_another_parse(own):
    doc = with_merging(own, last=True)
    with pytest.raises(ValueError, match="parse it again"):
        plain(doc)
    assert_covered(own(doc))


def test_benepars_extension_names_are_free(trained):
    names = ["labels", "parse_string", "constituents", "children", "parent"]
    for kind in (Span, Token):
        for name in names:
            kind.set_extension(name, default="benepar's")
    try:
        doc = spacy.load(trained)("It rains.")
        assert_covered(doc)
        assert {owner._.get(name) for owner in (doc[:], doc[0]) for name in names} == {"benepar's"}
    finally:
        for kind in (Span, Token):
            for name in names:
                kind.remove_extension(name)


def test_parsing_again_replaces_the_trees(own):
    parser = own.get_pipe("lcfrs_parser")
    once = own(TEXTS[0])
    parser.n_best = 3
    doc = own(TEXTS[0])
    assert doc._.trees[0].alternatives
    parser.n_best = 1
    for again in (own, parser, lambda doc: list(own.pipe([doc, doc]))[1]):
        assert summary(again(doc)) == summary(once)
        assert doc.user_data.keys() == once.user_data.keys()
        assert len(doc.spans["constituents"]) == len(once.spans["constituents"])


def test_scores_supertags_and_alternatives(own):
    parser = own.get_pipe("lcfrs_parser")
    best = summary(own(TEXTS[0]))[0]
    parser.n_best = 4
    doc = own(TEXTS[0])
    root = doc._.trees[0]
    roots = [root, *root.alternatives]
    assert (root.to_tree(), root.is_fallback) == best[:2]
    assert 1 < len({str(each) for each in roots}) == len(roots) <= 4
    scores = [each.score for each in roots]
    assert scores == sorted(scores, reverse=True) and scores[0] <= 0
    assert all(each.tokens == root.tokens and not each.alternatives for each in roots[1:])
    assert {token._.supertag for token in doc} <= set(own.get_pipe("lcfrs_supertagger").labels)
    assert {phrase.label for each in roots for phrase in each.walk()} <= {"ROOT", *parser.labels}
    assert list(parser.labels) == sorted(parser.labels) and "ROOT" not in parser.labels


@pytest.mark.parametrize("store", STORES)
def test_parses_survive(own, store):
    own.get_pipe("lcfrs_parser").n_best = 2
    doc = own("\n".join(TEXTS))
    stored = STORES[store](doc)
    if store in ("docbin", "json"):
        assert summary(stored) == [
            (*row[:2], None, [], [None] * len(row[4])) for row in summary(doc)
        ]
    else:
        assert summary(stored) == summary(doc)


def test_joined_docs_keep_their_notes(own):
    own.get_pipe("lcfrs_parser").n_best = 2
    docs = list(own.pipe(TEXTS))
    expected = [row for doc in docs for row in summary(doc)]
    data = DocBin(docs=docs, store_user_data=True).to_bytes()
    for parts in (docs, list(DocBin().from_bytes(data).get_docs(own.vocab))):
        assert summary(Doc.from_docs(parts)) == expected


def test_the_scores_of_the_supertagger_are_dropped(nlp):
    assert len(json.dumps(list(nlp(TEXTS[0]).user_data.values()))) < 2000


def test_no_supertagger():
    nlp = spacy.blank("fr")
    languages = ", ".join(about.builtin_languages())
    message = f"needs a supertagger.*'fr'.* are: {languages}.*spacy project run"
    with pytest.warns(UserWarning, match=message):
        nlp.add_pipe("lcfrs_parser")
    for use in (nlp.initialize, lambda: nlp(""), lambda: list(nlp.pipe(["Il pleut."]))):
        with pytest.raises(InputError, match=message):
            use()


def test_a_supertagger_may_be_added_after_the_parser(nlp):
    french = spacy.blank("fr")
    with pytest.warns(UserWarning, match="needs a supertagger"):
        french.add_pipe("lcfrs_parser")
    french.add_pipe("lcfrs_supertagger", source=nlp, first=True)
    with french.select_pipes(disable=["lcfrs_supertagger"]):
        french.initialize()
    assert len(french("Il pleut.")._.trees) == 1


def test_an_untrained_supertagger():
    nlp = spacy.blank("en")
    nlp.add_pipe("lcfrs_supertagger")
    nlp.add_pipe("lcfrs_parser")
    with pytest.raises(ValueError, match="train it"):
        nlp("It rains.")


@pytest.mark.parametrize("setting", ["n_best", "threads"])
def test_a_setting_of_0(setting):
    with pytest.raises(InputError, match=f"{setting} of lcfrs_parser must be 1 or more"):
        spacy.blank("en").add_pipe("lcfrs_parser", config={setting: 0})
