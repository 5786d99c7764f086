"""The files that the German and the Dutch recipe read and write."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import spacy

from spacy_lcfrs.cluster import require_dask
from spacy_lcfrs.doc import docbin
from spacy_lcfrs.files.output import open_output
from spacy_lcfrs.tree import Tree
from spacy_lcfrs.treebank.punctuation import attach_punctuation
from spacy_lcfrs.workflow import distill
from spacy_lcfrs.workflow.results import split_file

from ..examples.moved import Moved

_GAP_LISTS = Path(__file__).parents[2] / "benchmarks" / "gap_lists"


def parsed_text(
    lang: str, text: str, corpus: str, workers: int | None, scheduler: str | None
) -> list[Tree]:
    """The fast built-in model's trees for a folder of text, without those of dev and test."""
    if not text:
        print("--vars.text is empty, so the examples are made of the gold trees alone.")
        return []
    require_dask("--vars.text")
    nlp, model = spacy.blank(lang), Path("labelled", f"{lang}-built-in", "model")
    nlp.add_pipe("lcfrs_parser")
    model.parent.mkdir(parents=True, exist_ok=True)
    nlp.to_disk(model)
    trees = distill.labelled_trees(model, text, corpus, -1, workers, scheduler)
    return [attach_punctuation(tree) for tree in trees]


def trees_of(examples: Sequence[Moved]) -> list[Tree]:
    """The trees of the examples. Prints how many there are of each kind."""
    for kind, count in Counter(moved.kind for moved in examples).items():
        print(f"{kind}: {count:,}")
    return [moved.tree for moved in examples]


def unlisted(trees: Iterable[Tree], lang: str) -> list[Tree]:
    """The trees whose sentences are not in the list by which the model is measured."""
    lines = (_GAP_LISTS / f"{lang}.tsv").read_text("utf-8").splitlines()
    listed = {_letters(line.partition("\t")[2]) for line in lines}
    return [t for t in trees if _letters("".join(word.text for word in t.words)) not in listed]


def write_split(trees: Sequence[Tree], corpus: str, split: str) -> None:
    with open_output(split_file(corpus, split)) as file:
        docbin.write(trees, file)
    words = sum(len(tree.words) for tree in trees)
    print(f"{split}: {len(trees):,} trees with {words:,} words in {corpus}", flush=True)


def _letters(text: str) -> str:
    return re.sub(r"\W", "", text.casefold())
