"""Keeps the vectors of training sentences, so that each is encoded once."""

from __future__ import annotations

import hashlib
import json
import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError

#: A store without a file of its own moves to a temporary one beyond this size.
MEMORY_MB = 500


class VectorStore:
    """An SQLite table from the checksum of an encoder and a sentence to its float16 vectors."""

    def __init__(self, path: str | None) -> None:
        self._source = path or "the temporary folder"
        #: A connection must not be used across a fork.
        self.process = os.getpid()
        if path:
            Path(path).parent.mkdir(parents=True, exist_ok=True)
        with self._explaining_failure():
            # SQLite keeps a database without a name in its cache for as long as that holds it.
            self._db = sqlite3.connect(path or "", timeout=600, check_same_thread=False)
            self._db.execute("PRAGMA page_size = 16384")
            if not path:
                self._db.execute(f"PRAGMA cache_size = {-1024 * MEMORY_MB}")
            self._db.execute("CREATE TABLE IF NOT EXISTS vectors (key BLOB PRIMARY KEY, rows BLOB)")

    @contextmanager
    def _explaining_failure(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            cause = f"the encoded sentences cannot be kept here ({error})"
            advice = "Make room on the disk or, if the file is damaged, delete it"
            raise InputError(f"{cause}. {advice}", self._source) from error

    def get(self, encoder: str, words: Sequence[str]) -> NDArray[np.float16] | None:
        with self._explaining_failure():
            query = "SELECT rows FROM vectors WHERE key = ?"
            found = self._db.execute(query, [_key(encoder, words)]).fetchone()
        if found is None:
            return None
        return np.frombuffer(found[0], dtype=np.float16).reshape(len(words), -1)

    def put(self, encoder: str, vectors: dict[tuple[str, ...], NDArray[np.float16]]) -> None:
        rows = ((_key(encoder, words), own.tobytes()) for words, own in vectors.items())
        with self._explaining_failure(), self._db:
            self._db.executemany("INSERT OR IGNORE INTO vectors VALUES (?, ?)", rows)


def _key(encoder: str, words: Sequence[str]) -> bytes:
    return hashlib.sha256(json.dumps([encoder, *words]).encode()).digest()
