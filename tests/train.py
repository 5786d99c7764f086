"""Runs `spacy train` on the built-in treebank."""

from pathlib import Path

from spacy.cli.train import train as spacy_train

PROJECT = Path(__file__).resolve().parents[1]
DEMO = PROJECT / "assets" / "demo"
MODEL = "components.lcfrs_supertagger.model"
SMALL = {
    f"{MODEL}.width": 48,
    f"{MODEL}.depth": 1,
    f"{MODEL}.head_width": 64,
    f"{MODEL}.pointer_width": 16,
    f"{MODEL}.tok2vec.width": 48,
    "training.dropout": 0.1,
    "training.optimizer.learn_rate.rate": 0.015,
}


def train(config, folder, overrides, use_gpu=-1):
    paths = {"paths.train": str(DEMO / "train.mrg"), "paths.dev": str(DEMO / "dev.mrg")}
    path = PROJECT / "configs" / f"{config}.cfg"
    spacy_train(path, folder, use_gpu=use_gpu, overrides={**paths, **overrides})
    return folder / "model-best"
