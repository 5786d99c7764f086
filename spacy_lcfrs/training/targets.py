"""Turns gold trees into what the supertagger's heads should predict."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import ORTH
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import minibatch

from ..doc.storage import has_trees
from ..errors import InputError
from ..grammar import Derivation, lexicalize
from ..grammar.inventory import Inventory
from ..models.supertagger import Batch
from ..models.target_columns import TARGETS, UNKNOWN
from .alignment import gold_trees
from .store import stored_sentence
from .upstream import upstream_pipes


def gold_derivations(example: Example, scheme: dict[str, Any]) -> list[tuple[Derivation, Any]]:
    """The derivation of each gold tree, with the indices of its words in `example.predicted`."""
    reference = example.reference
    if not has_trees(reference) and reference.text.strip():
        raise InputError(
            f"a training example has no gold trees: {reference.text[:60]!r}. Make the corpus with "
            "`spacy-lcfrs convert`, and read it with spacy-lcfrs.Corpus.v1: spacy.Corpus.v1 "
            "drops the trees when it is given gold_preproc or max_length."
        )
    return [(lexicalize(tree, **scheme), tokens) for tree, tokens in gold_trees(example)]


class _Gold(NamedTuple):
    orths: bytes
    tokens: NDArray[Any]
    lengths: list[int]
    rows: NDArray[np.int32]


class Targets:
    """Makes training batches. An example is lexicalized once, however many epochs it serves."""

    def __init__(self, inventory: Inventory, scheme: dict[str, Any]) -> None:
        self._inventory = inventory
        self._scheme = scheme
        self._known: WeakKeyDictionary[Doc, _Gold] = WeakKeyDictionary()

    def batch(self, examples: Sequence[Example]) -> Batch:
        golds = [self._gold(example) for example in examples]
        docs = [example.predicted for example in examples]
        starts = np.cumsum([0, *map(len, docs)])
        words = [gold.tokens + start for gold, start in zip(golds, starts, strict=False)]
        lengths = np.array([n for gold in golds for n in gold.lengths], dtype=np.int64)
        rows = np.concatenate([gold.rows for gold in golds]).astype(np.int64)
        return Batch(docs, np.concatenate(words), lengths, rows)

    def _gold(self, example: Example) -> _Gold:
        if (stored := stored_sentence(example)) is not None:
            targets = stored.targets(self._inventory)
            return _Gold(b"", np.arange(len(targets)), [len(targets)], targets)
        orths = example.predicted.to_array(ORTH).tobytes()
        gold = self._known.get(example.reference)
        if gold is None or gold.orths != orths:
            pairs = gold_derivations(example, self._scheme)
            rows = [row for derivation, _ in pairs for row in self._rows(derivation)]
            gold = self._known[example.reference] = _Gold(
                orths,
                np.array([i for _, tokens in pairs for i in tokens], dtype=np.int64),
                [len(tokens) for _, tokens in pairs],
                np.array(rows, dtype=np.int32).reshape(-1, len(TARGETS)),
            )
        return gold

    def _rows(self, derivation: Derivation) -> list[tuple[int, ...]]:
        known = self._inventory
        supertags: Sequence[Any] = derivation.supertags
        return [
            (
                known.supertag_ids.get(supertags[i], UNKNOWN),
                known.tag_ids.get(derivation.tags[i], UNKNOWN),
                known.chain_ids.get(derivation.chains[i], UNKNOWN),
                known.word_functions.ids.get(derivation.word_functions[i], UNKNOWN),
                known.phrase_functions.ids.get(derivation.phrase_functions[i], UNKNOWN),
                first,
                last,
            )
            for i, (first, last) in enumerate(derivation.bounds())
        ]


def mean_loss(pipe: Any, examples: Iterable[Example], nlp: Language) -> float:
    """A supertagger's loss for each word, without dropout."""
    targets, loss, words = Targets(pipe.inventory, pipe.cfg["scheme"]), 0.0, 0
    for chunk in minibatch((example for example in examples if has_trees(example.reference)), 256):
        if len((batch := targets.batch(chunk)).words):
            for earlier in upstream_pipes(nlp, pipe.model):
                list(earlier.pipe(batch.docs))
            loss, words = loss + pipe.model.predict(batch), words + len(batch.words)
    return loss / max(1, words)
