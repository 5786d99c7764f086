"""Calls a step with the variables of `project.yml`, which come as options. An empty one is unset.

Of an option that is given twice, the last value that is not empty counts.
"""

from __future__ import annotations

import argparse
import inspect
import os
import re
import signal
import sys
from collections.abc import Callable, Sequence
from typing import Any

from ..errors import InputError
from ..extras import require

Step = Callable[..., None]

_FOLDER_NAMES = ("corpus", "name")
#: The variables that are whole numbers, with the least value of each.
_NUMBERS = {"gpu": -1, "epochs": 0, "steps": 0, "workers": 1}


def run_step(find_step: Callable[[str], Step], argv: Sequence[str] | None) -> int:
    """Run the step that the first argument names, and return its exit status."""
    name, *options = (sys.argv[1:] if argv is None else argv) or [""]
    try:
        step = _found(find_step, name)
        parser = argparse.ArgumentParser(prog=name, allow_abbrev=False)
        parameters = inspect.signature(step).parameters
        takes_any = any(own.kind is own.VAR_KEYWORD for own in parameters.values())
        for variable in [flag[2:] for flag in options[::2]] if takes_any else parameters:
            parser.add_argument(f"--{variable}", action="append", default=[])
        given = vars(parser.parse_args(options))
        values = [(key, _value(key, text)) for key, texts in given.items() for text in texts]
        step(**{variable: value for variable, value in values if value != ""})
    except (InputError, OSError) as error:
        print(f"{name}: error: {error}", file=sys.stderr)
        return 1
    return 0


def _found(find_step: Callable[[str], Step], name: str) -> Step:
    try:
        return find_step(name)
    except ModuleNotFoundError as error:
        if error.name == "torch":
            require("torch", "this step")
        raise


def stop_at_once_on_interrupt() -> None:
    # After Ctrl-C spaCy would overwrite model-last, and `spacy project run` would kill it while it
    # does. Stopping at once leaves the last checkpoint whole.
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def _value(variable: str, text: str) -> Any:
    if os.name == "nt":
        # There, `spacy project run` leaves the quotes on an argument.
        text = text.strip('"')
    if variable in _FOLDER_NAMES and not re.fullmatch(r"\w[^/\\]*", text):
        cause = "must start with a letter or digit, and hold no slash"
        raise InputError(f"--vars.{variable} names a folder, so it {cause}: {text!r}")
    if variable in _NUMBERS and text:
        least = _NUMBERS[variable]
        if not re.fullmatch(r"-?[0-9]+", text) or int(text) < least:
            raise InputError(f"--vars.{variable} must be a whole number from {least}, not {text!r}")
        return int(text)
    return text
