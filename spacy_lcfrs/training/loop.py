"""The batcher and the logger that our configs give to `spacy train`."""

from __future__ import annotations

import math
import random
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from spacy.language import Language
from spacy.training import Example
from spacy.training.loggers import console_logger_v3
from spacy.training.loop import create_before_to_disk_callback, update_meta
from spacy.util import minibatch, registry, resolve_dot_names
from tqdm import tqdm

from .schedules import Schedule, halve_on_rise, warmup_decay
from .stream import PROGRESS, Epoch
from .targets import mean_loss
from .upstream import encode_ahead, supertaggers
from .workarounds import SpacyLoop

__all__ = ["create_batcher", "create_logger", "halve_on_rise", "warmup_decay"]


@dataclass
class Batcher:
    words: int
    docs: int

    def __call__(self, examples: Iterable[Example]) -> Iterator[list[Example]]:
        for pool in [examples] if isinstance(examples, list) else minibatch(examples, 20_000):
            ordered = sorted(pool, key=lambda example: (-len(example), random.random()))
            batches = self._cut(ordered)
            random.shuffle(batches)
            yield from batches

    def count(self, examples: Iterable[Example]) -> int:
        """The batches of an epoch. For a streamed corpus it is an estimate."""
        if isinstance(examples, Epoch):
            return math.ceil(
                len(examples) / self.docs if self.docs else examples.words / self.words
            )
        return len(self._cut(sorted(examples, key=len, reverse=True)))

    def _cut(self, examples: list[Example]) -> list[list[Example]]:
        """Each epoch has the same few shapes of batch, and torch compiles a kernel for each."""
        batches = []
        start = 0
        while start < len(examples):
            count = self.docs or max(1, round(self.words / max(1, len(examples[start]))))
            batches.append(examples[start : start + count])
            start += count
        return batches


def create_batcher(
    words: int = 0, docs: int = 0
) -> Callable[[Iterable[Example]], Iterator[list[Example]]]:
    """Shuffled batches of about `words` words, or of `docs` Docs, of similar length."""
    if (words > 0) == (docs > 0):
        raise ValueError("spacy-lcfrs.Batcher.v1 takes either words or docs.")
    return Batcher(max(0, words), max(0, docs))


def create_logger() -> Callable[..., Any]:
    """spaCy's table of scores, with a progress bar, that also serves our schedules.

    spaCy tells a schedule nothing, so the logger measures an epoch, reports the dev loss, and ends
    the run where the schedule ends. It also scores the last weights, which spaCy does only at a
    multiple of `eval_frequency`.
    """

    def set_up(nlp: Language, stdout: IO = sys.stdout, stderr: IO = sys.stderr) -> Any:
        table = console_logger_v3(progress_bar=None)(nlp, stdout, stderr)
        if (loop := SpacyLoop.find(nlp)) is None:
            return table
        logger = _Logger(nlp, loop, table, stderr)
        return logger.log_step, logger.finalize

    return set_up


class _Logger:
    def __init__(self, nlp: Language, loop: SpacyLoop, table: Any, stderr: IO) -> None:
        self.nlp, self.loop = nlp, loop
        self.print_row, self.close_table = table
        config = nlp.config.interpolate()
        self.training = config["training"]
        names = [self.training["train_corpus"], self.training["dev_corpus"]]
        train, self.dev = resolve_dot_names(config, names)
        self.pipes = [pipe for pipe in supertaggers(nlp) if pipe.name not in nlp.disabled]
        for pipe in self.pipes:
            encode_ahead(pipe, self.dev(nlp), is_new=False)
        schedule = loop.optimizer.schedules.get("learn_rate")
        self.schedule = schedule if isinstance(schedule, Schedule) else None
        self.first_step = self.schedule.step if self.schedule else 0
        if self.schedule:
            if isinstance(batcher := self._resolve("batcher"), Batcher):
                self.schedule.epoch_steps = batcher.count(train(nlp))
            if self.first_step and self.schedule.dev_losses is not None:
                self.schedule.dev_losses += nlp.meta.get(PROGRESS, {}).get("dev_losses") or []
        self.bar = tqdm(
            initial=self.first_step, file=stderr, unit="step", leave=False, disable=None
        )
        self.latest: dict[str, Any] = {}
        self.output: str | None = None
        self._note(self.first_step)

    def _resolve(self, setting: str) -> Any:
        return registry.resolve({"value": self.training[setting]})["value"]

    def _note(self, step: int) -> None:
        """Hand on what the schedule now knows. Each checkpoint saves what a resumed run needs."""
        losses = self.schedule and self.schedule.dev_losses
        self.nlp.meta[PROGRESS] = {"step": step, "dev_losses": losses}
        if self.schedule:
            self.loop.optimizer.learn_rate = self.schedule.rate()
            total = self.schedule.total_steps()
            self.bar.total = total if total < math.inf else None

    def log_step(self, info: dict[str, Any] | None) -> None:
        self.latest = self.loop.latest_step()
        step, schedule = self.first_step + self.latest["step"] + 1, self.schedule
        if info is not None:
            self.output = info.get("output_path")
            with self.bar.external_write_mode():
                self.print_row(info)
        if schedule and schedule.dev_losses is not None and schedule.ends_an_epoch():
            losses = (mean_loss(pipe, self.dev(self.nlp), self.nlp) for pipe in self.pipes)
            schedule.dev_losses.append(sum(losses))
        self._note(step)
        self.bar.update()
        if schedule and step >= schedule.total_steps():
            self.loop.stop()

    def finalize(self) -> None:
        self.bar.close()
        if self.latest and self.latest["score"] is None and sys.exc_info()[0] is None:
            with self.nlp.use_params(self.loop.optimizer.averages):
                self._score_last_weights()
        self.close_table()

    def _score_last_weights(self) -> None:
        score, scores = self.loop.evaluate()
        info = {**self.latest, "score": score, "other_scores": scores}
        self.print_row(info)
        update_meta(self.training, self.nlp, info)
        if self.output and score >= max(info["checkpoints"])[0]:
            saved = create_before_to_disk_callback(self._resolve("before_to_disk"))(self.nlp)
            saved.to_disk(Path(self.output).with_name("model-best"))
