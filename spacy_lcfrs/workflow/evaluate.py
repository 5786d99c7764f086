"""The steps that write `metrics/NAME.json`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.training import Example
from wasabi import table

from ..training.corpus import create_reader
from .results import (
    FINE_TUNES,
    START_SCORES,
    Run,
    best_model,
    split_file,
    training_folder,
    write_json,
)

_SHOWN = ("cons_p", "cons_r", "cons_f", "disc_f", "exact", "tag_acc")
_OF_ARCS = ("uas", "las", "crossing_uas", "crossing_las")


def evaluate(corpus: str, name: str, gpu: int = -1) -> None:
    """Score the best model on dev, and on test where there is one."""
    nlp = load_best(name, gpu)
    splits = ["dev", "test"] if split_file(corpus, "test").is_file() else ["dev"]
    scores = {split: nlp.evaluate(read_examples(nlp, corpus, split)) for split in splits}
    run = Run.load(name)
    if run is not None and FINE_TUNES in run.settings and run.corpus == corpus:
        scores = {"dev_at_start": nlp.meta[START_SCORES], **scores}
    report(name, corpus, scores)


def load_best(name: str, gpu: int) -> Language:
    run = Run.load(name)
    if run is not None and run.started is not None:
        print(f"warning: the run in {training_folder(name)} is not complete", file=sys.stderr)
    if gpu >= 0:
        spacy.require_gpu(gpu)
    return spacy.load(best_model(name))


def read_examples(nlp: Language, corpus: str, split: str, retokenize: float = 0) -> list[Example]:
    """The gold tokens of a split, with gold tags only for a model that was trained on them."""
    gold_tags = nlp.config["corpora"]["dev"].get("gold_tags", False)
    return list(create_reader(split_file(corpus, split), gold_tags, retokenize)(nlp))


def report(name: str, corpus: str, scores: dict[str, dict[str, Any]]) -> None:
    path, run = Path("metrics", f"{name}.json"), Run.load(name)
    cost = None
    if run is not None and run.started is None:
        cost = {"minutes": run.minutes, "peak_memory_mb": run.peak_memory_mb}
    write_json(path, {"corpus": corpus, **scores, "training": cost})
    shown = [*_SHOWN, *(key for key in _OF_ARCS if all(key in of for of in scores.values()))]
    rows = [[row, *(f"{100 * (of[key] or 0):.2f}" for key in shown)] for row, of in scores.items()]
    print(table(rows, header=["", *shown], divider=True, aligns="r"))
    print(f"Wrote {path}")
