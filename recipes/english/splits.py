"""Reads and writes the splits of the English corpora."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from spacy_lcfrs.tree import Tree
from spacy_lcfrs.treebank import read_treebank, write_treebank
from spacy_lcfrs.workflow.results import split_file

from .labels import clean


def cleaned(paths: Iterable[Path]) -> list[Tree]:
    trees = list(read_treebank(list(paths)))
    clean(trees)
    return trees


def write_split(trees: Iterable[Tree], corpus: str, split: str) -> None:
    write_treebank(trees, split_file(corpus, split))
