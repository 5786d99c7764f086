"""The corpus reader `spacy-lcfrs.StreamedCorpus.v1`, for more trees than memory can hold."""

from __future__ import annotations

import hashlib
import random
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import spacy
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from tqdm import tqdm

from .. import about
from ..errors import InputError
from ..files.output import open_output, writing
from ..grammar import Derivation, lexicalize
from ..treebank import read_treebank
from ..treebank.punctuation import attach_punctuation
from .corpus import gold_docs, make_examples
from .store import KEY, Store, write_store
from .targets import gold_derivations
from .upstream import supertaggers
from .workarounds import kept_for

#: Of `nlp.meta`, where the logger notes how far the training has come.
PROGRESS = "lcfrs_training"


def create_streamed_reader(
    path: Path | None,
    labelled: Path | None = None,
    repeats: int = 1,
    retokenize: float = 0.0,
    cache: Path | None = None,
) -> Callable[[Language], Iterable[Example]]:
    """Read the treebanks `path` and `labelled`, shuffled together anew for each epoch.

    An epoch has the trees of `path` `repeats` times, and `retokenize` applies to them alone. All
    are lexicalized once, into the file `cache` or a temporary one. The examples hold no trees, so
    they serve only to train a supertagger.
    """
    if repeats < 1:
        raise InputError(f"the corpus's repeats must be 1 or more, not {repeats}")

    def read(nlp: Language) -> Epoch:
        if path is None:
            raise InputError("the corpus has no path: set --paths.train and --paths.dev")
        paths = [Path(given) for given in (path, labelled) if given is not None]
        opened, key = kept_for(nlp), (*paths, retokenize)
        if key not in opened:
            opened[key] = _open_store(nlp, paths, retokenize, cache and Path(cache))
        return Epoch(nlp, opened[key], repeats)

    return read


class Epoch:
    """The examples of a store in a random order, with those of its first part repeated."""

    def __init__(self, nlp: Language, store: Store, repeats: int) -> None:
        self._vocab, self._store = nlp.vocab, store
        self._gold, gold_words = store.parts[0]
        self._distinct = sum(sentences for sentences, _ in store.parts)
        self._size = self._distinct + (repeats - 1) * self._gold
        self.words = sum(words for _, words in store.parts) + (repeats - 1) * gold_words
        # A resumed run has the seed of its start, and must not see the same sentences first.
        self._seed = [random.getrandbits(32), nlp.meta.get(PROGRESS, {}).get("step", 0)]

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[Example]:
        for number in map(int, np.random.default_rng(self._seed).permutation(self._size)):
            if number >= self._distinct:
                number = (number - self._distinct) % self._gold
            words, sentence = self._store.sentence(number)
            doc = Doc(self._vocab, words=words, user_data={KEY: sentence})
            yield Example(doc, doc)


def _open_store(nlp: Language, paths: list[Path], retokenize: float, cache: Path | None) -> Store:
    scheme = _scheme(nlp)
    parts = [_gold(nlp, paths[0], retokenize, scheme), *(_more(path, scheme) for path in paths[1:])]
    if cache is None:
        file = tempfile.TemporaryFile()  # noqa: SIM115
        with writing(tempfile.gettempdir()):
            write_store(file, parts, "")
        return Store(file)
    stamp = _stamp(paths, [scheme, retokenize, nlp.lang, about.version(), spacy.__version__])
    # A cache that is missing, damaged or stale is made anew.
    with suppress(OSError, ValueError, KeyError, TypeError):
        if (store := Store(cache.open("rb"))).stamp == stamp:
            return store
        # That closes it, without which Windows could not replace it.
        del store
    with open_output(cache) as output:
        write_store(output, parts, stamp)
    return Store(cache.open("rb"))


def _scheme(nlp: Language) -> dict[str, Any]:
    if len(pipes := supertaggers(nlp)) != 1:
        raise InputError("spacy-lcfrs.StreamedCorpus.v1 needs a pipeline with one supertagger")
    return pipes[0].cfg["scheme"]


def _stamp(paths: list[Path], settings: list[Any]) -> str:
    digest = hashlib.sha256(repr(settings).encode())
    for path in paths:
        for file in filter(Path.is_file, [path, *sorted(path.rglob("*"))]):
            with file.open("rb") as stream:
                while block := stream.read(1 << 20):
                    digest.update(block)
        digest.update(b"\0")
    return digest.hexdigest()


def _gold(
    nlp: Language, path: Path, retokenize: float, scheme: dict[str, Any]
) -> Iterator[Derivation]:
    if not path.exists():
        raise InputError("there is no such file or folder", str(path))
    for example in _shown(make_examples(nlp, gold_docs(nlp, path), False, retokenize), path):
        yield from (derivation for derivation, _ in gold_derivations(example, scheme))


def _more(path: Path, scheme: dict[str, Any]) -> Iterator[Derivation]:
    for tree in _shown(read_treebank(path), path):
        yield lexicalize(attach_punctuation(tree), **scheme)


def _shown(items: Iterable[Any], path: Path) -> Iterable[Any]:
    return tqdm(items, f"Reading {path.name}", unit=" trees", delay=2, leave=False, disable=None)
