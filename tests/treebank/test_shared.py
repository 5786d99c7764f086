"""The public corpora and samples."""

import csv

import pytest

from spacy_lcfrs import read_treebank
from tests.treebank.files import ANNOTATED, WRITTEN, annotations, read, written


@pytest.mark.parametrize("corpus", ["alpino", "masc", "craft", "pcc"])
def test_a_corpus_converts_and_reads_back(shared, tmp_path, corpus):
    trees = list(read_treebank(shared / "corpora" / corpus / "dev.tar.xz"))
    expected = (shared / "corpora" / corpus / "expected-dev.discbracket").read_bytes().decode()
    assert written(tmp_path, trees, "discbracket", False).split("\n") == expected.split("\n")
    trees = trees[:: len(trees) // 200]
    for format in WRITTEN:
        back = read(tmp_path, written(tmp_path, trees, format))
        assert back == trees, format
        if format in ANNOTATED:
            assert list(map(annotations, back)) == list(map(annotations, trees)), format


def test_samples_have_their_counts(shared):
    with (shared / "samples" / "SOURCES.tsv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["sentences"]]
    assert len(rows) > 20
    for row in rows:
        trees = list(read_treebank(shared / "samples" / row["file"]))
        counts = len(trees), sum(len(tree.words) for tree in trees)
        assert counts == (int(row["sentences"]), int(row["tokens"])), row["file"]


def test_the_negra_samples_are_the_same_trees(shared):
    first, *others = (list(read_treebank(path)) for path in shared.glob("samples/*/negra-*"))
    assert others == [first, first]
    assert sum(phrase.is_discontinuous for tree in first for phrase in tree.walk()) == 23
