"""The pipe `lcfrs_parser`."""

from __future__ import annotations

import json
import shutil
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

import srsly
import torch
from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.tokens import Doc
from spacy.training import Example

from ..about import builtin_languages
from ..doc.constituent import set_extensions
from ..errors import InputError
from ..training.scorer import score_trees
from .ahead import run_batches
from .cores import guard_forks
from .decoding import parse_batch
from .named_supertagger import BorrowedSupertagger
from .predictions import Predictions, has_predictions, take_predictions
from .supertagger import Supertagger

FORMAT_VERSION = 1


@Language.factory(
    "lcfrs_parser",
    assigns=["doc.spans", "doc._.trees", "span._.tree", "token._.supertag"],
    default_config={"n_best": 1, "supertagger": None, "threads": 1},
    # A weight for tag_acc would replace that of a spaCy tagger in the same pipeline.
    default_score_weights={
        "cons_f": 1.0,
        "cons_p": 0.0,
        "cons_r": 0.0,
        "disc_f": 0.0,
        "disc_p": None,
        "disc_r": None,
        "exact": None,
    },
)
def make_parser(
    nlp: Language, name: str, n_best: int, supertagger: str | None, threads: int
) -> Parser:
    return Parser(nlp, name, n_best=n_best, supertagger=supertagger, threads=threads)


class Parser(Pipe):
    """Finds the best tree of each sentence from the supertagger's scores, and stores it.

    The attributes `n_best` and `threads` start as the config has them, and may be changed at
    any time.
    """

    def __init__(
        self, nlp: Language, name: str, *, n_best: int, supertagger: str | None, threads: int
    ) -> None:
        self.name = name
        self.n_best, self.threads = n_best, threads
        self._check_settings()
        self._nlp = nlp
        # It is loaded later, perhaps from another working directory.
        is_folder = supertagger and Path(supertagger).is_dir()
        self._named = str(Path(supertagger or "").resolve()) if is_folder else supertagger
        self._borrowed: BorrowedSupertagger | None = None
        self._builtin: Supertagger | None = None
        set_extensions()
        guard_forks()
        # This is no error yet, since a supertagger may still be added before this pipe.
        if not self._can_have_supertagger():
            warnings.warn(str(self._no_supertagger()), stacklevel=2)

    def _check_settings(self) -> None:
        for setting in ("n_best", "threads"):
            if (value := getattr(self, setting)) < 1:
                raise InputError(f"{setting} of {self.name} must be 1 or more, not {value}")

    @property
    def labels(self) -> tuple[str, ...]:
        """The labels that a phrase below the root can get, sorted."""
        supertagger = self._find_supertagger()
        if supertagger is None or supertagger.label_data is None:
            return ()
        return supertagger.inventory.phrase_labels

    @property
    def hide_labels(self) -> bool:
        # spaCy asks for the labels while it loads a pipeline, before our own copy of the named
        # supertagger is read. The original may be gone.
        return bool(self._named) and self._borrowed is None and self._preceding() is None

    def _preceding(self) -> Supertagger | None:
        found = None
        for _, pipe in self._nlp.pipeline:
            if pipe is self:
                break
            if isinstance(pipe, Supertagger):
                found = pipe
        return found

    def _borrow(self) -> BorrowedSupertagger | None:
        """The supertagger that the setting names, unless one comes before this pipe."""
        if not self._named or self._preceding() is not None:
            return None
        if self._borrowed is None:
            self._borrowed = BorrowedSupertagger.load(self._named)
        return self._borrowed

    def _find_supertagger(self) -> Supertagger | None:
        if (preceding := self._preceding()) is not None:
            return preceding
        if (borrowed := self._borrow()) is not None:
            return borrowed.supertagger
        if self._builtin is None:
            from .builtin import load_supertagger

            self._builtin = load_supertagger(self._nlp.vocab, self._nlp.lang)
        return self._builtin

    def _require_supertagger(self) -> Supertagger:
        supertagger = self._find_supertagger()
        if supertagger is None:
            raise self._no_supertagger()
        return supertagger

    def _can_have_supertagger(self) -> bool:
        """Whether there is one for this pipe, without loading it. One that is disabled counts."""
        return (
            bool(self._named)
            or any(isinstance(pipe, Supertagger) for _, pipe in self._nlp.components)
            or self._nlp.lang in builtin_languages()
        )

    def _no_supertagger(self) -> InputError:
        return InputError(
            f"{self.name} needs a supertagger, but no lcfrs_supertagger runs before it and none "
            f"is built in for the language {self._nlp.lang!r}. The languages with a built-in "
            f"model are: {', '.join(builtin_languages())}. Train one with "
            "`spacy project run all`, then load that pipeline or name it: "
            'nlp.add_pipe("lcfrs_parser", config={"supertagger": "training/NAME/model-best"})'
        )

    def initialize(
        self, get_examples: Callable[[], Iterable[Example]], *, nlp: Language | None = None
    ) -> None:
        """There is nothing to learn, but a pipeline without a supertagger is refused here."""
        if not self._can_have_supertagger():
            raise self._no_supertagger()

    def _start_scoring(self, docs: list[Doc], is_scored: bool) -> Callable[[], Predictions]:
        if is_scored:
            taken = take_predictions(docs)
            return lambda: taken
        if (borrowed := self._borrow()) is not None:
            return partial(borrowed.predict, docs)
        return self._require_supertagger()._start_for_parser(docs)

    def _start(self, batch: list[Doc]) -> Callable[[], None]:
        self._check_settings()
        # A Doc that comes twice has one set of scores.
        distinct = {id(doc): doc for doc in batch}.values()
        groups = [(list(docs), is_scored) for is_scored, docs in groupby(distinct, has_predictions)]
        started = [(docs, self._start_scoring(docs, is_scored)) for docs, is_scored in groups]

        def finish() -> None:
            for docs, scored in started:
                predictions = scored()
                if not predictions.rescore and (supertagger := self._preceding() or self._builtin):
                    predictions.rescore = supertagger._rescorer(docs, predictions)
                parse_batch(docs, predictions, n_best=self.n_best, threads=self.threads)

        return finish

    def __call__(self, doc: Doc) -> Doc:
        self._start([doc])()
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 1000) -> Iterator[Doc]:
        is_builtin = not self._named and self._preceding() is None
        ahead = is_builtin and torch.get_num_threads() > 1
        yield from run_batches(self, stream, batch_size, self._start, ahead=ahead)

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        """The scores of `spacy-lcfrs evaluate`. Beside a spaCy tagger, `tag_acc` is that pipe's."""
        scores = score_trees(examples)
        if any(self._nlp.get_pipe_meta(name).factory == "tagger" for name in self._nlp.pipe_names):
            del scores["tag_acc"]
        return scores

    def _cfg(self, borrowed: BorrowedSupertagger | None) -> bytes:
        cfg = {"format_version": FORMAT_VERSION, "has_supertagger": borrowed is not None}
        return json.dumps(cfg).encode()

    def to_disk(self, path: str | Path, *, exclude: Sequence[str] = ()) -> None:
        """Save the pipe, with a copy of the supertagger that its setting names."""
        borrowed, folder = self._borrow(), Path(path)
        folder.mkdir(parents=True, exist_ok=True)
        if (folder / "supertagger").is_dir():
            shutil.rmtree(folder / "supertagger")
        if borrowed is not None:
            borrowed.nlp.to_disk(folder / "supertagger")
        (folder / "cfg").write_bytes(self._cfg(borrowed))

    def from_disk(self, path: str | Path, *, exclude: Sequence[str] = ()) -> Parser:
        cfg = Path(path) / "cfg"
        if _has_supertagger(cfg.read_bytes(), str(cfg)):
            self._borrowed = BorrowedSupertagger.load(Path(path) / "supertagger")
        return self

    def to_bytes(self, *, exclude: Sequence[str] = ()) -> bytes:
        borrowed = self._borrow()
        return srsly.msgpack_dumps(
            [self._cfg(borrowed), *(borrowed.to_parts() if borrowed else ())]
        )

    def from_bytes(self, bytes_data: bytes, *, exclude: Sequence[str] = ()) -> Parser:
        try:
            cfg, *parts = srsly.msgpack_loads(bytes_data)
        except (ValueError, TypeError) as error:
            raise InputError("the data is cut short or damaged", self.name) from error
        if _has_supertagger(cfg, self.name):
            self._borrowed = BorrowedSupertagger.from_parts(parts, self.name)
        return self


def _has_supertagger(data: bytes, source: str) -> bool:
    try:
        cfg = json.loads(data)
        version = cfg["format_version"]
        if version == FORMAT_VERSION:
            return bool(cfg["has_supertagger"])
    except (ValueError, KeyError, TypeError) as error:
        raise InputError("the file is cut short or damaged", source) from error
    raise InputError.from_version(version, FORMAT_VERSION, source)
