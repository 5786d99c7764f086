"""Where the steps leave their results, and what is recorded about a training run."""

from __future__ import annotations

import hashlib
import json
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files.locks import locked
from ..files.output import open_text_output

FORMAT_VERSION = 1
#: Of a run's settings, where a fine-tuning has the model from which it started.
FINE_TUNES = "fine_tunes"
#: Of a fine-tuned pipeline's meta, where it has that model's scores on dev.
START_SCORES = "lcfrs_start_performance"


def split_file(corpus: str, split: str) -> Path:
    return Path("corpus", corpus, f"{split}.spacy")


def grammar_folder(name: str) -> Path:
    return Path("grammar", name)


def training_folder(name: str) -> Path:
    return Path("training", name)


def best_model(name: str) -> Path:
    return training_folder(name) / "model-best"


def encoded_file(name: str) -> Path:
    """Where a run keeps what its frozen encoder made of the corpus."""
    return training_folder(name).with_name(f".{name}.encoded")


def labelled_file(name: str) -> Path:
    """The model-labelled trees from which a student learns."""
    return Path("distilled", name, "trees.discbracket")


def write_json(path: Path, data: dict[str, Any]) -> None:
    with open_text_output(path) as file:
        json.dump({"format_version": FORMAT_VERSION, **data}, file, indent=2)
        file.write("\n")


def inputs_digest(corpus: str, name: str) -> str:
    """A checksum of the corpus, the grammar and the teacher's trees that a run learns from."""
    others = filter(Path.is_file, [*sorted(grammar_folder(name).glob("*")), labelled_file(name)])
    digest = hashlib.sha256()
    for path in (split_file(corpus, "train"), split_file(corpus, "dev"), *others):
        digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


@contextmanager
def exclusive(name: str) -> Iterator[None]:
    """Keep a second process from taking a run that is under way for an interrupted one."""
    folder = training_folder(name)
    folder.parent.mkdir(exist_ok=True)
    refusal = InputError("another process is training this run", str(folder))
    with locked(folder.with_name(f".{name}.lock"), refusal):
        yield


@dataclass
class Run:
    """The file `training/NAME/run.json`: what a run was made from, and what it cost.

    `project.lock` remembers only the latest call of each step, and nothing of an interrupted one.
    """

    corpus: str
    #: The config with the variables applied, by dotted key.
    settings: dict[str, Any]
    inputs: str
    #: When the present spell of training began; None once the run is complete.
    started: float | None = None
    minutes: float = 0.0
    peak_memory_mb: int | None = None

    @classmethod
    def load(cls, name: str) -> Run | None:
        path = training_folder(name) / "run.json"
        if not path.is_file():
            return None
        try:
            data = json.loads(path.read_bytes())
            if data.pop("format_version") == FORMAT_VERSION:
                return cls(**data)
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise InputError("the file is cut short or damaged", str(path)) from error
        raise InputError("another version of spacy-lcfrs wrote this file", str(path))

    def begin(self, name: str) -> None:
        self.started = time.time()
        self._save(name)

    def count_until(self, moment: float) -> None:
        """Add the time from the start of the present spell."""
        if self.started is not None:
            self.minutes = round(self.minutes + max(0.0, moment - self.started) / 60, 2)

    def finish(self, name: str) -> None:
        self.count_until(time.time())
        self.started = None
        # Windows cannot delete a file that is still open.
        with suppress(OSError):
            encoded_file(name).unlink()
        if sys.platform != "win32":
            import resource

            unit = 1 if sys.platform == "darwin" else 1024
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit >> 20
            self.peak_memory_mb = max(peak, self.peak_memory_mb or 0)
        self._save(name)

    def _save(self, name: str) -> None:
        write_json(training_folder(name) / "run.json", asdict(self))
