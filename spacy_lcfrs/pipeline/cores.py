"""Keeps torch from hanging in the processes of `nlp.pipe(n_process=...)`."""

from __future__ import annotations

import os
from functools import cache, partial

import torch


@cache
def guard_forks() -> None:
    """Give torch one thread in every process that is forked from this one.

    A child inherits OpenMP's pool without its threads, and would wait for them for ever. This is
    called by the pipes, since spaCy imports the package wherever it is merely installed.
    """
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=partial(torch.set_num_threads, 1))
