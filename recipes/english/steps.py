"""The steps of the workflow `english`."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import spacy

from spacy_lcfrs.cluster import require_dask
from spacy_lcfrs.cluster.inputs import find_inputs
from spacy_lcfrs.doc import docbin
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.files.lines import located_lines
from spacy_lcfrs.files.output import open_output
from spacy_lcfrs.pipeline.builtin import save_supertagger
from spacy_lcfrs.tree import Tree
from spacy_lcfrs.treebank import read_treebank, write_treebank
from spacy_lcfrs.treebank.punctuation import attach_punctuation
from spacy_lcfrs.workflow import distill
from spacy_lcfrs.workflow.evaluate import evaluate, load_best, read_examples, report
from spacy_lcfrs.workflow.results import best_model, labelled_file, split_file
from spacy_lcfrs.workflow.train import extract, train

from .examples import (
    extraposed_from_subjects,
    indefinite_statements,
    is_like_the_picture,
    synthetic_trees,
)
from .judge import Judge
from .labels import clean
from .phrases import kind_of_gap

_TEACHER, _ENCODER = "en-teacher", "FacebookAI/roberta-base"
_FIRST_PARSER = Path("labelled", "en-built-in", "model")
_TEACHER_STEPS, _STUDENT_STEPS = 4400, 8000
#: How often an epoch has a sentence in which the teacher found a rare gap, and a synthetic one.
_FOUND_REPEATS, _SYNTHETIC_REPEATS = 3, 2


def join_english() -> None:
    """Make the corpus `english` of MASC and CRAFT, with clean labels."""
    for split in ("train", "dev"):
        trees = _cleaned(split_file(part, split) for part in ("masc", "craft"))
        _write(trees, "english", split)
        print(f"{split}: {len(trees):,} trees in english")


def teach_english(
    text: str = "",
    transformer: str = _ENCODER,
    gpu: int = -1,
    workers: int | None = None,
    scheduler: str | None = None,
) -> None:
    """Train the accurate model, which is also the teacher, on gold trees and rare gaps."""
    if not text:
        print("--vars.text is empty, so there is no teacher: the model learns from the gold trees.")
        return
    if not split_file(_TEACHER, "dev").is_file():
        require_dask("teach-english")
        judge = Judge(transformer)
        nlp = spacy.blank("en")
        nlp.add_pipe("lcfrs_parser")
        _FIRST_PARSER.parent.mkdir(parents=True, exist_ok=True)
        nlp.to_disk(_FIRST_PARSER)
        short = _statements_of(text)
        parsed = distill.labelled_trees(_FIRST_PARSER, short, "english", -1, workers, scheduler)
        masc, craft = (_cleaned([split_file(part, "train")]) for part in ("masc", "craft"))
        synthetic = synthetic_trees([*masc, *craft], judge)
        synthetic += extraposed_from_subjects(map(attach_punctuation, parsed), judge)
        # CRAFT is as large as MASC, and has one genre.
        trees = [*masc, *craft[::2], *synthetic * _SYNTHETIC_REPEATS]
        clean(trees)
        _write(trees, _TEACHER, "train")
        # It only picks the checkpoint, for which an eighth is enough.
        _write(_cleaned([split_file("masc", "dev")])[::8], _TEACHER, "dev")
    extract(_TEACHER, _TEACHER, "pretrained")
    train(_TEACHER, _TEACHER, "pretrained", gpu, "en", transformer, steps=_TEACHER_STEPS)
    evaluate("masc", _TEACHER, gpu)


def store_english(text: str = "") -> None:
    """Store the teacher as `builtin:accurate`. Without text there is none."""
    if text:
        print(f"Wrote {save_supertagger(best_model(_TEACHER))}")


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
    distill.check("english", "english", "student", _TEACHER, start_from)
    distill.label("english", "en-text", "student", _TEACHER, text, gpu, workers, scheduler)
    labelled, enriched = labelled_file("en-text"), labelled_file("english")
    # Judging takes minutes, so a resumed run keeps what was made of the same trees.
    digest, stamp = hashlib.sha256(labelled.read_bytes()).digest(), enriched.with_name("source")
    if not (enriched.is_file() and stamp.is_file() and stamp.read_bytes() == digest):
        stamp.unlink(missing_ok=True)
        write_treebank(_with_rare_gaps(labelled, Judge(transformer)), enriched, functions=True)
        stamp.write_bytes(digest)
    steps = _STUDENT_STEPS if steps is None else steps
    distill.train_student(
        "english",
        "english",
        "student",
        _TEACHER,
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


def _statements_of(text: str) -> str:
    """A folder with the few sentences of the text that the teacher's examples are made of."""
    path = _FIRST_PARSER.with_name("statements") / "indefinite.txt"
    with open_output(path) as file:
        for given in find_inputs([text], path.parent):
            for source in given.sources(_refuse):
                lines = (line for _, line in located_lines(source, None, None, guess_latin1=True))
                file.writelines(f"{own}\n".encode() for own in indefinite_statements(lines))
    return str(path.parent)


def _refuse(error: InputError) -> None:
    raise error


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


def _cleaned(paths: Iterable[Path]) -> list[Tree]:
    trees = list(read_treebank(list(paths)))
    clean(trees)
    return trees


def _write(trees: Iterable[Tree], corpus: str, split: str) -> None:
    with open_output(split_file(corpus, split)) as file:
        docbin.write(trees, file)
