"""The two halves of the step `distill`: a teacher labels text, and a student learns from it."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from spacy.vocab import Vocab
from tqdm import tqdm

from ..cluster import require_dask
from ..doc.docbin import read_docs
from ..errors import InputError
from ..tree import Tree
from ..treebank import read_treebank, write_treebank
from .results import Run, best_model, labelled_file, split_file, training_folder
from .selection import Selection
from .train import read_settings, train, try_start

_LABELLED, _START_FROM = "paths.labelled", "paths.start_from"
_RATE = "training.optimizer.learn_rate.rate"
#: The share of the config's learning rate for a student that starts from trained weights.
_LATER_RATE = 0.6


def label(
    corpus: str,
    name: str,
    config: str,
    teacher: str = "",
    text: str = "",
    gpu: int = -1,
    workers: int | None = None,
    scheduler: str | None = None,
    start_from: str = "",
) -> None:
    """Write the teacher's trees from which the student may learn to `distilled/NAME/`."""
    # Labelling takes hours, so what would stop the training is looked for first.
    check(corpus, name, config, teacher, start_from)
    if not text:
        raise InputError("--vars.text is empty: name a folder of plain text")
    require_dask("distill")
    trees = labelled_trees(best_model(teacher), text, corpus, gpu, workers, scheduler)
    write_treebank(trees, labelled_file(name), functions=True)


def labelled_trees(
    model: Path, text: str, corpus: str, gpu: int, workers: int | None, scheduler: str | None
) -> Iterator[Tree]:
    """Have a pipeline parse the text, and give the trees that may be added to the corpus."""
    from .labelling import label_text

    shards = label_text(model, text, gpu=gpu, workers=workers, scheduler=scheduler)
    # A student may be scored on any corpus of the project, and not only on its own.
    held_out = [path for split in ("dev", "test") for path in Path().glob(_pattern(split))]
    selection = Selection(_sentences(held_out), _sentences([split_file(corpus, "train")]))

    def kept() -> Iterator[Tree]:
        trees = read_treebank(shards, "discbracket")
        yield from selection.kept(tqdm(trees, unit=" trees", delay=2, leave=False, disable=None))
        if not selection.sentences:
            raise InputError(f"the text has nothing to learn from. {selection.summary()}", text)
        print(selection.summary(), flush=True)

    return kept()


def train_student(
    corpus: str,
    name: str,
    config: str,
    teacher: str = "",
    gpu: int = -1,
    lang: str = "",
    vectors: str = "",
    epochs: int | None = None,
    steps: int | None = None,
    start_from: str = "",
) -> None:
    """Train on those trees and the gold ones, by default in the teacher's language."""
    check(corpus, name, config, teacher, start_from)
    lang = lang or json.loads((best_model(teacher) / "meta.json").read_bytes())["lang"]
    trees = labelled_file(name)
    more: dict[str, Any] = {
        _LABELLED: trees.as_posix(),
        "paths.cache": trees.with_name("cache").as_posix(),
    }
    if start_from:
        more[_START_FROM] = best_model(start_from).as_posix()
        if isinstance(rate := read_settings(config, {}).get(_RATE), float):
            more[_RATE] = rate * _LATER_RATE
    train(corpus, name, config, gpu, lang, vectors=vectors, epochs=epochs, steps=steps, more=more)


def check(corpus: str, name: str, config: str, teacher: str, start_from: str = "") -> None:
    """Refuse what would stop the training of a student."""
    _require_run("teacher", teacher)
    for split in ("train", "dev"):
        if not (path := split_file(corpus, split)).is_file():
            raise InputError("there is no such file; the step convert makes it", str(path))
    settings = read_settings(config, {})
    for key in (_LABELLED, _START_FROM) if start_from else (_LABELLED,):
        if key not in settings:
            raise InputError(f"the config {config} has no {key}: start from configs/student.cfg")
    if start_from:
        _require_run("start_from", start_from)
        try_start(config, best_model(start_from))
    run = Run.load(name)
    is_student = run is not None and run.settings.get(_LABELLED)
    if name in (teacher, start_from) or (best_model(name).is_dir() and not is_student):
        cause = "here is a model already. Give the student its own --vars.name"
        raise InputError(cause, str(training_folder(name)))


def _require_run(variable: str, name: str) -> None:
    if not name or not (best_model(name) / "meta.json").is_file():
        runs = sorted(path.parent.name for path in Path().glob(best_model("*").as_posix()))
        cause = f"--vars.{variable} must name a trained run, and is {name!r}"
        raise InputError(f"{cause}; there are: {', '.join(runs) or 'none'}")


def _pattern(split: str) -> str:
    return split_file("*", split).as_posix()


def _sentences(paths: Iterable[Path]) -> Iterator[list[str]]:
    for path in paths:
        for doc in read_docs(path.read_bytes(), str(path), Vocab()):
            for sentence in doc.sents:
                yield [token.text for token in sentence]
