"""Adapts a trained pipeline to a treebank.

Its own training data is not at hand, so three things keep it from forgetting: a rate that is the
lower the better it already knows the trees, an optimizer that leaves alone what they say nothing
about, and keeping only as much of the change as the dev trees ask for.
"""

from __future__ import annotations

import math
import shutil
import sys
from pathlib import Path
from typing import Any

import spacy
import torch
from spacy.language import DEFAULT_CONFIG, Language
from spacy.training import Example
from spacy.training.loop import train as train_pipeline
from spacy.util import fix_random_seed
from thinc.api import Model

from ..files.output import writing
from ..pipeline.loading import load_trainable
from ..pipeline.supertagger import first_supertagger
from ..training.corpus import create_reader
from ..training.upstream import upstream_pipes
from ..training.warm_start import torch_modules
from .results import START_SCORES, best_model, split_file
from .variables import model_folder

#: The shares of the change in the weights that are tried on dev.
_SHARES = (0.25, 0.5, 0.75, 1.0)
#: An F1 that is measured on n words is uncertain by about this, divided by the root of n.
_NOISE = 0.3
#: The most training Docs on which the start is scored.
_SAMPLE = 500


def fine_tune(
    corpus: str, name: str, start: str, lang: str, gpu: int, epochs: int | None, steps: int | None
) -> None:
    """Write `model-last`, as trained, and `model-best`, which on dev is no worse than `start`."""
    if gpu >= 0:
        spacy.require_gpu(gpu)
    fix_random_seed(0)
    nlp = load_trainable(start, lang)
    pipe_name, pipe = first_supertagger(nlp, start)
    train, dev = (
        list(create_reader(split_file(corpus, split), pipe.needs_tags)(nlp))
        for split in ("train", "dev")
    )
    before, fit = _scores(nlp, dev), _scores(nlp, train[:: -(-len(train) // _SAMPLE)])["cons_f"]
    print(f"The F1 of {start} is {_shown(before)} on dev, and {100 * fit:.2f} on train.")

    settings = plan(sum(map(len, train)), fit, epochs, steps)
    # Over a transformer, the network learns at a multiple of the optimizer's rate.
    network = nlp.config.interpolate()["components"][pipe_name]["model"]
    settings["optimizer"]["learn_rate"]["rate"] /= network.get("rate_factor", 1.0)
    _configure(nlp, pipe, corpus, settings)
    pipe.initialize(lambda: train, nlp=nlp, start_from=Path(start))
    first = _weights(pipe.model)
    train_pipeline(nlp, use_gpu=gpu, stdout=sys.stdout, stderr=sys.stderr)
    credits = _credits(model_folder(start, lang))
    _save(nlp, best_model(name).with_name("model-last"), before, credits)
    last = _weights(pipe.model)

    def score(share: float) -> dict[str, Any]:
        _set_weights(pipe.model, first.lerp(last, share))
        return _scores(nlp, dev)

    tried = {share: score(share)["cons_f"] for share in _SHARES}
    share = choose_share(tried, before["cons_f"], sum(map(len, dev)))
    after, result = score(share), f"keeps {share:.0%} of the change in the weights"
    if after["cons_f"] < before["cons_f"]:
        nlp, after = load_trainable(start, lang), before
        result = "is the start itself, as every change made it worse on dev"
    nlp.meta["performance"] = after
    _save(nlp, best_model(name), before, credits)
    print(f"{best_model(name)} {result}.")
    print(f"F1 on dev: {_shown(before)} at the start, {_shown(after)} now.")


def plan(words: int, fit: float, epochs: int | None, steps: int | None) -> dict[str, Any]:
    """The settings of `[training]` for so many words, on which the start has the F1 `fit`."""
    if not (epochs or steps):
        epochs = math.ceil(15 * min(1, 5000 / words) ** 0.3)
    rate = round(min(0.002, max(0.0002, 0.005 * (1 - fit))), 5)
    limits = {"epochs": epochs or 0, "steps": steps or 0}
    schedule = {"@schedules": "spacy-lcfrs.WarmupDecay.v1", "rate": rate, "warmup": 0.1, **limits}
    return {
        "seed": 0,
        "dropout": 0.2,
        "patience": 0,
        "max_epochs": limits["epochs"],
        "max_steps": limits["steps"],
        "eval_frequency": 1000,
        "logger": {"@loggers": "spacy-lcfrs.Logger.v1"},
        "batcher": {"@batchers": "spacy-lcfrs.Batcher.v1", "words": min(1500, 400 + words // 200)},
        # Weight decay would shrink all that these trees lack. With its usual eps, Adam would turn
        # the faint gradient of a supertag that they lack into full steps against it.
        "optimizer": {
            "@optimizers": "Adam.v1",
            **{"learn_rate": schedule, "beta2": 0.98, "L2": 0.0, "eps": 1e-4, "grad_clip": 1.0},
            "use_averages": False,
        },
    }


def choose_share(scores: dict[float, float], start: float, words: int) -> float:
    """The least share that is as good as the start and, within the noise, as the best. Else 0.

    >>> choose_share({0.25: 0.88, 0.5: 0.899, 1.0: 0.9}, start=0.87, words=2500)
    0.5
    """
    least = max(start, max(scores.values()) - _NOISE / math.sqrt(words))
    return min((share for share, score in scores.items() if score >= least), default=0.0)


def _configure(nlp: Language, pipe: Any, corpus: str, settings: dict[str, Any]) -> None:
    """Replace the parts of the config that made the start. Only the supertagger learns."""
    config = nlp.config
    reader = {"@readers": "spacy-lcfrs.Corpus.v1", "gold_tags": pipe.needs_tags}
    for split in ("train", "dev"):
        config["paths"][split] = split_file(corpus, split).as_posix()
        config["corpora"][split] = {**reader, "path": f"${{paths.{split}}}"}
    config["training"] = {
        **DEFAULT_CONFIG["training"],
        **settings,
        "frozen_components": [
            name for name, other in nlp.pipeline if other is not pipe and hasattr(other, "model")
        ],
        "annotating_components": [other.name for other in upstream_pipes(nlp, pipe.model)],
        "score_weights": {
            **dict.fromkeys(config["training"]["score_weights"]),
            **{"cons_f": 1.0, "disc_f": 0.0},
        },
    }


def _weights(model: Model) -> torch.Tensor:
    modules = torch_modules(model).values()
    return torch.cat([own.detach().flatten() for module in modules for own in module.parameters()])


@torch.no_grad()
def _set_weights(model: Model, weights: torch.Tensor) -> None:
    for shim, module in torch_modules(model).items():
        shim.cache = {}
        for own in module.parameters():
            own.copy_(weights[: own.numel()].view_as(own))
            weights = weights[own.numel() :]


def _scores(nlp: Language, examples: list[Example]) -> dict[str, Any]:
    scores = nlp.evaluate(examples)
    return {**scores, "cons_f": scores["cons_f"] or 0.0}


def _shown(scores: dict[str, Any]) -> str:
    return f"{100 * scores['cons_f']:.2f}"


def _credits(start: Path) -> Path | None:
    """The licences of a built-in model's data ask for this file to go with any changed copy."""
    return min(start.rglob("ATTRIBUTION.md"), key=lambda path: len(path.parts), default=None)


def _save(nlp: Language, folder: Path, start_scores: dict[str, Any], credits: Path | None) -> None:
    nlp.meta[START_SCORES] = start_scores
    shutil.rmtree(folder, ignore_errors=True)
    with writing(folder):
        nlp.to_disk(folder)
        if credits is not None:
            shutil.copy(credits, folder)
