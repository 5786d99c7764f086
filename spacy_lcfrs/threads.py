"""Shares native work among threads."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Event


def start(step: Callable[[], bool], helpers: int) -> Callable[[], None]:
    """Set `helpers` threads to work. Whoever calls the result joins in, until all is done.

    `step` does a little of the work without the GIL, and says whether any is left. Between
    steps Python sees an interrupt, which stops the helpers too.
    """
    stopped = Event()

    def work() -> None:
        try:
            while not stopped.is_set() and step():
                pass
        finally:
            stopped.set()

    if helpers < 1:
        return work
    # The threads end with the work, so a fork never inherits a pool without them.
    pool = ThreadPoolExecutor(helpers)
    futures = [pool.submit(work) for _ in range(helpers)]
    pool.shutdown(wait=False)

    def finish() -> None:
        work()
        for future in futures:
            future.result()

    return finish
