"""How many threads a model runs on, also in the processes of `nlp.pipe(n_process=...)`."""

from __future__ import annotations

import multiprocessing
import os
import sys
from functools import cache


def default_threads() -> int:
    """torch's number. Without torch it is found as torch would find it, and is 1 in a child."""
    if torch := sys.modules.get("torch"):
        return torch.get_num_threads()
    if (given := os.environ.get("OMP_NUM_THREADS", "")).isdecimal() and int(given):
        return int(given)
    if multiprocessing.parent_process() is not None:
        return 1
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def set_torch_threads(count: int) -> None:
    if torch := sys.modules.get("torch"):
        torch.set_num_threads(count)


@cache
def guard_forks() -> None:
    """Give torch one thread in every process that is forked from this one.

    A child inherits OpenMP's pool without its threads, and would wait for them for ever. This is
    called by the pipes, since spaCy imports the package wherever it is merely installed.
    """
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=lambda: set_torch_threads(1))
