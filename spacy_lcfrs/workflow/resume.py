"""The step that resumes an interrupted run.

spaCy empties its output folder when it starts, so the training goes to `resumed/`, and what it
leaves there is then moved up.
"""

from __future__ import annotations

import math
import shutil
import sys
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.training.loop import train as train_pipeline
from spacy.util import dot_to_dict, load_config

from ..errors import InputError
from ..files.output import writing
from ..training.stream import PROGRESS
from .calibration import calibrate
from .results import FINE_TUNES, Run, exclusive, inputs_digest, training_folder

_START = "training.optimizer.learn_rate.start"


def _limit_keys(settings: dict[str, Any]) -> tuple[str, str]:
    # Any other `max_epochs` would have spaCy load a streamed corpus, so the schedule has its limit.
    if settings.get("training.max_epochs") == -1:
        return "training.optimizer.learn_rate.epochs", "training.max_steps"
    return "training.max_epochs", "training.max_steps"


def limits(settings: dict[str, Any], epochs: int | None, steps: int | None) -> dict[str, Any]:
    """The overrides of a config for the variables that are set."""
    given = zip(_limit_keys(settings), (epochs, steps), strict=True)
    return {key: value for key, value in given if value is not None}


def resume(name: str, gpu: int = -1, epochs: int | None = None, steps: int | None = None) -> None:
    """Train on from the last checkpoint, and keep the earlier best model unless it is beaten."""
    with exclusive(name):
        resume_locked(name, gpu, epochs, steps)


def resume_locked(name: str, gpu: int, epochs: int | None = None, steps: int | None = None) -> None:
    """`resume`, for a caller that holds the run's lock."""
    folder, run = training_folder(name), Run.load(name)
    if run is None:
        raise InputError("there is no run to resume; the step train starts one", str(folder))
    if FINE_TUNES in run.settings and (run.started is not None or (epochs, steps) != (None, None)):
        raise InputError(
            "a fine-tuning has no checkpoints; the step train starts anew", str(folder)
        )
    settings = {**run.settings, **limits(run.settings, epochs, steps)}
    if run.started is None and settings == run.settings:
        print(f"The run in {folder} is complete. To train it again, delete that folder.")
        return
    if run.inputs != inputs_digest(run.corpus, name):
        cause = (
            "the corpus or the grammar has changed since this run began; the step train starts anew"
        )
        raise InputError(cause, str(folder))
    if _START not in settings:
        raise InputError(f"the config has no {_START}, so its run cannot be resumed", str(folder))

    if gpu >= 0:
        spacy.require_gpu(gpu)
    _take_over(folder)
    nlp, checkpoint = _last_checkpoint(
        folder, {key: settings[key] for key in _limit_keys(settings) if key in settings}
    )
    if PROGRESS not in nlp.meta:
        raise InputError("only a run with spacy-lcfrs.Logger.v1 can be resumed", str(checkpoint))
    step = nlp.meta[PROGRESS]["step"]
    nlp.config["training"]["optimizer"]["learn_rate"]["start"] = step
    print(f"Resuming at step {step}, with {checkpoint}", flush=True)
    run.settings = settings
    run.count_until((checkpoint / "meta.json").stat().st_mtime)
    run.begin(name)
    (folder / "resumed").mkdir()
    with writing(folder):
        train_pipeline(nlp, folder / "resumed", use_gpu=gpu, stdout=sys.stdout, stderr=sys.stderr)
    _take_over(folder)
    calibrate(run.corpus, name)
    run.finish(name)
    # spaCy's last line names `resumed/`, which is gone by now.
    print(f"The models are now {folder / 'model-best'} and {folder / 'model-last'}", flush=True)


def _last_checkpoint(folder: Path, overrides: dict[str, Any]) -> tuple[Language, Path]:
    for path in (folder / "model-last", folder / "model-best"):
        if (nlp := _load(path, overrides)) is not None:
            return nlp, path
    raise InputError("no checkpoint is whole; delete this folder and train again", str(folder))


def _load(path: Path, overrides: dict[str, Any]) -> Language | None:
    """A checkpoint, or None if the run was killed before it was written in full."""
    if not path.is_dir():
        return None
    try:
        return spacy.load(path, config=dot_to_dict(overrides))
    except Exception as error:
        print(f"warning: {path} cannot be loaded: {error}", file=sys.stderr)
        return None


def _take_over(folder: Path) -> None:
    """Move up the checkpoints of `resumed/`: the last one always, the best one if it is better."""
    for model in ("model-best", "model-last"):
        new, old = folder / "resumed" / model, folder / model
        if _load(new, {}) is None:
            continue
        if model == "model-last" or _score(new) > _score(old):
            # Whoever trains from the saved config starts at the start.
            config = new / "config.cfg"
            load_config(config, {_START: 0}).to_disk(config)
            shutil.rmtree(old, ignore_errors=True)
            new.rename(old)
    shutil.rmtree(folder / "resumed", ignore_errors=True)


def _score(model: Path) -> float:
    """The weighted score by which spaCy picks the best model."""
    if (nlp := _load(model, {})) is None:
        return -math.inf
    scores, weights = nlp.meta["performance"], nlp.config["training"]["score_weights"]
    return sum((scores.get(key) or 0.0) * weight for key, weight in weights.items() if weight)
