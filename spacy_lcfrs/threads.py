"""Shares native work among threads, and keeps values without a lock."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import Any, Generic, TypeVar

_Value = TypeVar("_Value")


class lazy(Generic[_Value]):
    """`functools.cached_property` without its lock, which before Python 3.12 can hang a fork.

    Two threads may both compute the value, and then both get the same one of the two.
    """

    def __init__(self, compute: Callable[[Any], _Value]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: Any, owner: Any = None) -> _Value:
        if instance is None:
            return self  # type: ignore[return-value]
        return vars(instance).setdefault(self._compute.__name__, self._compute(instance))


def start(step: Callable[[], bool], helpers: int) -> Callable[[], None]:
    """Set `helpers` threads to work. Whoever calls the result joins in, until all is done.

    `step` does a little of the work without the GIL, and says whether any is left. Between
    steps Python sees an interrupt, which stops the helpers too.
    """
    if helpers < 1:
        return lambda: _work_alone(step)
    stopped = Event()

    def work() -> None:
        try:
            while not stopped.is_set() and step():
                pass
        finally:
            stopped.set()

    # The threads end with the work, so a fork never inherits a pool without them.
    pool = ThreadPoolExecutor(helpers)
    futures = [pool.submit(work) for _ in range(helpers)]
    pool.shutdown(wait=False)

    def finish() -> None:
        work()
        for future in futures:
            future.result()

    return finish


def _work_alone(step: Callable[[], bool]) -> None:
    while step():
        pass
