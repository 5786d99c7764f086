"""The learning rates of our configs. A schedule also holds the progress of its run."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise


@dataclass
class Schedule(Iterator[float]):
    """The optimizer takes a rate before the first update, and one after each."""

    peak: float
    max_steps: int
    max_epochs: int
    #: The number of updates before the rate that was last taken.
    step: int
    #: The logger sets this. It is 0 as long as it is not known.
    epoch_steps: int = field(default=0, kw_only=True)
    #: The logger adds one after each epoch, unless this is None.
    dev_losses: list[float] | None = field(default=None, kw_only=True)

    def __next__(self) -> float:
        self.step += 1
        return self.rate()

    @abstractmethod
    def rate(self) -> float: ...

    def total_steps(self) -> float:
        limits = (self.max_steps, self.max_epochs * self.epoch_steps)
        return min((limit for limit in limits if limit > 0), default=math.inf)

    def ends_an_epoch(self) -> bool:
        return self.epoch_steps > 0 and self.step % self.epoch_steps == 0


@dataclass
class _WarmupDecay(Schedule):
    warmup: float
    hold: float

    def rate(self) -> float:
        done = (self.step + 1) / (self.total_steps() + 1)
        rise = done / self.warmup if self.warmup and done else 1.0
        fall = (1 - done) / (1 - self.warmup - self.hold)
        return self.peak * max(0.0, min(rise, 1.0, fall))


@dataclass
class _HalveOnRise(Schedule):
    min_rate: float

    def rate(self) -> float:
        return self.peak / 2 ** sum(b > a for a, b in pairwise(self.dev_losses or ()))

    def total_steps(self) -> float:
        return self.step if self.rate() < self.min_rate else super().total_steps()


def warmup_decay(
    rate: float,
    steps: int | str,
    epochs: int | str,
    warmup: float = 0.03,
    hold: float = 0.0,
    start: int = 0,
) -> Iterable[float]:
    """Rise to `rate`, hold it, and fall to 0 at `steps` or after `epochs`, whichever is first.

    `warmup` and `hold` are shares of the run. A resumed run gives the step reached as `start`.
    """
    return _WarmupDecay(rate, _limit(steps), _limit(epochs), start - 1, warmup, hold)


def halve_on_rise(
    rate: float, min_rate: float, epochs: int | str, start: int = 0
) -> Iterable[float]:
    """Halve the rate after each epoch that raises the dev loss; stop under `min_rate`."""
    return _HalveOnRise(rate, 0, _limit(epochs), start - 1, min_rate, dev_losses=[])


def _limit(value: int | str) -> int:
    """0, for no limit, in place of a variable that was not filled in.

    `nlp.initialize()` and `nlp.resume_training()` make their optimizer from such a config.
    """
    if isinstance(value, str) and not value.startswith("${"):
        raise ValueError(f"A schedule's limit must be a whole number, not {value!r}.")
    return 0 if isinstance(value, str) else value
