"""The steps of the workflow `english`."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, filterfalse
from pathlib import Path

from spacy_lcfrs.errors import InputError
from spacy_lcfrs.pipeline.builtin import save_supertagger
from spacy_lcfrs.tree import Tree
from spacy_lcfrs.treebank import read_treebank
from spacy_lcfrs.workflow import distill
from spacy_lcfrs.workflow.evaluate import evaluate, load_best, read_examples, report
from spacy_lcfrs.workflow.results import best_model, labelled_file, split_file
from spacy_lcfrs.workflow.train import extract, train

from ..examples.enriching import enrich
from ..examples.variants import Parts, parsed_variants, variants
from .examples import (
    is_like_the_picture,
    synthetic_trees,
)
from .judge import Judge
from .phrases import kind_of_gap
from .splits import cleaned, write_split
from .teacher import TEACHER, Teaching

_ENCODER = "FacebookAI/roberta-base"
_STUDENT_STEPS = 8000
#: How often an epoch has a sentence in which the teacher found a rare gap, and a synthetic one.
_FOUND_REPEATS, _SYNTHETIC_REPEATS = 3, 2
_PARTS = Parts("SBJ", ("VP",), ("NN", "NNS", "NNP", "JJ"))
#: The words of the variants, for each word of the treebanks.
_VARIANTS = 1.7


def join_english() -> None:
    """Make the corpus `english` of MASC and CRAFT, with clean labels."""
    for split in ("train", "dev"):
        trees = cleaned(split_file(part, split) for part in ("masc", "craft"))
        write_split(trees, "english", split)
        print(f"{split}: {len(trees):,} trees in english")


def teach_english(
    text: str = "",
    transformer: str = _ENCODER,
    gpu: int = -1,
    workers: int | None = None,
    scheduler: str | None = None,
    committee: str = "",
) -> None:
    """Train the accurate model, which is also the teacher, on gold trees and rare gaps."""
    if not text:
        print("--vars.text is empty, so there is no teacher: the model learns from the gold trees.")
        return
    Teaching(text, transformer, gpu, workers, scheduler).run(committee)
    evaluate("masc", TEACHER, gpu)


def store_english(text: str = "") -> None:
    """Store the teacher as `builtin:accurate`. Without text there is none."""
    if text:
        print(f"Wrote {save_supertagger(best_model(TEACHER))}")


def train_english(
    text: str = "",
    transformer: str = _ENCODER,
    gpu: int = -1,
    workers: int | None = None,
    scheduler: str | None = None,
    epochs: int | None = None,
    steps: int | None = None,
    start_from: str = "",
) -> None:
    """Distill the teacher or, without text, train `configs/english.cfg` on the gold trees."""
    if not text:
        if start_from:
            raise InputError("--vars.start_from is for a student, and so needs --vars.text")
        extract("english", "english", "english")
        train("english", "english", "english", gpu, "en", epochs=epochs, steps=steps)
        return
    distill.check("english", "english", "student", TEACHER, start_from)
    distill.label("english", "en-text", "student", TEACHER, text, gpu, workers, scheduler)
    trees = labelled_file("en-text")

    def enriched() -> Iterator[Tree]:
        yield from _with_rare_gaps(trees, Judge(transformer))
        varied = parsed_variants(_variants(), "english", TEACHER, gpu, workers, scheduler)
        yield from filterfalse(is_like_the_picture, varied)

    enrich(trees, labelled_file("english"), enriched)
    steps = _STUDENT_STEPS if steps is None else steps
    distill.train_student(
        "english",
        "english",
        "student",
        TEACHER,
        gpu,
        epochs=epochs,
        steps=steps,
        start_from=start_from,
    )


def evaluate_english(name: str, gpu: int = -1) -> None:
    """Score the best model on the dev splits of MASC and CRAFT, and on MASC's as raw text."""
    nlp = load_best(name, gpu)
    rows = {"masc": ("masc", 0), "craft": ("craft", 0), "masc_raw_text": ("masc", 1)}
    scores = {
        row: nlp.evaluate(read_examples(nlp, corpus, "dev", retokenize))
        for row, (corpus, retokenize) in rows.items()
    }
    report(name, "english", scores)


def _variants() -> Iterator[list[str]]:
    """The text lacks most genres of the treebanks, so each of these is varied within itself."""
    for corpus in ("masc", "craft"):
        yield from variants(cleaned([split_file(corpus, "train")]), _PARTS, _VARIANTS)


def _with_rare_gaps(labelled: Path, judge: Judge) -> Iterator[Tree]:
    """The teacher's trees, those with a rare gap several times, and examples made of the rest."""
    found = 0
    for tree in read_treebank(labelled):
        if not is_like_the_picture(tree):
            is_rare = kind_of_gap(tree) is not None
            found += is_rare
            yield from [tree] * (_FOUND_REPEATS if is_rare else 1)
    print(f"The teacher found a rare gap in {found:,} sentences.", flush=True)
    sources = chain(read_treebank(split_file("english", "train")), read_treebank(labelled))
    yield from synthetic_trees(sources, judge, many=True) * _SYNTHETIC_REPEATS
