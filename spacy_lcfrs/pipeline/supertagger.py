"""The trainable pipe `lcfrs_supertagger`.

Its annotations are not postponed, because spaCy validates settings against those of `initialize`.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from functools import partial
from itertools import islice
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc
from spacy.training import Example, validate_examples, validate_get_examples
from spacy.vocab import Vocab
from thinc.api import Model, Optimizer, set_dropout_rate

from ..confidence import Estimator, Witness
from ..decoder import Decoder
from ..doc.batches import Sentences
from ..doc.storage import has_trees, write_tags
from ..engine.network import SPAN_WEIGHT, WORD_HEADS, Settings
from ..errors import InputError
from ..grammar import read_grammar
from ..grammar.inventory import Inventory, collect_labels
from ..grammar.lexicalization import check_scheme
from ..models.handover import engine_of
from ..models.pretrained.sentence_docs import reads_sentences
from ..models.supertagger import Batch
from ..models.torch_check import require_torch
from ..training.kept_supertags import KeptSupertags, kept_supertags, sentences_of
from ..training.store import stored_sentence
from ..training.targets import Targets, gold_derivations
from ..training.upstream import encode_ahead, frozen_encoders, start_frozen_transformers
from ..training.workarounds import without_traceback
from . import saving, waiting
from .ahead import run_batches
from .cores import default_threads, guard_forks
from .loading import load_trainable
from .predictions import Predictions

#: The attributes that users may change.
SETTINGS = (*Settings._fields, "retry_k")
_settings_of = attrgetter(*Settings._fields)
# In nats: wide enough to keep every supertag.
_NO_MARGIN = 1e6
DEFAULT_MODEL = {
    "@architectures": "spacy-lcfrs.Supertagger.v1",
    "tok2vec": {"@architectures": "spacy-lcfrs.WordEmbed.v1"},
}


@Language.factory(
    "lcfrs_supertagger",
    assigns=["token.tag", "token.pos", "token.is_sent_start", "doc.sents"],
    retokenizes=True,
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
        "span_weight": SPAN_WEIGHT,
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
    span_weight: float = SPAN_WEIGHT,
) -> "Supertagger":
    check_scheme(guide, h, v)
    settings = Settings(k, margin, boundary_weight, precision, span_weight)
    scheme = {"guide": guide, "h": h, "v": v}
    return Supertagger(nlp.vocab, model, name, scheme=scheme, settings=settings, retry_k=retry_k)


class _Derived(dict[str, Any]):
    """What is made from the labels and the weights. A pickle or a copy starts without it."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _Derived, ()


class Supertagger(waiting.BeforeParser, TrainablePipe):
    """Scores the supertags of each token for `lcfrs_parser`, and predicts parts of speech.

    The attributes `k`, `margin`, `boundary_weight`, `span_weight`, `precision` and `retry_k`
    start as the config has them, and may be changed at any time.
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
        self.k, self.margin, self.boundary_weight, self.precision, self.span_weight = (
            settings.checked()
        )
        self.retry_k = retry_k
        #: Gives the confidence of phrases. It holds only for the weights that it was fitted for.
        self.confidence: Estimator | None = None
        self._derived = _Derived()
        self._threads: int | None = None
        #: For a model from another pipeline: gives the Docs that thinc's layers read instead.
        self.prepare: Callable[[Sequence[Doc]], list[Doc]] | None = None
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
        return self._grammar()[0]

    @property
    def witness(self) -> Witness:
        """Gathers what `confidence` is given."""
        if "witness" not in self._derived:
            self._derived["witness"] = Witness(self.inventory)
        return self._derived["witness"]

    def _grammar(self) -> tuple[Inventory, Decoder]:
        if "grammar" not in self._derived:
            if self.cfg["labels"] is None:
                raise InputError(f"{self.name} is untrained: train it, or call nlp.initialize()")
            inventory = Inventory(self.cfg["labels"])
            self._derived.setdefault("grammar", (inventory, Decoder(inventory.supertags)))
        return self._derived["grammar"]

    @property
    def threads(self) -> int:
        """Those of the engine. They follow torch's until they are set."""
        return self._threads or default_threads()

    @threads.setter
    def threads(self, count: int | None) -> None:
        self._threads = count

    def fetch(self) -> None:
        """Get now whatever the model would download on its first use."""
        if self.label_data and (engine := engine_of(self.model, self.precision)) is not None:
            engine[0].fetch()

    def start(self, sentences: Sentences, *, wide: bool = False) -> Callable[[], Predictions]:
        """Start to score for the parser, and return the function that finishes the job.

        What this pipe has scored in its own turn is not scored again. With `wide`, each word
        keeps `retry_k` supertags.
        """
        settings = self._settings()
        if wide:
            settings = settings._replace(k=self.retry_k, margin=_NO_MARGIN)
        elif (left := waiting.take(self, sentences)) is not None:
            return lambda: left
        return self._start(sentences, settings)

    def _settings(self) -> Settings:
        return Settings(*_settings_of(self)).checked()

    def _start(self, sentences: Sentences, settings: Settings) -> Callable[[], Predictions]:
        grammar, lengths = self._grammar(), sentences.lengths
        if not len(lengths):
            logits = dict.fromkeys(("log_probs", *WORD_HEADS), np.empty((0, 1), dtype=np.float32))
            finish = {**logits, "supertags": np.empty((0, 1), dtype=np.int32)}.copy
        elif (engine := engine_of(self.model, settings.precision)) is not None:
            (embed, network), threads = engine, self.threads
            vectors = embed(sentences.words, lengths, threads)
            finish = network.start(vectors, lengths, settings, threads)
        else:
            frozen_encoders(self)
            docs = (self.prepare or list)(sentences.docs)
            finish = self.model.predict(Batch(docs, sentences.rows, lengths, None, settings))
        return lambda: Predictions.of(*grammar, lengths, finish())

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]), doc)

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 1000) -> Iterator[Doc]:
        def start(docs: list[Doc]) -> Callable[[], None]:
            sentences = Sentences.of(docs, segment=self.segment)
            finish = self._start(sentences, self._settings())
            return lambda: self.set_annotations(docs, (sentences, finish()))

        yield from run_batches(self, stream, batch_size, start, ahead=self.threads > 1)

    def predict(self, docs: Iterable[Doc]) -> tuple[Sentences, Predictions]:
        """Score the Docs as they are, and change none. One without boundaries is one sentence."""
        sentences = Sentences.of(list(docs), segment=False)
        return sentences, self._start(sentences, self._settings())()

    def set_annotations(self, docs: Iterable[Doc], scores: tuple[Sentences, Predictions]) -> None:
        """Leave the scores for the parser, and tag the words that have no tag."""
        sentences, predictions = copy(scores[0]), scores[1]
        sentences.docs = list(docs)
        waiting.leave(self, sentences, predictions)
        if reads_sentences(self.model):
            self._kept().note(sentences, predictions.scores)
        write_tags(sentences, predictions.inventory.tags, predictions.classes.tags)

    def _kept(self) -> KeptSupertags:
        """The supertags that the present weights and settings have given to Docs."""
        return self._derived.setdefault("kept", {}).setdefault(self._settings(), KeptSupertags())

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
        if examples and len((batch := self._batch(examples)).words):
            set_dropout_rate(self.model, drop)
            frozen_encoders(self)
            loss, backprop = self.model.begin_update(batch)
            backprop(1.0)
            if sgd not in (None, False):
                self.finish_update(sgd)
            losses[self.name] += loss
        return losses

    def finish_update(self, sgd: Optimizer) -> None:
        self._derived.pop("kept", None)
        self.confidence = None
        self.model.finish_update(sgd)

    def _gold_batches(self, examples: Iterable[Example]) -> Iterator[Batch]:
        annotated = (example for example in examples if has_trees(example.reference))
        while chunk := list(islice(annotated, 256)):
            if len((batch := self._batch(chunk)).words):
                yield batch

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, float | None]:
        """The share of words whose gold supertag is the best one, and is among those kept.

        A gold supertag that training has not seen is a miss. The parser has dropped the
        words' scores, so they are scored anew, unless that would run an encoder again.
        """
        words = best = kept = 0
        for batch in self._gold_batches(examples):
            assert batch.targets is not None
            sentences = sentences_of(batch)
            if (supertags := self._kept().find(sentences)) is None:
                supertags = kept_supertags(self._start(sentences, self._settings())().scores)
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
        whose supertags are then the model's. `start_from` is a built-in model or a trained
        pipeline with the same network, whose weights, labels and words are kept.
        """
        require_torch("training")
        validate_get_examples(get_examples, "Supertagger.initialize")
        earlier = None
        if start_from is not None:
            earlier = self._take_weights(str(start_from), nlp, get_examples)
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
        self.confidence = None
        self._derived.clear()
        if earlier is not None:
            from ..training.warm_start import extend

            self.cfg["labels"] = extend(self.model, *earlier, labels, scheme, words)
            encode_ahead(self, get_examples(), is_new=False)
            return
        self.cfg["labels"] = labels
        for node in self.model.walk():
            if "fit_words" in node.attrs:
                node.attrs["fit_words"](node, words)
        encode_ahead(self, get_examples(), is_new=True)
        if nlp is not None:
            start_frozen_transformers(nlp, self.model, sample)
        self.model.initialize(X=sample, Y=self.inventory.head_sizes())

    def _take_weights(
        self, name: str, nlp: Language | None, get_examples: Callable[[], Iterable[Example]]
    ) -> tuple[dict[str, Any], bool]:
        """Copy those of a model. Gives its `cfg`, and whether they had other ranks."""
        from ..training.warm_start import copy_weights, read_sample

        with without_traceback():
            start = load_trainable(name, self.vocab.lang)
            _, earlier = first_supertagger(start, name)
            if earlier.label_data is None:
                raise InputError("its lcfrs_supertagger is untrained", name)
            earlier.precision = "float32"
            run = partial(read_sample, start, get_examples)
            return earlier.cfg, copy_weights(self.model, nlp, earlier.model, start, name, run)

    def to_bytes(self, *, exclude: Sequence[str] = ()) -> bytes:
        return saving.to_bytes(self, exclude)

    def from_bytes(self, bytes_data: bytes, *, exclude: Sequence[str] = ()) -> "Supertagger":
        self._derived.clear()
        saving.from_bytes(self, bytes_data, exclude)
        return self

    def to_disk(self, path: str | Path, *, exclude: Sequence[str] = ()) -> None:
        saving.write_files(Path(path), saving.dump(self, exclude))

    def from_disk(self, path: str | Path, *, exclude: Sequence[str] = ()) -> "Supertagger":
        self._derived.clear()
        saving.from_disk(self, Path(path), exclude)
        return self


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
