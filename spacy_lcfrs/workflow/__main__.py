"""Run one step of `project.yml` in the working directory."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from ..errors import InputError
from .running import Step, run_step, stop_at_once_on_interrupt

#: The module of each step, which is imported only when the step runs.
STEPS = {
    "check": "variables",
    "download": "download",
    "convert": "convert",
    "combine": "convert",
    "extract": "train",
    "train": "train",
    "resume": "resume",
    "label": "distill",
    "train_student": "distill",
    "evaluate": "evaluate",
    "tables": "tables",
    "package": "package",
}
#: The projects of earlier releases call these steps of `recipes/` through this module.
_RECIPES = ("join_english", "teach_english", "train_english", "evaluate_english")


def find_step(name: str) -> Step:
    if name in _RECIPES:
        return _recipe(name)
    if name not in STEPS:
        raise InputError(f"no such step; there are {', '.join(STEPS)}")
    step: Step = getattr(import_module(f".{STEPS[name]}", __package__), name)
    return step


def _recipe(name: str) -> Step:
    for root in (Path.cwd(), Path(__file__).parents[2]):
        if (root / "recipes" / "english").is_dir():
            sys.path.insert(0, str(root))
            step: Step = getattr(import_module("recipes.english.steps"), name)
            return step
    raise InputError(
        "this step makes a built-in model. Copy the folder recipes/ from the source of spacy-lcfrs "
        "into this project, and run the step again"
    )


def main(argv: Sequence[str] | None = None) -> int:
    return run_step(find_step, argv)


if __name__ == "__main__":
    stop_at_once_on_interrupt()
    sys.exit(main())
