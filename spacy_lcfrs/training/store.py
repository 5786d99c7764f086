"""Training sentences on disk, already lexicalized, of which any one can be read on its own.

The file is a cache, so its form may change: a record for each sentence, the offset of each record,
a header in JSON, and the offset of that header.
"""

from __future__ import annotations

import json
import os
import struct
import weakref
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from spacy.training import Example

from ..grammar import Derivation, Supertag
from ..grammar.inventory import Inventory, collect_labels
from ..models.target_columns import TARGETS, UNKNOWN

#: Of `doc.user_data`, where an example from a store has its `StoredSentence`.
KEY = "lcfrs_stored_sentence"
#: The fields of a derivation that are labels, in the order of `TARGETS`. The two bounds follow.
_COLUMNS = ("supertags", "tags", "chains", "word_functions", "phrase_functions")
_OFFSET = struct.Struct("=Q")
_SIZE = struct.Struct("=I")
_ROW_BYTES = 4 * len(TARGETS)


def write_store(file: IO[bytes], parts: Iterable[Iterable[Derivation]], stamp: str) -> None:
    """Write the sentences of each part in turn. `stamp` stands for what they were made from."""
    numbers: list[dict[Any, int]] = [{} for _ in _COLUMNS]
    offsets = array("Q", [0])
    sizes: list[list[int]] = []

    def written() -> Iterator[Derivation]:
        for part in parts:
            sizes.append([0, 0])
            for derivation in part:
                rows = [
                    [known.setdefault(label, len(known)) for label in getattr(derivation, column)]
                    for column, known in zip(_COLUMNS, numbers, strict=True)
                ]
                rows += map(list, zip(*derivation.bounds(), strict=True))
                words = json.dumps(list(derivation.words), separators=(",", ":")).encode()
                size = len(derivation.words)
                record = _SIZE.pack(size) + np.array(rows, np.int32).T.tobytes() + words
                offsets.append(offsets[-1] + file.write(record))
                sizes[-1][0] += 1
                sizes[-1][1] += size
                yield derivation

    labels = collect_labels(written())
    columns = [list(map(str, numbers[0])), *map(list, numbers[1:])]
    header = {"stamp": stamp, "parts": sizes, "labels": labels, "columns": columns}
    start = offsets[-1] + file.write(offsets.tobytes())
    file.write(json.dumps({**header, "index": offsets[-1]}).encode() + _OFFSET.pack(start))
    file.flush()


class Store:
    """Reads an open file, and closes it in the end. Only the labels are held in memory."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        weakref.finalize(self, file.close)
        end = file.seek(-_OFFSET.size, os.SEEK_END)
        (start,) = _OFFSET.unpack(file.read(_OFFSET.size))
        if start > end:
            raise ValueError("the file is cut short")
        header = json.loads(self._read(start, end))
        self.stamp: str = header["stamp"]
        #: The number of sentences and of words in each part.
        self.parts: list[list[int]] = header["parts"]
        #: The data of the inventory that all the sentences need.
        self.labels: dict[str, Any] = header["labels"]
        self._columns, self._index = header["columns"], header["index"]
        self._classes: tuple[Inventory, list[NDArray[np.int32]]] | None = None

    def _read(self, start: int, end: int) -> bytes:
        # A memory map would count toward the memory of the process, as far as it has been read.
        self._file.seek(start)
        return self._file.read(end - start)

    def sentence(self, number: int) -> tuple[list[str], StoredSentence]:
        """The words of a sentence, and its derivation."""
        at = self._index + number * _OFFSET.size
        record = self._read(*struct.unpack("=QQ", self._read(at, at + 2 * _OFFSET.size)))
        end = _SIZE.size + _SIZE.unpack_from(record)[0] * _ROW_BYTES
        return json.loads(record[end:]), StoredSentence(self, record[_SIZE.size : end])

    def word_counts(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for number in range(sum(sentences for sentences, _ in self.parts)):
            counts.update(self.sentence(number)[0])
        return counts

    def classes(self, inventory: Inventory) -> list[NDArray[np.int32]]:
        """For each column, the class that `inventory` has for each of its numbers."""
        if self._classes is None or self._classes[0] is not inventory:
            supertags, tags, *tuples = self._columns
            labels = [map(Supertag.parse, supertags), tags, *(map(tuple, own) for own in tuples)]
            functions = inventory.word_functions.ids, inventory.phrase_functions.ids
            ids: list[Any] = [inventory.supertag_ids, inventory.tag_ids, inventory.chain_ids]
            self._classes = (
                inventory,
                [
                    np.array([known.get(label, UNKNOWN) for label in own], np.int32)
                    for own, known in zip(labels, [*ids, *functions], strict=True)
                ],
            )
        return self._classes[1]


class StoredSentence:
    """What an example from a store has in place of a gold tree."""

    __slots__ = ("_rows", "store")

    def __init__(self, store: Store, rows: bytes) -> None:
        self.store, self._rows = store, rows

    def targets(self, inventory: Inventory) -> NDArray[np.int32]:
        """A row of `TARGETS` for each word."""
        rows = np.frombuffer(self._rows, np.int32).reshape(-1, len(TARGETS)).copy()
        for column, classes in enumerate(self.store.classes(inventory)):
            rows[:, column] = classes[rows[:, column]]
        return rows

    def __deepcopy__(self, memo: object) -> StoredSentence:
        # spaCy copies each Doc that it trains on, with its user data.
        return self


def stored_sentence(example: Example) -> StoredSentence | None:
    return example.reference.user_data.get(KEY)
