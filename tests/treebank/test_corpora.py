import shutil
import tarfile

import pytest

from spacy_lcfrs.errors import InputError
from spacy_lcfrs.treebank.corpora import CORPORA, read_splits
from tests.workflow.standins import LAYOUTS, export, penn, write_files


def words(corpus, source, shares=""):
    """Each stand-in sentence is one word, which says where it comes from."""
    splits = read_splits(corpus, source, shares)
    return {name: [tree.words[0].text for tree in split.trees] for name, split in splits.items()}


def numbers(start, end):
    return [str(number) for number in range(start, end)]


@pytest.mark.parametrize("corpus", LAYOUTS)
def test_the_publishers_layout_gets_the_standard_split(tmp_path, corpus):
    files, expected = LAYOUTS[corpus]
    assert words(corpus, write_files(tmp_path, files)) == expected


@pytest.mark.parametrize(
    ("corpus", "inner"),
    [
        ("alpino", "Treebank"),
        ("alpino", "Treebank/cdb"),
        ("masc", "masc/annotations/Penn_Treebank"),
        ("pcc", "syntax"),
        ("dptb", "parsed/mrg"),
        ("dptb", "parsed/mrg/wsj"),
    ],
)
def test_the_source_may_be_a_folder_on_the_way(tmp_path, corpus, inner):
    files, expected = LAYOUTS[corpus]
    assert words(corpus, write_files(tmp_path, files) / inner) == expected


def test_the_penn_treebank_in_capitals(tmp_path):
    files, expected = LAYOUTS["dptb"]
    write_files(tmp_path, {path.upper(): text for path, text in files.items()})
    assert words("dptb", tmp_path) == expected


@pytest.mark.parametrize("form", ["folder", "archive", "file"])
def test_negra_has_test_before_dev(tmp_path, form):
    files = {"negra-corpus.export": export(numbers(0, 20_602)), "negra-corpus.penn": penn("other")}
    source = write_files(tmp_path / "negra", files)
    if form == "archive":
        source = tmp_path / shutil.make_archive(tmp_path / "release", "gztar", tmp_path, "negra")
    elif form == "file":
        source /= "negra-corpus.export"
    assert words("negra", source) == {
        "train": numbers(0, 18_602),
        "test": numbers(18_602, 19_602),
        "dev": numbers(19_602, 20_602),
    }


def test_tiger_has_dev_before_test(tmp_path):
    write_files(tmp_path, {"corpus/tiger.export": export(numbers(0, 50_472))})
    assert words("tiger", tmp_path) == {
        "train": numbers(0, 40_472),
        "dev": numbers(40_472, 45_472),
        "test": numbers(45_472, 50_472),
    }


@pytest.mark.parametrize("corpus", ["mine", *CORPORA])
@pytest.mark.parametrize("packed", [None, ".", "top"])
def test_named_splits_serve_any_corpus(tmp_path, corpus, packed):
    files = {
        "train-1.mrg": penn("a"),
        "train-1.mrg~": penn("backup"),
        "training/2.export": export(["b"]),
        "Dev.txt": penn("c"),
        "expected-dev.mrg": penn("other"),
    }
    source = write_files(tmp_path / "top", files)
    shutil.make_archive(source / "test", "gztar", source / "training")
    if packed:
        root = source if packed == "." else tmp_path
        source = tmp_path / shutil.make_archive(tmp_path / "all", "zip", root, packed)
    assert words(corpus, source) == {"train": ["a", "b"], "dev": ["c"], "test": ["b"]}


@pytest.mark.parametrize(
    ("shares", "sizes"),
    [
        ("", [16, 2, 2]),
        ("15/3/2", [15, 3, 2]),
        ("3/1", [15, 5]),
        ("90/10/0", [18, 2]),
        ("1/1/1", [6, 7, 7]),
    ],
)
def test_one_file_is_cut_in_order_and_loses_nothing(tmp_path, shares, sizes):
    write_files(tmp_path, {"all.export": export(numbers(0, 20))})
    splits = words("mine", tmp_path / "all.export", shares)
    assert list(splits) == ["train", "dev", "test"][: len(sizes)]
    assert [len(split) for split in splits.values()] == sizes
    assert [word for split in splits.values() for word in split] == numbers(0, 20)


def test_shares_replace_a_standard_split(tmp_path):
    write_files(tmp_path, {"negra-corpus.export": export("ab")})
    assert words("negra", tmp_path, "1/1") == {"train": ["a"], "dev": ["b"]}


@pytest.mark.parametrize(
    ("corpus", "names", "shares", "message"),
    [
        ("mine", ["a.mrg"], "", r"no train\* and no dev\*"),
        ("alpino", ["train.mrg"], "", r"has no dev\*"),
        ("mine", ["train.mrg", "dev.mrg"], "80/20", "its own splits"),
        ("mine", ["a.mrg"], "80,20", "such as 80/10/10, not '80,20'"),
        ("mine", ["a.mrg"], "100/0/0", "such as 80/10/10"),
        ("mine", ["a.mrg", "b.mrg"], "8/1/1", "2 trees are too few"),
        ("alpino", ["a.mrg"], "", "files like Treebank/cdb"),
        ("negra", ["a.export"], "", "needs 20,602 trees, and here are 1"),
        ("tiger", ["a.xml", "b.xml"], "", "2 files could be the corpus"),
        ("dptb", ["wsj_0200.mrg"], "", "none of the files of the dev split"),
        ("dptb", ["a/wsj_0200.mrg", "b/WSJ_0200.MRG"], "", "the same article"),
        ("craft", ["1.tree"], "", "craft-ids-train.txt: no such file"),
    ],
)
def test_an_unusable_source_is_refused(tmp_path, corpus, names, shares, message):
    write_files(tmp_path, dict.fromkeys(names, penn("a")))
    with pytest.raises(InputError, match=message):
        words(corpus, tmp_path, shares)


def test_a_listed_craft_article_must_exist(tmp_path):
    write_files(tmp_path, {**LAYOUTS["craft"][0], "articles/ids/craft-ids-dev.txt": "99\n"})
    with pytest.raises(InputError, match="has no article 99"):
        words("craft", tmp_path)


@pytest.mark.parametrize("corpus", ["alpino", "masc"])
def test_the_rule_by_file_name_gives_the_reference_splits(shared, tmp_path, corpus):
    expected, files = {}, {}
    for split in ("train", "dev"):
        with tarfile.open(shared / "corpora" / corpus / f"{split}.tar.xz") as archive:
            expected[split] = sorted(archive.getnames())
        files |= {name: penn(name) for name in expected[split]}
    assert words(corpus, write_files(tmp_path, files)) == expected
