import pytest
import spacy
from hypothesis import given, settings
from spacy.tokens import Doc, DocBin

from spacy_lcfrs import Tree, read_treebank, write_treebank
from spacy_lcfrs.doc.constituent import set_extensions
from spacy_lcfrs.doc.storage import write_trees
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.grammar import lexicalize, unlexicalize
from spacy_lcfrs.tree import Word
from spacy_lcfrs.treebank.corpora import read_splits
from spacy_lcfrs.treebank.dependencies.arcs import arcs_of, crossing_arcs, tree_of_arcs
from spacy_lcfrs.treebank.dependencies.shape import is_dependency_tree
from spacy_lcfrs.treebank.punctuation import attach_punctuation
from tests.dependencies import HEARING, SAMPLE, arcs, tabbed
from tests.treebank.files import read, shown, written
from tests.treebank.formats.test_round_trips import ODD_TREES
from tests.trees import hearing

RAIN = tabbed("1 It it PRON _ _ 2 expl _ _\n2 rains rain VERB _ _ 0 root _ _\n")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("conllu")


def test_a_word_with_dependents_heads_a_phrase(tmp_path):
    [tree] = read(tmp_path, HEARING)
    assert written(tmp_path, [tree], "discbracket") == (
        "(ROOT (VP-root (NP-nsubj:pass (DET-det 0=A) (NOUN-hd 1=hearing) (NP-nmod (ADP-case 4=on) "
        "(DET-det 5=the) (NOUN-hd 6=issue))) (AUX-aux:pass 2=is) (VERB-hd 3=scheduled) "
        "(NOUN-obl:tmod 7=today) (PUNCT-punct 8=.)))\n"
    )
    assert (tree.id, tree.words[3].lemma, tree.words[1].morph) == ("h1", "schedule", "Number=Sing")
    assert crossing_arcs(tree) == {6}


@pytest.mark.parametrize("between", ["conllu", "jsonl", "spacy"])
def test_nothing_is_lost(tmp_path, caplog, between):
    write_treebank(map(attach_punctuation, read(tmp_path, SAMPLE)), tmp_path / "between", between)
    assert written(tmp_path, read_treebank(tmp_path / "between"), "conllu") == SAMPLE
    assert not caplog.messages


def test_other_formats_name_what_they_leave_out(tmp_path, caplog):
    forest = read(tmp_path, SAMPLE)
    assert read(tmp_path, written(tmp_path, forest, "export")) == forest
    assert caplog.messages[0].endswith(
        "cannot hold: CoNLL-U comments, MISC, XPOS, empty nodes, enhanced arcs, multiword tokens"
    )


def test_a_change_to_the_tree_is_written(tmp_path):
    [tree] = read(tmp_path, HEARING)
    tree.id, tree.words[7].text, tree.words[0].lemma = "h2", "now", None
    tree.words[7].function = "advmod"
    changes = [("h1", "h2"), ("today.", "now."), ("8\ttoday", "8\tnow"), ("A\ta\t", "A\t_\t")]
    expected = HEARING.replace("obl:tmod", "advmod")
    for old, new in changes:
        expected = expected.replace(old, new)
    assert written(tmp_path, [tree], "conllu") == expected


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "\r\n"),
        lambda text: "\ufeff\n\n" + text.rstrip("\n"),
        lambda text: text.replace("\n\n", "\n \t\n\n"),
        lambda text: text.replace("\n\n#", "\n#"),
        lambda text: text.replace("_\n", "_\t\t\n"),
        lambda text: text.replace("\t", "   "),
    ],
)
def test_a_file_as_people_save_it(tmp_path, change):
    assert written(tmp_path, read(tmp_path, change(HEARING * 2)), "conllu") == HEARING * 2


def test_conll_x(tmp_path):
    text = tabbed("1 Het het Pron Pron onbep|ev 2 su 2 su\n2 regent regen V V ott 0 ROOT 0 ROOT\n")
    [tree] = read(tmp_path, text)
    assert arcs_of(tree) == ([1, -1], ["su", "ROOT"])
    assert "\t2\tsu\t_\tPHead=2|PDeprel=su\n" in written(tmp_path, [tree], "conllu")
    assert read(tmp_path, RAIN.replace("\t_\t_\n", "\n")) == read(tmp_path, RAIN)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("0\troot", "1\troot", 4, "cycle: word 1"),
        ("0\troot", "2\troot", 5, "cycle: word 2"),
        ("0\troot", "3\troot", 5, "HEAD is '3', and must be a number from 0 to 2"),
        ("0\troot", "-1\troot", 5, "HEAD is '-1'"),
        ("0\troot", "_\troot", 5, "HEAD is '_'"),
        ("\train\t", "\t", 5, "has 9 columns"),
        ("\train\t", "\t\t", 5, "LEMMA is empty"),
        ("2\trains", "3\trains", 5, "next word must be 2"),
        ("2\trains", "1\trains", 5, "a blank line must end"),
        ("2\trains", "two\trains", 5, "ID 'two' is no number"),
        ("2\trains", "2-3" + "\t_" * 9 + "\n2\trains", 5, "reaches to word 3"),
    ],
)
def test_bad_input_gets_its_line(tmp_path, old, new, line, cause):
    text, errors = RAIN + RAIN.replace(old, new) + RAIN, []
    assert len(read(tmp_path, text, on_error=errors.append)) == 2
    [error] = errors
    assert (error.source, error.line) == (str(tmp_path / "input"), line)
    assert cause in error.cause


def test_a_chain_of_arcs_is_read_up_to_the_limit(tmp_path):
    def chain(size):
        return "".join(f"{n + 1}\ta\t_\tX\t_\t_\t{n}\tdep\t_\t_\n" for n in range(size)) + "\n"

    assert written(tmp_path, read(tmp_path, chain(3_000)), "conllu") == chain(3_000)
    with pytest.raises(InputError, match="input:1: the tree is nested deeper"):
        read(tmp_path, chain(20_001))


@given(arcs())
def test_arcs_come_back_and_cross_as_defined(given_arcs):
    heads, relations = given_arcs
    tree = tree_of_arcs([Word(n, "a", "X") for n in range(len(heads))], heads, relations)
    assert is_dependency_tree(tree)
    assert unlexicalize(lexicalize(tree)) == tree
    assert arcs_of(tree) == arcs_of(tree.binarize()) == given_arcs

    def is_below(word, head):
        return word == head or (word >= 0 and is_below(heads[word], head))

    assert crossing_arcs(tree) == {
        word
        for word, head in enumerate(heads)
        if not all(is_below(n, head) for n in range(min(word, head) + 1, max(word, head)))
    }


def test_a_tree_of_phrases_is_written_through_its_heads(tmp_path, caplog):
    tree = hearing()
    tree.children[0].children[0].function, tree.is_fallback = "SBJ-1", True
    lines = written(tmp_path, [tree], "conllu").split("\n")
    assert lines[:3] == [
        "# comment = fallback",
        "# sent_id = 1",
        "# text = A hearing is scheduled on the issue today",
    ]
    assert lines[4].split() == [
        "2",
        "hearing",
        "_",
        "NOUN",
        "NN",
        "_",
        "3",
        "dep:sbjone",
        "_",
        "Function=SBJ-1",
    ]
    assert [line.split()[6] for line in lines[3:11]] == list("23032754")
    assert caplog.messages == ["warning: left out what conllu cannot hold: phrases"]
    assert next(read_treebank(tmp_path / "output")).is_fallback


@settings(max_examples=60)
@given(ODD_TREES)
def test_any_tree_can_be_written(folder, tree):
    text = written(folder, [tree], "conllu")
    [back] = read(folder, text)
    assert [word.text for word in back.words] == [word.text for word in tree.words]
    assert arcs_of(back).heads == arcs_of(tree).heads
    assert arcs_of(back).heads.count(-1) == 1
    assert written(folder, [back], "conllu") == text


def test_the_conllu_package_reads_what_we_write(tmp_path):
    conllu = pytest.importorskip("conllu")
    [ours, *_] = conllu.parse(written(tmp_path, [hearing(), *read(tmp_path, SAMPLE)], "conllu"))
    assert (ours.to_tree().token["form"], ours.metadata["sent_id"]) == ("is", "1")


def test_a_doc_is_written_with_its_spacing(tmp_path):
    set_extensions()
    doc = spacy.blank("en")("Rain!")
    tree = Tree("ROOT", [Word(0, "Rain", "NN"), Word(1, "!", ".")])
    write_trees(doc, [tree], [[0, 1]])
    text = written(tmp_path, doc, "conllu")
    assert "# text = Rain!\n" in text
    assert "\tSpaceAfter=No|start_char=0|end_char=4\n" in text


def test_a_spacy_file_with_arcs(tmp_path):
    doc = Doc(
        spacy.blank("en").vocab,
        words=["It", "\n", "rains", ".", "Go"],
        spaces=[False, False, False, True, False],
        heads=[1, 2, 2, 2, 4],
        deps=["expl", "dep", "ROOT", "punct", "ROOT"],
        pos=["PRON", "SPACE", "VERB", "PUNCT", "VERB"],
        tags=["PRP", "_SP", "VBZ", ".", "VB"],
    )
    data = DocBin(docs=[doc]).to_bytes()
    assert shown(tmp_path, data) == [
        "(ROOT (VP (PRON 0=It) (VERB 1=rains) (PUNCT 2=.)))",
        "(ROOT (VERB 0=Go))",
    ]
    assert written(tmp_path, read(tmp_path, data)[:1], "conllu") == tabbed(
        "# sent_id = 1\n# text = It rains.\n1 It _ PRON PRP _ 2 expl _ _\n"
        "2 rains _ VERB VBZ _ 0 root _ SpaceAfter=No\n3 . _ PUNCT . _ 2 punct _ _\n"
    )


def test_a_folder_of_universal_dependencies(tmp_path):
    def sizes(shares=""):
        return {k: len(list(v.trees)) for k, v in read_splits("x", tmp_path, shares).items()}

    (tmp_path / "not-to-release").mkdir()
    for name in ("not-to-release/en_x-ud-train", "en_x-ud-train-a", "en_x-ud-train-b"):
        (tmp_path / f"{name}.conllu").write_text(RAIN * 10)
    (tmp_path / "en_x-ud-test.conllu").write_text(RAIN * 4)
    (tmp_path / "en_x-ud-train.txt").write_text("It rains")
    (tmp_path / "stats.xml").write_text("<treebank/>")
    assert sizes() == {"train": 18, "dev": 2, "test": 4}
    assert sizes("2/1") == {"train": 16, "dev": 8}
    (tmp_path / "en_x-ud-dev.conllu").write_text(RAIN * 3)
    assert sizes() == {"train": 20, "dev": 3, "test": 4}
