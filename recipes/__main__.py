"""`python -m recipes teach_english` runs that function of `recipes/english/steps.py`."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from importlib import import_module

from spacy_lcfrs.workflow.running import Step, run_step, stop_at_once_on_interrupt


def find_step(name: str) -> Step:
    step: Step = getattr(import_module(f"recipes.{name.rpartition('_')[2]}.steps"), name)
    return step


def main(argv: Sequence[str] | None = None) -> int:
    return run_step(find_step, argv)


if __name__ == "__main__":
    stop_at_once_on_interrupt()
    sys.exit(main())
