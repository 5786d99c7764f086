"""The pipe `lcfrs_parser`, which leads a batch of Docs from text to span groups."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.tokens import Doc
from spacy.training import Example

from ..decoder import Derivations
from ..doc import set_extensions, storage, user_data
from ..doc.arcs import write_arcs
from ..doc.batches import Sentences
from ..doc.constituent import plain_trees
from ..errors import InputError
from ..grammar.dependencies import with_heads
from ..grammar.forest import Forest, restore_forest
from ..training.scorer import score_trees
from .ahead import run_batches
from .alternatives import store_alternatives
from .cores import guard_forks
from .predictions import Predictions
from .respect import respected_spans
from .second_search import search_again
from .source import Source
from .supertagger import Supertagger
from .waiting import scored_by


@Language.factory(
    "lcfrs_parser",
    assigns=[
        "doc.spans",
        "doc.sents",
        "token.is_sent_start",
        "token.tag",
        "token.pos",
        "doc._.trees",
        "doc._.clauses",
        "doc._.noun_phrases",
        "span._.tree",
        "span._.constituent",
        "token._.constituent",
        "token._.supertag",
    ],
    retokenizes=True,
    default_config={
        "n_best": 1,
        "supertagger": None,
        "threads": 1,
        "segment": True,
        "dependencies": False,
        "respect": [],
    },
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
    nlp: Language,
    name: str,
    n_best: int,
    supertagger: str | None,
    threads: int,
    segment: bool = True,
    dependencies: bool = False,
    respect: Sequence[str] = (),
) -> Parser:
    return Parser(
        nlp,
        name,
        n_best=n_best,
        supertagger=supertagger,
        threads=threads,
        segment=segment,
        dependencies=dependencies,
        respect=respect,
    )


class Parser(Pipe):
    """Finds the best tree of each sentence from the supertagger's scores, and stores it.

    The attributes `n_best`, `threads`, `segment`, `dependencies` and `respect` start as the config
    has them, and may be changed at any time.
    """

    def __init__(
        self,
        nlp: Language,
        name: str,
        *,
        n_best: int,
        supertagger: str | None,
        threads: int,
        segment: bool = True,
        dependencies: bool = False,
        respect: Sequence[str] = (),
    ) -> None:
        self.name = name
        self.n_best, self.threads, self.segment = n_best, threads, segment
        self.dependencies, self.respect = dependencies, respect
        self._check_settings()
        self._nlp = nlp
        self.source = Source(nlp, supertagger)
        set_extensions()
        guard_forks()
        # This is no error yet, since a supertagger may still be added before this pipe.
        if not self._can_have_supertagger():
            warnings.warn(str(self.source.missing()), stacklevel=2)

    def _check_settings(self) -> None:
        for setting in ("n_best", "threads"):
            if (value := getattr(self, setting)) < 1:
                raise InputError(f"{setting} of {self.name} must be 1 or more, not {value}")
        if isinstance(self.respect, str):
            raise InputError(f"respect of {self.name} must be a list of names, such as ['ents']")

    @property
    def supertagger(self) -> Supertagger:
        """The one that gives the scores: the last before this pipe, or else the parser's own."""
        return self._preceding() or self.source.supertagger()

    def _preceding(self) -> Supertagger | None:
        found = None
        for _, pipe in self._nlp.pipeline:
            if pipe is self:
                break
            if isinstance(pipe, Supertagger):
                found = pipe
        return found

    def _can_have_supertagger(self) -> bool:
        """Whether there is one for this pipe, without loading it. One that is disabled counts."""
        pipes = (pipe for _, pipe in self._nlp.components)
        return any(isinstance(pipe, Supertagger) for pipe in pipes) or self.source.exists

    def __call__(self, doc: Doc) -> Doc:
        self._start([doc])()
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 1000) -> Iterator[Doc]:
        is_own = self._preceding() is None and self.source.exists
        ahead = is_own and self.source.load().supertagger.threads > 1
        yield from run_batches(self, stream, batch_size, self._start, ahead=ahead)

    def _start(self, batch: list[Doc]) -> Callable[[], None]:
        self._check_settings()
        started = []
        # A Doc that comes twice is parsed once.
        for scorer, docs in groupby({id(doc): doc for doc in batch}.values(), scored_by):
            # A sourced parser does not know the pipes before it, but the Docs do.
            supertagger = scorer[0] if scorer else self.supertagger
            sentences = Sentences.of(list(docs), segment=self.segment)
            started.append((supertagger, sentences, supertagger.start(sentences)))

        def finish() -> None:
            for supertagger, sentences, scored in started:
                self._parse(supertagger, sentences, scored())

        return finish

    def _parse(
        self, supertagger: Supertagger, sentences: Sentences, predictions: Predictions
    ) -> None:
        if self.respect:
            scores = predictions.scores._replace(spans=respected_spans(sentences, self.respect))
            predictions = predictions._replace(scores=scores)
        found = predictions.decoder.search(predictions.scores, threads=self.threads)
        if np.count_nonzero(found.is_fallback):
            search_again(supertagger, sentences, predictions.scores, found, self.threads)
        forest = searched = find_trees(sentences, predictions, found)
        origins: Any = slice(None)
        if predictions.inventory.relations and len(forest.roots):
            forest, origins = with_heads(predictions.inventory, forest, predictions.classes)
        store_trees(sentences, predictions, found, forest)
        if supertagger.confidence is not None and len(forest.roots):
            weight, classes = supertagger.boundary_weight, predictions.classes
            evidence = supertagger.witness(predictions.scores, weight, classes, found, searched)
            if (confidences := supertagger.confidence(evidence.rows(origins))) is not None:
                user_data.set_batch_confidences(sentences, forest, confidences.tolist())
        for doc in sentences.docs if self.dependencies else ():
            if not doc.has_annotation("DEP"):
                write_arcs(doc, plain_trees(doc))
        if self.n_best > 1:
            store_alternatives(sentences, predictions, found, forest, self.n_best, self.threads)

    @property
    def labels(self) -> tuple[str, ...]:
        """The labels that a phrase below the root can get, sorted."""
        if self._preceding() is None and not self.source.exists:
            return ()
        supertagger = self._preceding() or self.source.load().supertagger
        return () if supertagger.label_data is None else supertagger.inventory.phrase_labels

    @property
    def hide_labels(self) -> bool:
        # spaCy asks for the labels while it loads a pipeline, before our own copy is read.
        return not self.source.is_at_hand and self._preceding() is None

    def initialize(
        self, get_examples: Callable[[], Iterable[Example]], *, nlp: Language | None = None
    ) -> None:
        """There is nothing to learn, but a pipeline without a supertagger is refused here."""
        if not self._can_have_supertagger():
            raise self.source.missing()

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        """The scores of `spacy-lcfrs evaluate`. Beside a spaCy tagger, `tag_acc` is that pipe's."""
        scores = score_trees(examples)
        if any(self._nlp.get_pipe_meta(name).factory == "tagger" for name in self._nlp.pipe_names):
            del scores["tag_acc"]
        return scores

    def to_disk(self, path: str | Path, *, exclude: Sequence[str] = ()) -> None:
        """Save the pipe, with a copy of its supertagger unless that is a pipe too."""
        self.source.to_disk(Path(path), has_pipe=self._preceding() is not None)

    def from_disk(self, path: str | Path, *, exclude: Sequence[str] = ()) -> Parser:
        self.source.from_disk(Path(path))
        return self

    def to_bytes(self, *, exclude: Sequence[str] = ()) -> bytes:
        return self.source.to_bytes(has_pipe=self._preceding() is not None)

    def from_bytes(self, bytes_data: bytes, *, exclude: Sequence[str] = ()) -> Parser:
        self.source.from_bytes(bytes_data, self.name)
        return self


def find_trees(sentences: Sentences, predictions: Predictions, found: Derivations) -> Forest:
    """The labelled phrases of the best derivations."""
    lengths, firsts = sentences.lengths, sentences.firsts
    parents, is_fallback = found.parents, found.is_fallback
    if len(firsts) < len(lengths):
        # The pieces of an overlong sentence are derivations side by side.
        starts, counts = np.array(sentences.piece_bounds[:-1]), np.diff([*firsts, len(lengths)])
        shifts = (starts - starts[firsts].repeat(counts)).repeat(lengths)
        parents = np.where(parents < 0, -1, parents + shifts).astype(np.int32)
        lengths, is_fallback = np.add.reduceat(lengths, firsts), is_fallback[firsts] | (counts > 1)
    rules = found.supertags, parents, found.slots
    return restore_forest(predictions.inventory, lengths, rules, predictions.classes, is_fallback)


def store_trees(
    sentences: Sentences, predictions: Predictions, found: Derivations, forest: Forest
) -> None:
    """Replace all that an earlier parse has left on the Docs."""
    known, scores = predictions.inventory, found.scores
    if len(sentences.firsts) < len(scores):
        scores = np.add.reduceat(scores, sentences.firsts)
    storage.write_tags(sentences, known.tags, predictions.classes.tags)
    storage.write_forest(sentences, forest)
    user_data.set_batch(sentences, known.supertag_texts[found.supertags].tolist(), scores.tolist())
