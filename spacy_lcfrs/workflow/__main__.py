"""Run one step. Its options are the variables of `project.yml`, and an empty one is unset.

Of an option that is given twice, the last value that is not empty counts.
"""

from __future__ import annotations

import argparse
import os
import re
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from ..errors import InputError

#: The module of each step, which is imported only when the step runs.
STEPS = {
    "download": "download",
    "convert": "convert",
    "combine": "convert",
    "extract": "train",
    "train": "train",
    "resume": "resume",
    "label": "distill",
    "train_student": "distill",
    "evaluate": "evaluate",
    "join_english": "english.steps",
    "teach_english": "english.steps",
    "train_english": "english.steps",
    "evaluate_english": "evaluate",
    "tables": "tables",
    "package": "package",
}
_NAMES = ("corpus", "name")
_TEXTS = ("source", "split", "url", "commit", "parts", "config", "lang", "transformer", "vectors")
_DISTILLING = ("teacher", "text", "scheduler", "more", "start_from")
_NUMBERS = {"gpu": -1, "epochs": 0, "steps": 0, "workers": 1}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a step in the working directory, and return its exit status."""
    parser = argparse.ArgumentParser(prog="python -m spacy_lcfrs.workflow", allow_abbrev=False)
    parser.add_argument("step", choices=STEPS)
    for variable in (*_NAMES, *_TEXTS, *_DISTILLING, *_NUMBERS):
        parser.add_argument(f"--{variable}", action="append", default=argparse.SUPPRESS)
    given = vars(parser.parse_args(argv))
    step = given.pop("step")
    try:
        values = [(name, _value(name, text)) for name, texts in given.items() for text in texts]
        run = getattr(import_module(f".{STEPS[step]}", __package__), step)
        run(**{variable: value for variable, value in values if value != ""})
    except (InputError, OSError) as error:
        print(f"{step}: error: {error}", file=sys.stderr)
        return 1
    return 0


def _value(variable: str, text: str) -> Any:
    if os.name == "nt":
        # There, `spacy project run` leaves the quotes on an argument.
        text = text.strip('"')
    if variable in _NAMES and not re.fullmatch(r"\w[^/\\]*", text):
        cause = "must start with a letter or digit, and hold no slash"
        raise InputError(f"--vars.{variable} names a folder, so it {cause}: {text!r}")
    if variable in _NUMBERS and text:
        least = _NUMBERS[variable]
        if not re.fullmatch(r"-?[0-9]+", text) or int(text) < least:
            raise InputError(f"--vars.{variable} must be a whole number from {least}, not {text!r}")
        return int(text)
    return text


if __name__ == "__main__":
    # After Ctrl-C spaCy would overwrite model-last, and `spacy project run` would kill it while it
    # does. Stopping at once leaves the last checkpoint whole.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(main())
