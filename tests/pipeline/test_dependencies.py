import pytest
import spacy
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy import displacy
from spacy.matcher import DependencyMatcher, Matcher
from spacy.tokens import Doc, DocBin

from spacy_lcfrs import cli, evaluate, read_treebank
from spacy_lcfrs.training.corpus import create_reader
from spacy_lcfrs.treebank.dependencies.arcs import arcs_of, tree_of_arcs
from spacy_lcfrs.treebank.dependencies.shape import is_dependency_tree
from tests.dependencies import ELLIPSIS, HEARING, SAMPLE
from tests.train import SMALL, train

TEXT = "A hearing is scheduled on the issue today."
HEADS = [1, 3, 3, 3, 6, 6, 1, 3, 3]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dependencies")
    (path := folder / "gold.conllu").write_text(SAMPLE * 4)
    overrides = {"paths.train": str(path), "paths.dev": str(path), "training.max_steps": 50}
    return train("cpu", folder, {**SMALL, **overrides, "training.max_epochs": 0})


@pytest.fixture(scope="module")
def nlp(model):
    config = {"components.lcfrs_parser.dependencies": True, "components.lcfrs_parser.n_best": 3}
    return spacy.load(model, config=config)


@pytest.fixture(scope="module")
def english():
    nlp = spacy.blank("en")
    nlp.add_pipe("lcfrs_parser", config={"dependencies": True})
    return nlp


def test_a_model_learns_the_arcs(nlp):
    doc = nlp(TEXT)
    assert [token.head.i for token in doc] == HEADS
    assert [token.dep_ for token in doc][:4] == ["det", "nsubj:pass", "aux:pass", "ROOT"]


def test_a_spacy_file_with_arcs_is_a_corpus(nlp, tmp_path):
    DocBin(docs=[Doc.from_docs([nlp(TEXT)] * 2, exclude=["spans"])]).to_disk(tmp_path / "a.spacy")
    examples = list(create_reader(tmp_path / "a.spacy")(nlp))
    scores = nlp.evaluate(examples)
    assert (len(examples), scores["las"], scores["crossing_las"]) == (2, 1, 1)


@settings(max_examples=25)
@given(st.lists(st.sampled_from([*TEXT.split(), "ca", "n't", "Yes", "?"]), min_size=1, max_size=14))
def test_every_tree_has_one_head_a_phrase_and_one_root(nlp, words):
    doc = Doc(nlp.vocab, words=words, sent_starts=[n == 0 for n in range(len(words))])
    [root] = nlp(doc)._.trees
    for tree in (own.to_tree() for own in [root, *root.alternatives]):
        heads, relations = arcs_of(tree)
        assert is_dependency_tree(tree)
        assert [head < 0 for head in heads] == [relation == "root" for relation in relations]
        assert heads.count(-1) == 1
        assert tree_of_arcs(tree.binarize().words, heads, relations) == tree


def test_spacy_works_with_the_arcs(nlp):
    doc, matcher = nlp(TEXT), DependencyMatcher(nlp.vocab)
    noun = {"RIGHT_ID": "noun", "RIGHT_ATTRS": {"POS": "NOUN"}}
    below = {"LEFT_ID": "noun", "REL_OP": ">", "RIGHT_ID": "b", "RIGHT_ATTRS": {"DEP": "nmod"}}
    matcher.add("modified", [[noun, below]])
    assert [tokens for _, tokens in matcher(doc)] == [[1, 6]]
    assert "nsubj:pass" in displacy.render(doc)
    doc = nlp(Doc(nlp.vocab, words=["I", "ca", "n't", ",", "you", "10 000", "_"]))
    assert next(doc.noun_chunks).start == 0


def test_parsing_conllu_keeps_the_tokens_and_replaces_the_analysis(model, tmp_path):
    rows = [line.split("\t") for line in (HEARING + ELLIPSIS).split("\n")]
    bare = ["\t".join([*row[:6], "_", "_", *row[8:]] if row[1:] else row) for row in rows]
    (tmp_path / "in").write_text("\n".join(bare))
    (tmp_path / "gold").write_text(HEARING + ELLIPSIS)
    options = ["--from", "conllu", "--model", str(model), "-o", str(out := tmp_path / "o.conllu")]
    assert not cli.main(["parse", str(tmp_path / "in"), *options])
    text = out.read_text()
    assert "# newdoc id = d1\n" in text and "2-3\tcan't\t" in text and "5.1" not in text
    assert "8\ttoday\t_\tNOUN\t_\t_\t4\tobl:tmod\t_\tSpaceAfter=No\n" in text
    assert evaluate(tmp_path / "gold", read_treebank(out))["las"] == 1


def test_the_setting_is_off_by_default(model):
    assert not spacy.load(model)(TEXT).has_annotation("DEP")


def test_a_model_of_phrases_gives_its_functions_and_keeps_the_sentences(english):
    doc = english("  The nurse left.\n\nShe  slept.\n")
    arcs = {token.text: (token.dep_, token.head.text) for token in doc}
    assert (arcs["nurse"], arcs["The"]) == (("SBJ", "left"), ("dep", "nurse"))
    assert (arcs["slept"], arcs["."]) == (("ROOT", "slept"), ("punct", "slept"))
    assert [sentence.text.split()[0] for sentence in doc.sents] == ["The", "She"]
    assert doc.has_annotation("DEP", require_complete=True)


def test_the_arcs_of_an_earlier_pipe_stay(english):
    doc = Doc(english.vocab, words=["She", "slept"], heads=[0, 0], deps=["ROOT", "odd"])
    assert [(token.head.i, token.dep_) for token in english(doc)] == [(0, "ROOT"), (0, "odd")]


def test_parts_of_speech_come_from_the_tags_unless_they_are_set(english):
    doc, matcher = english("London is tired because nurses work."), Matcher(english.vocab)
    assert " ".join(token.pos_ for token in doc) == "PROPN AUX ADJ SCONJ NOUN VERB PUNCT"
    matcher.add("clause", [[{"POS": "NOUN"}, {"POS": "VERB"}]])
    assert [span.text for span in matcher(doc, as_spans=True)] == ["nurses work"]
    doc = english(Doc(english.vocab, words=["She", "slept"], pos=["X", ""], tags=["", "NN"]))
    assert [token.pos_ for token in doc] == ["X", "NOUN"]
