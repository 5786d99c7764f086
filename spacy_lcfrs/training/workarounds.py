"""What training needs of spaCy and has no hook for. Each is tested against spaCy's own loop."""

from __future__ import annotations

import inspect
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import Any
from weakref import WeakKeyDictionary

from spacy.language import Language
from spacy.training.loop import train_while_improving
from thinc.api import ConfigValidationError

from ..errors import InputError

_kept: WeakKeyDictionary[Language, dict[object, Any]] = WeakKeyDictionary()


def kept_for(nlp: Language) -> dict[object, Any]:
    """A cache for the corpora of one pipeline, which lives as long as that does.

    spaCy makes a reader anew for each stage of a run, and gives it nothing but the pipeline. An
    attribute of that would be pickled with it.
    """
    return _kept.setdefault(nlp, {})


class _ShownError(InputError, ConfigValidationError):
    title, desc = "Cannot start the training", property(str)

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        ValueError.__init__(self, cause, source, line)
        self.cause, self.source, self.line = cause, source, line

    def from_error(self, error: Any, **shown: Any) -> Any:  # type: ignore[override]
        return ConfigValidationError(**shown)


@contextmanager
def without_traceback() -> Iterator[None]:
    """Make an `InputError` also the one kind of error that `spacy train` prints as a message."""
    try:
        yield
    except InputError as error:
        raise _ShownError(*error.args) from error


class SpacyLoop:
    """The generator from which `spacy.training.loop.train` takes its steps.

    spaCy shows a logger neither the optimizer nor the steps between two checkpoints, and nothing
    can end a run before the limits that its config had at the start. The generator has all that.
    """

    def __init__(self, steps: Generator[Any, None, None]) -> None:
        self._steps = steps
        arguments = inspect.getgeneratorlocals(steps)
        self.optimizer, self.evaluate = arguments["optimizer"], arguments["evaluate"]

    @classmethod
    def find(cls, nlp: Language) -> SpacyLoop | None:
        """The loop in which one of our callers is about to train this pipeline."""
        frame = inspect.currentframe()
        while frame := frame and frame.f_back:
            for value in list(frame.f_locals.values()):
                is_loop = (
                    inspect.isgenerator(value) and value.gi_code is train_while_improving.__code__
                )
                if is_loop and inspect.getgeneratorlocals(value).get("nlp") is nlp:
                    return cls(value)
        return None

    def latest_step(self) -> dict[str, Any]:
        """What a logger gets at a checkpoint, for any step."""
        return inspect.getgeneratorlocals(self._steps)["info"]

    def stop(self) -> None:
        """spaCy then saves and returns, as after its own last step."""
        self._steps.close()
