"""The steps that make `grammar/NAME/` and `training/NAME/`."""

from __future__ import annotations

import json
import shutil
import sys
from pathlib import Path
from typing import Any

from spacy import util
from spacy.cli.train import train as spacy_train
from spacy.language import DEFAULT_CONFIG
from spacy.training import Example
from thinc.api import Config, ConfigValidationError

from .. import cli
from ..doc.docbin import tree_to_doc
from ..errors import InputError
from ..files.output import writing
from ..models.torch_check import require_torch
from ..pipeline.supertagger import first_supertagger
from ..tree import Tree, Word
from ..treebank.corpora import CORPORA
from .calibration import calibrate
from .results import (
    FINE_TUNES,
    Run,
    best_model,
    encoded_file,
    exclusive,
    grammar_folder,
    inputs_digest,
    split_file,
    training_folder,
)
from .resume import limits, resume_locked
from .variables import BUILTIN, find_model, model_folder, refuse_unused

_SCHEME = ("guide", "h", "v")
_DEFAULT_CONFIG = "cpu"
#: What our configs have gained since a release, and makes no difference.
_ADDED_SETTINGS = {
    "initialize.init_tok2vec": None,
    "paths.start_from": None,
    "initialize.components.lcfrs_supertagger.start_from": "${paths.start_from}",
}
_HAS_NETWORK = "the network is that of --vars.start_from, so there is no use for"


def extract(corpus: str, name: str, config: str = "", start_from: str = "") -> None:
    """Extract the grammar with the guide, h and v of the config."""
    if start_from:
        refuse_unused(_HAS_NETWORK, config=config)
        grammar_folder(name).mkdir(parents=True, exist_ok=True)
        print(f"The grammar is that of {start_from}, to which the step train adds.")
        return
    config = config or _DEFAULT_CONFIG
    settings = read_settings(config, {})
    pipe = _supertagger(settings, config)
    scheme = {key: settings.get(f"components.{pipe}.{key}") for key in _SCHEME}
    if (run := Run.load(name)) is not None:
        # The grammar of an earlier model is part of that run.
        wanted = {f"components.{pipe}.{key}": value for key, value in scheme.items()}
        wanted["paths.train"] = split_file(corpus, "train").as_posix()
        _refuse_to_overwrite(name, {key: run.settings.get(key) for key in wanted}, wanted)
    train, dev = (str(split_file(corpus, split)) for split in ("train", "dev"))
    options = [f"--{key}={value}" for key, value in scheme.items() if value is not None]
    if status := cli.main(
        ["extract", train, "--dev", dev, "-o", str(grammar_folder(name)), *options]
    ):
        sys.exit(status)


def train(
    corpus: str,
    name: str,
    config: str = "",
    gpu: int = -1,
    lang: str = "",
    transformer: str = "",
    vectors: str = "",
    epochs: int | None = None,
    steps: int | None = None,
    more: dict[str, Any] | None = None,
    start_from: str = "",
) -> None:
    """Train a pipeline, unless this very run is complete. An interrupted one is resumed.

    `more` holds further overrides of the config. With `start_from`, that model is fine-tuned.
    """
    if start_from:
        refuse_unused(_HAS_NETWORK, config=config, transformer=transformer, vectors=vectors)
        _train_from(find_model("start_from", start_from), corpus, name, lang, gpu, epochs, steps)
        return
    config = config or _DEFAULT_CONFIG
    defaults = read_settings(config, {})
    overrides = {
        "paths.train": split_file(corpus, "train").as_posix(),
        "paths.dev": split_file(corpus, "dev").as_posix(),
        "paths.grammar": grammar_folder(name).as_posix(),
        **limits(defaults, epochs, steps),
        **(more or {}),
    }
    overrides["nlp.lang"] = _language(corpus, lang, defaults.get("nlp.lang", "xx"))
    if "paths.encoded" in defaults:
        overrides["paths.encoded"] = defaults["paths.encoded"] or encoded_file(name).as_posix()
    for variable, value in (("transformer", transformer), ("vectors", vectors)):
        if value and f"paths.{variable}" in defaults:
            overrides[f"paths.{variable}"] = value
        else:
            refuse_unused(f"the config {config} has no use for", **{variable: value})
    run = Run(corpus, read_settings(config, overrides), inputs_digest(corpus, name))

    folder = training_folder(name)
    with exclusive(name):
        earlier = Run.load(name)
        _refuse_to_overwrite(name, earlier.settings if earlier else None, run.settings)
        if earlier and earlier.inputs == run.inputs and _can_resume(name, earlier):
            resume_locked(name, gpu)
            return
        _begin_anew(run, name)
        with writing(folder):
            spacy_train(_config_file(config), folder, use_gpu=gpu, overrides=overrides)
        calibrate(corpus, name)
        run.finish(name)


def _train_from(
    start: str, corpus: str, name: str, lang: str, gpu: int, epochs: int | None, steps: int | None
) -> None:
    require_torch("fine-tuning")
    from .fine_tuning import fine_tune

    if not (epochs or steps) and 0 in (epochs, steps):
        raise InputError("fine-tuning needs a limit: set --vars.epochs or --vars.steps, or neither")
    if Path(start).resolve().is_relative_to(training_folder(name).resolve()):
        raise InputError("this run would replace its start. Give it its own --vars.name", start)
    own = language_of(start, corpus, lang)
    if lang and lang != own:
        raise InputError(f"this pipeline is for {own!r}, and --vars.lang cannot change that", start)
    settings = {
        FINE_TUNES: start,
        "paths.train": split_file(corpus, "train").as_posix(),
        "nlp.lang": own,
        "training.max_epochs": epochs,
        "training.max_steps": steps,
    }
    run = Run(corpus, settings, inputs_digest(corpus, name))
    with exclusive(name):
        earlier = Run.load(name)
        _refuse_to_overwrite(name, earlier.settings if earlier else None, settings)
        if earlier and earlier.inputs == run.inputs and not earlier.started and _has_model(name):
            resume_locked(name, gpu)
            return
        _begin_anew(run, name)
        fine_tune(corpus, name, start, own, gpu, epochs, steps)
        calibrate(corpus, name)
        run.finish(name)


def _begin_anew(run: Run, name: str) -> None:
    # spaCy deletes them only once it has started up. An interruption before that would pass them
    # off as this run's.
    for stale in ("model-best", "model-last", "resumed"):
        shutil.rmtree(training_folder(name) / stale, ignore_errors=True)
    run.begin(name)


def language_of(model: str, corpus: str, lang: str) -> str:
    """A pipeline's own language. That of a built-in model is `lang`, or the corpus's."""
    if model in BUILTIN:
        return _language(corpus, lang, "en")
    return util.load_meta(model_folder(model, lang) / "meta.json")["lang"]


def try_start(config: str, earlier: str, lang: str) -> None:
    """Have the config's network take the weights of a pipeline, which fails if they do not fit."""
    path = _config_file(config)
    nlp = util.load_model_from_config(util.load_config(path, {"nlp.lang": lang}), auto_fill=True)
    doc = tree_to_doc(nlp.vocab, Tree("ROOT", [Tree("S", [Word(0, "a", "X"), Word(1, "a", "X")])]))
    _, pipe = first_supertagger(nlp, str(path))
    pipe.initialize(lambda: [Example(doc, doc)], nlp=nlp, start_from=Path(earlier))


def _config_file(config: str) -> Path:
    path = Path("configs", f"{config}.cfg")
    if not path.is_file():
        names = ", ".join(sorted(file.stem for file in path.parent.glob("*.cfg")))
        raise InputError(f"no such config; there are {names}", str(path))
    return path


def read_settings(config: str, overrides: dict[str, Any]) -> dict[str, Any]:
    """A config by dotted key, as it reads back from JSON."""
    path = _config_file(config)
    try:
        loaded = Config().from_disk(path, interpolate=False, overrides=overrides)
    except ConfigValidationError as error:
        raise InputError(str(error).strip(), str(path)) from error
    return json.loads(json.dumps(util.dict_to_dot(loaded)))


def _supertagger(settings: dict[str, Any], config: str) -> str:
    for pipe in settings.get("nlp.pipeline", ()):
        if settings.get(f"components.{pipe}.factory") == "lcfrs_supertagger":
            return pipe
    raise InputError("the pipeline has no lcfrs_supertagger", str(_config_file(config)))


def _language(corpus: str, lang: str, default: str) -> str:
    if not lang and corpus not in CORPORA:
        print(f"The language is {default!r}. --vars.lang sets another.")
    chosen = lang or (CORPORA[corpus].lang if corpus in CORPORA else default)
    try:
        util.get_lang_class(chosen)
    except ImportError as error:
        raise InputError(f"spaCy has no language {chosen!r}; xx stands for any") from error
    return chosen


def _has_model(name: str) -> bool:
    return any(training_folder(name).glob("model-*/meta.json"))


def _can_resume(name: str, run: Run) -> bool:
    # A run can be killed while spaCy replaces its best model.
    return best_model(name).is_dir() if run.started is None else _has_model(name)


def _refuse_to_overwrite(name: str, old: dict[str, Any] | None, new: dict[str, Any]) -> None:
    # A setting that is left out has spaCy's default.
    defaults = {**util.dict_to_dot(DEFAULT_CONFIG), **_ADDED_SETTINGS}
    if old is not None:
        old, new = ({**defaults, **settings} for settings in (old, new))
        # The configs of earlier releases had this number for no limit.
        if (old["training.patience"], new["training.patience"]) == (10**9, 0):
            old["training.patience"] = 0
    if old == new or not _has_model(name):
        return
    cause = "that this workflow did not make"
    if old is not None:
        keys = {key for key in {*old, *new} if old.get(key, ...) != new.get(key, ...)}
        key = FINE_TUNES if FINE_TUNES in keys else min(keys)
        cause = f"made with another config: {key} was {old.get(key)!r}, and is {new.get(key)!r}"
    advice = "Give this run its own --vars.name, or delete the folder"
    raise InputError(f"here is a model {cause}. {advice}", str(training_folder(name)))
