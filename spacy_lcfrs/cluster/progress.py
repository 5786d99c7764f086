"""Progress with the time left, and the closing summary, on standard error."""

from __future__ import annotations

import sys
import time

from tqdm import tqdm

from .job import Counts

_BAR = "{percentage:3.0f}%|{bar}| {desc}, {elapsed} gone, {remaining} left"
_LINE = "{percentage:3.0f}% {desc}, {elapsed} gone, {remaining} left"
#: Seconds between two lines in a log file.
_LOG_INTERVAL = 30


class Progress:
    """Counts the shards. Those of earlier runs count as done, but not toward the rate."""

    def __init__(self, total_bytes: int) -> None:
        self.counts = Counts()
        #: The numbers of the shards that have any.
        self.with_rejects: list[int] = []
        self._started = time.monotonic()
        self._logged = -float("inf")
        self._shards = self._earlier_shards = self._tokens = 0
        self._total = total_bytes
        self._bytes = self._earlier_bytes = 0
        self._bar = tqdm(total=total_bytes, bar_format=_BAR, smoothing=0, leave=False, disable=None)

    def add(self, number: int, weight: int, counts: Counts, *, is_earlier: bool = False) -> None:
        self.counts.add(counts)
        self.with_rejects += [number] * bool(counts.rejects)
        self._shards += 1
        self._bytes += weight
        if is_earlier:
            self._earlier_shards += 1
            self._earlier_bytes += weight
        else:
            self._tokens += counts.tokens
        now, bar = time.monotonic(), self._bar
        text = f"{self.counts.sentences:,} sentences"
        if not bar.disable:
            bar.initial, bar.desc = self._earlier_bytes, text
            bar.update(weight)
        elif not is_earlier and now - self._logged >= _LOG_INTERVAL:
            self._logged = now
            place = self._bytes, self._total, now - self._started
            line = tqdm.format_meter(
                *place, prefix=text, bar_format=_LINE, initial=self._earlier_bytes
            )
            print(line, file=sys.stderr, flush=True)

    def close(self) -> None:
        self._bar.close()

    def summary(self) -> str:
        counts, seconds = self.counts, time.monotonic() - self._started
        rate = self._tokens / max(seconds, 1e-3)
        return (
            f"{counts.sentences:,} sentences, {counts.tokens:,} tokens, "
            f"{counts.fallbacks:,} fallbacks, {counts.rejects:,} rejects.\n"
            f"This run parsed {self._shards - self._earlier_shards:,} of {self._shards:,} shards "
            f"in {tqdm.format_interval(seconds)}, at {rate:,.0f} tokens/s."
        )
