"""What the speed benchmarks share."""

from __future__ import annotations

import gc
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from statistics import median

import torch
from spacy.language import Language
from spacy.tokens import Doc

from spacy_lcfrs.pipeline.supertagger import Supertagger


def spread(values: Sequence[float]) -> str:
    """The median, with the lowest and the highest value in brackets."""
    middle = median(values)
    form = ",.0f" if middle >= 100 else ".1f" if middle >= 10 else ".2f"
    return f"{middle:{form}} ({min(values):{form}} to {max(values):{form}})"


def ratios(above: Sequence[float], below: Sequence[float]) -> list[float]:
    return [a / b for a, b in zip(above, below, strict=True)]


def in_turns(
    runs: Sequence[Callable[[], object]], rounds: int, *, warm_up: bool = True
) -> list[list[float]]:
    """The seconds by the clock of each run in each round, after one round to warm up."""
    seconds: list[list[float]] = [[] for _ in runs]
    for _ in range(rounds + warm_up):
        for run, own in zip(runs, seconds, strict=True):
            gc.collect()
            start = time.perf_counter()
            run()
            own.append(time.perf_counter() - start)
    return [own[warm_up:] for own in seconds]


def supertagger_of(nlp: Language) -> Supertagger:
    """The one that the parser uses, which for a built-in model is no pipe of its own."""
    return nlp.get_pipe("lcfrs_parser").supertagger  # type: ignore[attr-defined]


def set_threads(nlp: Language, threads: int) -> None:
    torch.set_num_threads(threads)
    nlp.get_pipe("lcfrs_parser").threads = threads  # type: ignore[attr-defined]


def parse_texts(nlp: Language, texts: Iterable[str]) -> None:
    deque(nlp.pipe(texts), maxlen=0)


def parse_words(nlp: Language, sentences: Iterable[list[str]]) -> None:
    deque(nlp.pipe(Doc(nlp.vocab, words=words) for words in sentences), maxlen=0)
