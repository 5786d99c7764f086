"""Batches of Docs that are bounded in words, since Docs come in any size."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from spacy.tokens import Doc

BATCH_WORDS = 16_000


def by_words(docs: Iterable[Doc], batch_size: int) -> Iterator[list[Doc]]:
    """End a batch at `batch_size` Docs, or with the Doc that reaches `BATCH_WORDS`."""
    batch: list[Doc] = []
    words = 0
    for doc in docs:
        batch.append(doc)
        words += len(doc)
        if len(batch) >= batch_size or words >= BATCH_WORDS:
            yield batch
            batch, words = [], 0
    if batch:
        yield batch
