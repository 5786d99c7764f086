"""Cuts words into the pieces that an encoder reads, whatever the spaces between them."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from tokenizers import Tokenizer

from .array_files import Arrays
from .unigrams import Unigrams

#: A longer word is read by as many of its first and last pieces.
_WORD_PIECES = 16
# Running text has no space before these, and so an encoder has hardly seen them with one.
_ATTACHED = re.compile(r"[.,;:!?)\]}%]+|'(s|re|ve|ll|d|m)")
_ANY_WORD = "a"


class Window(NamedTuple):
    """What the encoder reads at once: a sentence, or a part of one that is too long for it."""

    #: With the marks that start and end a text.
    ids: list[int]
    #: The number of pieces of each word.
    sizes: list[int]


class Pieces:
    """Holds a tokenizer of the `tokenizers` library, as `unigrams.take_apart` gives it."""

    def __init__(self, tokenizer: Arrays, unknown: int, limit: int) -> None:
        self._tokenizer = Tokenizer.from_str(tokenizer["tokenizer"].tobytes().decode())
        self._unigrams = Unigrams(tokenizer, self._tokenizer) if "pieces" in tokenizer else None
        self._tokenizer.no_padding()
        self._tokenizer.no_truncation()
        self._unknown = unknown
        marked = self._tokenizer.encode(_ANY_WORD)
        own = [i for i, is_mark in enumerate(marked.special_tokens_mask) if not is_mark]
        self._before, self._after = marked.ids[: own[0]], marked.ids[own[-1] + 1 :]
        #: The number of marks before the first word of a window.
        self.start = len(self._before)
        self._room = limit - len(self._before) - len(self._after)

    def windows(self, sentences: Sequence[Sequence[str]]) -> list[Window]:
        """The windows of all the sentences, in order."""
        distinct = {word for words in sentences for word in words}
        attached = [_ANY_WORD + word for word in distinct if _ATTACHED.fullmatch(word)]
        encoded = self._encode({_ANY_WORD, *distinct, *attached})
        known = {word: self._cut(word, encoded) for word in distinct}
        return [window for words in sentences for window in self._fill([known[w] for w in words])]

    def _encode(self, texts: Collection[str]) -> dict[str, list[int]]:
        if self._unigrams:
            return self._unigrams.encode(texts)
        # A word that is spelled like a mark, such as [SEP], stays text.
        self._tokenizer.encode_special_tokens = True
        return {text: self._tokenizer.encode(text, add_special_tokens=False).ids for text in texts}

    def _cut(self, word: str, encoded: dict[str, list[int]]) -> list[int]:
        ids = encoded[word]
        if _ATTACHED.fullmatch(word):
            joined, before = encoded[_ANY_WORD + word], encoded[_ANY_WORD]
            if joined[: len(before)] == before:
                ids = joined[len(before) :] or ids
        if len(ids) > _WORD_PIECES:
            ids = ids[: _WORD_PIECES // 2] + ids[-_WORD_PIECES // 2 :]
        return ids[: self._room] or [self._unknown]

    def _fill(self, words: list[list[int]]) -> list[Window]:
        if len(words) > 1 and sum(map(len, words)) > self._room:
            half = len(words) // 2
            return self._fill(words[:half]) + self._fill(words[half:])
        ids = [*self._before, *(piece for word in words for piece in word), *self._after]
        return [Window(ids, [len(word) for word in words])] if words else []
