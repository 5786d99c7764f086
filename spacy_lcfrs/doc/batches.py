"""Batches of Docs, which are bounded in words since Docs come in any size, and their sentences."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc

from ..text.sentences import Indices, split_all
from ._bulk import read_words

BATCH_WORDS = 16_000
#: A longer sentence is scored and searched in pieces, since the boundary scores are quadratic.
MAX_WORDS = 1024
#: Longer pieces take more time, and their phrases are no better.
_PIECE_WORDS = 64
Item = TypeVar("Item")


def by_words(
    items: Iterable[Item], batch_size: int, count_words: Callable[[Any], int] = len
) -> Iterator[list[Item]]:
    """End a batch at `batch_size` items, or with the item that reaches `BATCH_WORDS`."""
    batch: list[Item] = []
    words = 0
    for item in items:
        batch.append(item)
        words += count_words(item)
        if len(batch) >= batch_size or words >= BATCH_WORDS:
            yield batch
            batch, words = [], 0
    if batch:
        yield batch


class Sentences:
    """The N words of some Docs, in S pieces: sentences, and the parts of overlong ones."""

    def __init__(self, docs: Sequence[Doc], found: Iterable[Iterable[Indices]]) -> None:
        """`found` has, for each Doc, the token indices of each sentence's words."""
        self.docs = docs
        #: (N,) The index of each word in its Doc.
        self.tokens: list[int] = []
        #: Where the words of each Doc start, and those of the last one end. The same for pieces.
        self.bounds, self.piece_bounds = [0], [0]
        #: (S,) The number of each piece's Doc.
        self.owners: list[int] = []
        #: The first piece of each sentence.
        self.firsts: list[int] = []
        for number, own in enumerate(found):
            for words in own:
                self.firsts.append(len(self.owners))
                count = 1 if len(words) <= MAX_WORDS else -(-len(words) // _PIECE_WORDS)
                for piece in [words] if count == 1 else np.array_split(words, count):
                    self.tokens += piece.tolist()
                    self.piece_bounds.append(len(self.tokens))
                    self.owners.append(number)
            self.bounds.append(len(self.tokens))
        ends = np.array(self.piece_bounds, dtype=np.int32)
        #: (S,) The number of words of each piece.
        self.lengths = ends[1:] - ends[:-1]
        #: (N,) The text of each word, and where it starts and ends in that of its Doc.
        self.words, self.start_chars, self.end_chars = read_words(docs, self.bounds, self.tokens)

    @classmethod
    def of(cls, docs: Sequence[Doc], *, segment: bool) -> Sentences:
        """With `segment`, raw text first has its tokens mended and its sentences split."""
        return cls(docs, split_all(docs, segment=segment))

    @property
    def rows(self) -> Indices:
        """The index of each word among the tokens of all the Docs."""
        return np.cumsum([0, *map(len, self.docs)])[:-1].repeat(np.diff(self.bounds)) + self.tokens

    @property
    def is_whole(self) -> NDArray[np.bool_]:
        """For each piece, whether it is all of its sentence."""
        counts = np.diff([*self.firsts, len(self.lengths)])
        return (counts == 1).repeat(counts)

    def select(self, pieces: Iterable[int]) -> Sentences:
        """Some of the pieces, in order, with only their own Docs."""
        found: dict[int, list[Indices]] = {}
        for piece in pieces:
            tokens = self.tokens[self.piece_bounds[piece] : self.piece_bounds[piece + 1]]
            found.setdefault(self.owners[piece], []).append(np.array(tokens))
        return Sentences([self.docs[number] for number in found], found.values())
