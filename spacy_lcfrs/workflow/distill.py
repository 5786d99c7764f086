"""The two halves of the step `distill`: a teacher labels text, and a student learns from it."""

from __future__ import annotations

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
from .convert import convert
from .results import Run, best_model, labelled_file, split_file, training_folder
from .selection import Selection
from .train import language_of, read_settings, train, try_start
from .variables import find_model

_LABELLED, _START_FROM = "paths.labelled", "paths.start_from"
_RATE = "training.optimizer.learn_rate.rate"
#: The share of the config's learning rate for a student that starts from trained weights.
_LATER_RATE = 0.3


def label(
    corpus: str,
    name: str,
    config: str = "student",
    teacher: str = "",
    text: str = "",
    gpu: int = -1,
    workers: int | None = None,
    scheduler: str | None = None,
    start_from: str = "",
    lang: str = "",
    source: str = "",
    split: str = "",
) -> None:
    """Write the teacher's trees from which the student may learn to `distilled/NAME/`."""
    # Labelling takes hours, so what would stop the training is looked for first.
    if source and Path(source).exists() and (split or not split_file(corpus, "dev").is_file()):
        convert(corpus, source, split)
    model, lang = check(corpus, name, config, teacher, start_from, lang)
    if not text:
        raise InputError("--vars.text is empty: name a folder of plain text")
    require_dask("distill")
    trees = labelled_trees(model, text, corpus, gpu, workers, scheduler, lang)
    write_treebank(trees, labelled_file(name), functions=True)


def labelled_trees(
    model: Path | str,
    text: str,
    corpus: str,
    gpu: int,
    workers: int | None,
    scheduler: str | None,
    lang: str | None = None,
) -> Iterator[Tree]:
    """Have a pipeline parse the text, and give the trees that may be added to the corpus."""
    from .labelling import label_text

    shards = label_text(str(model), text, lang=lang, gpu=gpu, workers=workers, scheduler=scheduler)
    selection = selection_for(corpus)

    def kept() -> Iterator[Tree]:
        trees = read_treebank(shards, "discbracket")
        yield from selection.kept(tqdm(trees, unit=" trees", delay=2, leave=False, disable=None))
        if not selection.sentences:
            raise InputError(f"the text has nothing to learn from. {selection.summary()}", text)
        print(selection.summary(), flush=True)

    return kept()


def selection_for(corpus: str) -> Selection:
    # A student may be scored on any corpus of the project, and not only on its own.
    held_out = [path for split in ("dev", "test") for path in Path().glob(_pattern(split))]
    return Selection(_sentences(held_out), _sentences([split_file(corpus, "train")]))


def train_student(
    corpus: str,
    name: str,
    config: str = "student",
    teacher: str = "",
    gpu: int = -1,
    lang: str = "",
    vectors: str = "",
    epochs: int | None = None,
    steps: int | None = None,
    start_from: str = "",
) -> None:
    """Train on those trees and the gold ones, by default in the teacher's language."""
    _, lang = check(corpus, name, config, teacher, start_from, lang)
    trees = labelled_file(name)
    more: dict[str, Any] = {
        _LABELLED: trees.as_posix(),
        "paths.cache": trees.with_name("cache").as_posix(),
    }
    if start_from:
        more[_START_FROM] = find_model("start_from", start_from)
        if isinstance(rate := read_settings(config, {}).get(_RATE), float):
            more[_RATE] = rate * _LATER_RATE
    train(corpus, name, config, gpu, lang, vectors=vectors, epochs=epochs, steps=steps, more=more)


def check(
    corpus: str, name: str, config: str, teacher: str, start_from: str = "", lang: str = ""
) -> tuple[str, str]:
    """Refuse what would stop the training of a student, and give the teacher and the language."""
    model = find_model("teacher", teacher)
    lang = lang or language_of(model, corpus, lang)
    for split in ("train", "dev"):
        if not (path := split_file(corpus, split)).is_file():
            raise InputError("there is no such file; the step convert makes it", str(path))
    settings = read_settings(config, {})
    for key in (_LABELLED, _START_FROM) if start_from else (_LABELLED,):
        if key not in settings:
            raise InputError(f"the config {config} has no {key}: start from configs/student.cfg")
    if start_from:
        try_start(config, find_model("start_from", start_from), lang)
    run = Run.load(name)
    is_student = run is not None and run.settings.get(_LABELLED)
    if name in (teacher, start_from) or (best_model(name).is_dir() and not is_student):
        cause = "here is a model already. Give the student its own --vars.name"
        raise InputError(cause, str(training_folder(name)))
    return model, lang


def _pattern(split: str) -> str:
    return split_file("*", split).as_posix()


def _sentences(paths: Iterable[Path]) -> Iterator[list[str]]:
    for path in paths:
        for doc in read_docs(path.read_bytes(), str(path), Vocab()):
            for sentence in doc.sents:
                yield [token.text for token in sentence]
