import pytest
import spacy

from recipes.english.labels import LABELS, TAGS
from spacy_lcfrs import about, evaluate, read_treebank
from spacy_lcfrs.cli import main
from spacy_lcfrs.doc.docbin import words_to_doc
from spacy_lcfrs.pipeline import builtin
from tests.train import DEMO, PROJECT

QUESTION = "What did the committee decide?"


@pytest.fixture(scope="module")
def nlp():
    nlp = spacy.blank("en")
    nlp.add_pipe("lcfrs_parser")
    return nlp


def score(nlp, path):
    gold = list(read_treebank(path))
    docs = nlp.pipe(words_to_doc(nlp.vocab, [word.text for word in tree.words]) for tree in gold)
    return evaluate(gold, [doc._.trees[0] for doc in docs])


def outline(doc):
    return [(p.label, [token.i for token in p.tokens]) for root in doc._.trees for p in root.walk()]


def test_one_pipe_finds_a_gap(nlp):
    (root,) = nlp(QUESTION)._.trees
    gaps = [(phrase.label, phrase.text) for phrase in root.walk() if phrase.is_discontinuous]
    assert gaps == [("VP", "What decide")]


def test_it_gives_the_tree_of_the_picture(nlp):
    (root,) = nlp("A hearing is scheduled on the issue today.")._.trees
    assert str(root) == (
        "(ROOT (S (NP (NP (DT 0=A) (NN 1=hearing)) (PP (IN 4=on) (NP (DT 5=the) (NN 6=issue)))) "
        "(VP (VBZ 2=is) (VP (VBN 3=scheduled) (NP (NN 7=today)))) (. 8=.)))"
    )


@pytest.mark.parametrize(
    ("text", "gaps"),
    [
        (
            "A letter arrived yesterday that changed everything.",
            ["A letter that changed everything"],
        ),
        ("No decision has been made on the merger.", ["No decision on the merger"]),
        ("More people came than we had invited.", ["More people than we had invited"]),
        ("Those books he keeps in the attic.", ["Those books keeps in the attic"]),
        ("The meeting was held in the library last week.", []),
        ("A man arrived on the train yesterday.", []),
        ("A concert is planned for the summer.", []),
    ],
)
def test_it_finds_the_rare_kinds_of_gap(nlp, text, gaps):
    (root,) = nlp(text)._.trees
    assert [phrase.text for phrase in root.walk() if phrase.is_discontinuous] == gaps


def test_its_tags_and_labels_are_clean(nlp):
    parser = nlp.get_pipe("lcfrs_parser")
    assert set(parser.labels) <= LABELS
    assert set(parser.supertagger.inventory.tags) <= TAGS
    quotes = [token.tag_ for token in nlp('She said "yes" to him.') if token.is_quote]
    assert quotes == ["``", "''"]


def test_it_parses_sentences_that_it_has_not_seen(nlp):
    scores = score(nlp, DEMO / "train.mrg")
    assert scores["cons_f"] > 0.85
    assert scores["disc_f"] > 0.65


def test_typographic_marks_parse_like_plain_ones(nlp):
    curly = nlp("“I don’t know,” she said, “what Anna’s well-known plan (the old one) is for.”")
    plain = nlp(curly.text.translate(str.maketrans("“”’", '""\'')))
    assert outline(curly) == outline(plain)
    assert not curly._.trees[0].is_fallback


def test_a_pipeline_of_the_parser_alone_saves_and_loads(nlp, tmp_path):
    expected = outline(nlp(QUESTION))
    nlp.to_disk(tmp_path)
    assert outline(spacy.load(tmp_path)(QUESTION)) == expected


def test_parse_uses_it_without_a_model(nlp, tmp_path, capsys):
    (tmp_path / "text").write_text(QUESTION)
    assert main(["parse", str(tmp_path / "text")]) == 0
    assert capsys.readouterr().out == f"{nlp(QUESTION)._.trees[0]}\n"


@pytest.mark.parametrize(("lang", "page"), [("en", "english"), ("nl", "dutch"), ("de", "german")])
def test_each_is_small_and_its_card_explains_every_label(lang, page):
    assert sum(path.stat().st_size for path in (about.DATA / lang).iterdir()) <= 20_000_000
    assert (about.DATA / lang / "ATTRIBUTION.md").is_file()
    card = (PROJECT / "docs" / "models" / f"{page}.md").read_text(encoding="utf-8")
    for tier in (tier for tier in about.TIERS if lang in about.builtin_languages(tier)):
        config = {"supertagger": f"builtin:{tier}"}
        labels = spacy.blank(lang).add_pipe("lcfrs_parser", config=config).labels
        assert labels and [label for label in labels if f"`{label}`" not in card] == []


def test_all_of_them_fit_in_45_mb():
    assert sum(path.stat().st_size for path in about.DATA.glob("??/*")) <= 45_000_000


@pytest.mark.parametrize(
    ("lang", "text", "gap"),
    [
        ("nl", "Dat boek heb ik gisteren gelezen.", ("PPART", "Dat boek gisteren gelezen")),
        ("de", "Den Bericht hat die Regierung geprüft.", ("VP", "Den Bericht geprüft")),
    ],
)
def test_the_language_chooses_the_model(lang, text, gap, tmp_path, capsys):
    nlp = spacy.blank(lang)
    nlp.add_pipe("lcfrs_parser")
    (root,) = nlp(text)._.trees
    assert gap in [(phrase.label, phrase.text) for phrase in root.walk() if phrase.is_discontinuous]
    (tmp_path / "text").write_text(text, encoding="utf-8")
    assert main(["parse", str(tmp_path / "text"), "--lang", lang]) == 0
    assert capsys.readouterr().out == f"{root}\n"


@pytest.mark.parametrize(
    ("lang", "text"),
    [("nl", "“Dat weet ik niet”, zei de minister."), ("de", "„Das weiß ich nicht“, sagte er.")],
)
def test_the_quotes_of_each_language_parse_like_plain_ones(lang, text):
    nlp = spacy.blank(lang)
    nlp.add_pipe("lcfrs_parser")
    assert outline(nlp(text)) == outline(nlp(text.translate(str.maketrans("„“”", '"""'))))


def test_a_trained_pipeline_can_become_the_built_in_one(trained, tmp_path, monkeypatch):
    monkeypatch.setattr(about, "DATA", tmp_path / "data")
    builtin.save_supertagger(trained)
    stored = spacy.blank("en")
    stored.add_pipe("lcfrs_parser")
    expected = score(spacy.load(trained), DEMO / "dev.mrg")["cons_f"]
    assert score(stored, DEMO / "dev.mrg")["cons_f"] == pytest.approx(expected, abs=0.02)
