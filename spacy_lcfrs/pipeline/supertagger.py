"""The trainable pipe `lcfrs_supertagger`.

Its annotations are not postponed, because spaCy validates settings against those of `initialize`.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import torch
from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc
from spacy.training import Example, validate_examples, validate_get_examples
from spacy.vocab import Vocab
from thinc.api import Model, Optimizer, set_dropout_rate

from ..doc.bulk import string_ids, write_tags
from ..doc.storage import has_trees
from ..errors import InputError
from ..grammar import read_grammar
from ..grammar.inventory import Inventory, collect_labels
from ..grammar.lexicalization import check_scheme
from ..models.inference import Settings
from ..models.pretrained.sentence_docs import reads_sentences
from ..models.supertagger import Batch
from ..training.encoding import encode_ahead
from ..training.head_start import require_word_embed, take_weights
from ..training.kept_supertags import KeptSupertags, kept_supertags
from ..training.store import stored_sentence
from ..training.targets import Targets, gold_derivations
from ..training.upstream import start_frozen_transformers, upstream_pipes
from . import saving
from .ahead import run_batches
from .cores import guard_forks
from .loading import load_pipeline
from .predictions import (
    Predictions,
    cut_into_pieces,
    drop_predictions,
    inventory_of,
    leave_predictions,
    make_predictions,
)
from .second_search import Rescore, rescorer

# In nats: wide enough to keep every supertag.
_NO_MARGIN = 1e6
DEFAULT_MODEL = {
    "@architectures": "spacy-lcfrs.Supertagger.v1",
    "tok2vec": {"@architectures": "spacy-lcfrs.WordEmbed.v1"},
}


@Language.factory(
    "lcfrs_supertagger",
    assigns=["token.tag"],
    default_config={
        "model": DEFAULT_MODEL,
        "guide": "strict",
        "h": 0,
        "v": 1,
        "k": 20,
        "margin": 12.0,
        "boundary_weight": 0.5,
        "precision": "auto",
        "retry_k": 200,
    },
    default_score_weights={"supertag_acc": 0.0, "supertag_recall": None},
)
def make_supertagger(
    nlp: Language,
    name: str,
    model: Model,
    guide: str,
    h: int,
    v: int,
    k: int,
    margin: float,
    boundary_weight: float,
    precision: str,
    retry_k: int = 200,
) -> "Supertagger":
    check_scheme(guide, h, v)
    settings = Settings(k, margin, boundary_weight, precision)
    scheme = {"guide": guide, "h": h, "v": v}
    return Supertagger(nlp.vocab, model, name, scheme=scheme, settings=settings, retry_k=retry_k)


class Supertagger(TrainablePipe):
    """Scores the supertags of each token for `lcfrs_parser`, and predicts parts of speech.

    The attributes `k`, `margin`, `boundary_weight`, `precision` and `retry_k` start as the
    config has them, and may be changed at any time.
    """

    def __init__(
        self,
        vocab: Vocab,
        model: Model,
        name: str,
        *,
        scheme: dict[str, Any],
        settings: Settings,
        retry_k: int = 200,
    ) -> None:
        self.vocab = vocab
        self.model = model
        self.name = name
        self.scorer = None
        self.cfg: dict[str, Any] = {"scheme": scheme, "labels": None}
        self.k, self.margin, self.boundary_weight, self.precision = settings.checked()
        self.retry_k = retry_k
        self._derived: dict[str, Any] = {}
        # spaCy's running losses, which it shows a logger only at its own checkpoints.
        self._losses: dict[str, float] = {}
        self._averages: dict[Any, Any] | None = None
        # Since `initialize`. Of a model that was loaded, the number is not known.
        self._updates: int | None = None
        guard_forks()

    @property
    def labels(self) -> tuple[str, ...]:
        """The supertags, as text."""
        return tuple(self.cfg["labels"]["supertags"]) if self.cfg["labels"] else ()

    @property
    def label_data(self) -> dict[str, Any] | None:
        """The labels of all heads, as `initialize` takes them."""
        return self.cfg["labels"]

    @property
    def hide_labels(self) -> bool:
        return True

    @property
    def needs_tags(self) -> bool:
        """Whether the model reads parts of speech, which the Doc must then have."""
        return any(node.attrs.get("needs_tags") for node in self.model.walk())

    @property
    def inventory(self) -> Inventory:
        if "inventory" not in self._derived:
            if self.cfg["labels"] is None:
                raise InputError(f"{self.name} is untrained: train it, or call nlp.initialize()")
            self._derived["inventory"] = inventory_of(self.cfg["labels"])
        return self._derived["inventory"]

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 1000) -> Iterator[Doc]:
        def start(docs: list[Doc]) -> Callable[[], None]:
            finish = self._start(docs)
            return lambda: self.set_annotations(docs, finish())

        yield from run_batches(self, stream, batch_size, start, ahead=torch.get_num_threads() > 1)

    def predict(self, docs: Iterable[Doc]) -> tuple[list[int], dict[str, Any]]:
        """The number of pieces of each Doc, and the arrays of `Predictions` for them all."""
        return self._start(list(docs))()

    def _start(self, docs: list[Doc]) -> Callable[[], tuple[list[int], dict[str, Any]]]:
        doc_pieces, pieces = cut_into_pieces(docs)
        lengths = pieces["lengths"]
        if not len(lengths):
            return lambda: (doc_pieces, {**pieces, **self._no_words()})
        starts = np.cumsum([0, *map(len, docs[:-1])]).repeat(doc_pieces).repeat(lengths)
        finish = self._start_scoring(Batch(docs, pieces["tokens"] + starts, lengths))
        return lambda: (doc_pieces, {**pieces, **self._choose_labels(finish())})

    def _start_for_parser(self, docs: list[Doc]) -> Callable[[], Predictions]:
        """`_start` for a parser that runs this pipe itself, so that no scores go on the Docs."""
        finish = self._start(docs)

        def predictions() -> Predictions:
            doc_pieces, arrays = finish()
            drop_predictions(docs)
            self._tag(docs, doc_pieces, arrays)
            return make_predictions(doc_pieces, arrays, self.inventory.data)

        return predictions

    def _settings(self) -> Settings:
        return Settings(*(getattr(self, name) for name in Settings._fields)).checked()

    def _start_scoring(self, batch: Batch, **changes: Any) -> Callable[[], dict[str, Any]]:
        settings = self._settings()._replace(**changes)
        self._encoders()
        return self.model.predict(batch._replace(targets=None, settings=settings))

    def _kept(self) -> KeptSupertags:
        """The supertags that the present weights and settings have given to Docs."""
        return self._derived.setdefault("kept", {}).setdefault(self._settings(), KeptSupertags())

    def _encoders(self) -> list[Model]:
        """The frozen encoders of the model, set to this pipe's precision."""
        nodes = [node for node in self.model.walk() if "encode_corpus" in node.attrs]
        for node in nodes:
            node.shims[0].precision = self.precision  # type: ignore[attr-defined]
        return nodes

    def _rescorer(self, docs: Sequence[Doc], predictions: Predictions) -> Rescore | None:
        """What gives the parser `retry_k` supertags a word, if these are this pipe's scores."""
        if self.retry_k <= self.k or predictions.inventory.data is not self.cfg["labels"]:
            return None
        # spaCy scores a new model after its first step. Nearly every sentence fails then, and to
        # search them all again would take many minutes.
        if self._updates == 1:
            return None
        start = partial(self._start_scoring, k=self.retry_k, margin=_NO_MARGIN)
        return rescorer(start, docs, predictions)

    def _choose_labels(self, arrays: dict[str, Any]) -> dict[str, Any]:
        for name in ("tags", "chains"):
            arrays[name] = arrays[name].argmax(axis=1).astype(np.int32)
        functions = self.inventory.word_functions
        arrays["word_functions"] = functions.best(arrays["word_functions"], arrays["chains"])
        arrays["phrase_function_logits"] = arrays.pop("phrase_functions")
        return arrays

    def _no_words(self) -> dict[str, Any]:
        functions = len(self.inventory.phrase_functions.classes)
        names = ("tags", "chains", "word_functions")
        return {
            **{name: np.empty(0, dtype=np.int32) for name in names},
            "supertags": np.empty((0, 1), dtype=np.int32),
            "log_probs": np.empty((0, 1), dtype=np.float32),
            "phrase_function_logits": np.empty((0, functions), dtype=np.float32),
        }

    def set_annotations(
        self, docs: Iterable[Doc], scores: tuple[list[int], dict[str, Any]]
    ) -> None:
        """Leave the scores for the parser, and tag the words that have no tag."""
        docs = list(docs)
        doc_pieces, arrays = scores
        shares = leave_predictions(docs, doc_pieces, arrays, self.inventory.data)
        if reads_sentences(self.model):
            self._kept().note(docs, shares)
        self._tag(docs, doc_pieces, arrays)

    def _tag(self, docs: list[Doc], doc_pieces: list[int], arrays: dict[str, Any]) -> None:
        bounds = np.append(0, arrays["lengths"].cumsum())[np.cumsum([0, *doc_pieces])]
        tags = string_ids(docs, self.inventory.tags)[arrays["tags"]]
        write_tags(docs, bounds, arrays["tokens"], tags)

    def _batch(self, examples: Sequence[Example]) -> Batch:
        if "targets" not in self._derived:
            self._derived["targets"] = Targets(self.inventory, self.cfg["scheme"])
        return self._derived["targets"].batch(examples)

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Optimizer | None = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        examples = list(examples)
        validate_examples(examples, "Supertagger.update")
        losses = {} if losses is None else losses
        losses.setdefault(self.name, 0.0)
        self._losses = losses
        if examples and len((batch := self._batch(examples)).words):
            set_dropout_rate(self.model, drop)
            self._encoders()
            loss, backprop = self.model.begin_update(batch)
            backprop(1.0)
            if sgd not in (None, False):
                self.finish_update(sgd)
            losses[self.name] += loss
            if self._updates is not None:
                self._updates += 1
        return losses

    def finish_update(self, sgd: Optimizer) -> None:
        self._derived.pop("kept", None)
        self._averages = sgd.averages
        self.model.finish_update(sgd)

    def _gold_batches(self, examples: Iterable[Example]) -> Iterator[Batch]:
        annotated = (example for example in examples if has_trees(example.reference))
        while chunk := list(islice(annotated, 256)):
            if len((batch := self._batch(chunk)).words):
                yield batch

    def _mean_loss(self, examples: Iterable[Example], nlp: Language) -> float:
        """The loss for each word, without dropout."""
        loss, words = 0.0, 0
        for batch in self._gold_batches(examples):
            for pipe in upstream_pipes(nlp, self.model):
                list(pipe.pipe(batch.docs))
            loss, words = loss + self.model.predict(batch), words + len(batch.words)
        return loss / max(1, words)

    def _encode_ahead(self, examples: Iterable[Example], *, is_new: bool = False) -> None:
        encode_ahead(self._encoders(), examples, is_new=is_new)

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, float | None]:
        """The share of words whose gold supertag is the best one, and is among those kept.

        A gold supertag that training has not seen is a miss. The parser has dropped the
        words' scores, so they are scored anew, unless that would run an encoder again.
        """
        words = best = kept = 0
        for batch in self._gold_batches(examples):
            assert batch.targets is not None
            if (supertags := self._kept().find(batch)) is None:
                supertags = kept_supertags(self._start_scoring(batch)())
            hits = supertags == batch.targets[:, :1]
            words += len(hits)
            best += int(hits[:, 0].sum())
            kept += int(hits.sum())
        return {
            "supertag_acc": best / words if words else None,
            "supertag_recall": kept / words if words else None,
        }

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        labels: dict[str, Any] | None = None,
        grammar: Path | None = None,
        start_from: Path | None = None,
    ) -> None:
        """Make a new model for the labels of the examples.

        `labels` is the `label_data` to use instead. `grammar` is a folder that `extract` wrote,
        whose supertags are then the model's. `start_from` is a trained pipeline with the same
        network, whose weights take the place of random ones.
        """
        validate_get_examples(get_examples, "Supertagger.initialize")
        earlier, source = None, str(start_from)
        if start_from is not None:
            _, earlier = first_supertagger(load_pipeline(start_from), source)
            require_word_embed([self.model, earlier.model], source)
        self._updates = 0
        scheme = self.cfg["scheme"]
        words: Counter[str] = Counter()
        sample: list[Doc] = []
        # Of a streamed corpus spaCy hands over only the first examples, but those know the rest.
        stored = next(map(stored_sentence, get_examples()), None)
        if stored is not None:
            labels = labels or stored.store.labels

        def derivations() -> Iterator[Any]:
            for example in get_examples():
                words.update(token.text for token in example.predicted)
                if len(sample) < 10 and example.predicted.text.strip():
                    sample.append(example.predicted)
                if labels is None:
                    yield from (derivation for derivation, _ in gold_derivations(example, scheme))

        found = collect_labels(derivations())
        labels = dict(labels or found)
        if stored is not None:
            words = stored.store.word_counts()
        if not sample or not labels["supertags"]:
            raise InputError("the training corpus has no gold trees")
        if grammar is not None:
            labels["supertags"] = _supertags_of(grammar, scheme)
        self.cfg["labels"] = labels
        self._derived = {}
        for node in self.model.walk():
            if "fit_words" in node.attrs:
                node.attrs["fit_words"](node, words)
        self._encode_ahead(get_examples(), is_new=True)
        if nlp is not None:
            start_frozen_transformers(nlp, self.model, sample)
        self.model.initialize(X=sample, Y=self.inventory.head_sizes())
        if earlier is not None:
            take_weights(self.model, self.inventory, earlier.model, earlier.inventory, source)

    def to_bytes(self, *, exclude: Sequence[str] = ()) -> bytes:
        return saving.to_bytes(self, exclude)

    def from_bytes(self, bytes_data: bytes, *, exclude: Sequence[str] = ()) -> "Supertagger":
        self._derived, self._updates = {}, None
        saving.from_bytes(self, bytes_data, exclude)
        return self

    def to_disk(self, path: str | Path, *, exclude: Sequence[str] = ()) -> None:
        saving.to_disk(self, Path(path), exclude)

    def from_disk(self, path: str | Path, *, exclude: Sequence[str] = ()) -> "Supertagger":
        self._derived, self._updates = {}, None
        saving.from_disk(self, Path(path), exclude)
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_derived": {}, "_averages": None}


def first_supertagger(nlp: Language, source: str) -> tuple[str, Supertagger]:
    """With its name in the pipeline, which came from `source`."""
    for name, pipe in nlp.components:
        if isinstance(pipe, Supertagger):
            return name, pipe
    raise InputError("this pipeline has no lcfrs_supertagger", source)


def _supertags_of(folder: Path, scheme: dict[str, Any]) -> list[str]:
    grammar = read_grammar(folder)
    extracted = {name: getattr(grammar, name) for name in scheme}
    if extracted != scheme:
        cause = f"the grammar was extracted with {extracted}, but the config has {scheme}"
        raise InputError(cause, str(folder))
    return list(grammar.supertags)
