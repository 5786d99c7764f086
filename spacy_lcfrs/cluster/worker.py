"""The task that a worker runs. spaCy is imported in it, since client and scheduler need none."""

from __future__ import annotations

import io
import os
import threading
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

from ..errors import InputError
from ..treebank.formats import FORMATS
from ..treebank.records import Record
from .job import Counts, Model, Origin, Place, Result, Settings, Shard, Watch
from .model_digest import identify

if TYPE_CHECKING:
    from spacy.language import Language

    from ..pipeline.parsed import Parsed

# A worker may have been given several threads, and a pipeline serves one.
_busy = threading.Lock()
_CRASH_CAUSE = "workers kept dying on this record, perhaps for lack of memory"

#: Records by their position in the shard.
_Records = dict[int, Record]
#: Is told the position of each record before it is parsed, and None after the last.
_Announce = Callable[[int | None], None]


def _renew_lock() -> None:
    """The thread that may hold the lock does not exist in a forked child."""
    global _busy
    _busy = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)


def parse_shard(
    shard: Shard, model: Model, settings: Settings, gpu_id: int = -1, watch: Watch | None = None
) -> Result:
    """Parse the records that can be read, and return the bytes of their output file."""
    records: _Records = {}
    rejects, crashed, reader = shard.places(rejected=True), [], settings.reader
    for position, (file, piece, is_named) in enumerate(shard.pieces()):
        if watch is not None and position in watch.skipped:
            crashed.append(Place(file, piece.line, _CRASH_CAUSE))
            continue
        try:
            records[position] = reader.record(file, piece, file if is_named else None)
        except InputError as error:
            rejects.append(Place(file, piece.line, error.cause))
    announce = None if watch is None else _announcer(watch.key)
    with _busy:
        nlp = _load(model, gpu_id)
        try:
            result = _parse(nlp, records, settings, announce)
        except ValueError:
            # The pipeline or the output format refuses some record, which must not cost the rest.
            records = dict(_usable(nlp, records, settings, announce, rejects))
            result = _parse(nlp, records, settings, announce)
    rejects += crashed
    files = {file: n for n, file in enumerate(dict.fromkeys(p.file for p in rejects))}
    result.rejects = sorted(rejects, key=lambda place: (files[place.file], place.line))
    result.counts.rejects, result.crashed = len(rejects), crashed
    return result


def _announcer(key: str) -> _Announce:
    from distributed import get_client

    client = get_client()
    return lambda position: client.set_metadata(key, position)


@lru_cache(maxsize=1)
def _load(model: Model, gpu_id: int) -> Language:
    from ..pipeline.streaming import load_model

    try:
        own = identify(model.name, model.lang)
    except InputError as error:
        cause = "a worker cannot find this pipeline; it must be in the same place on every machine"
        raise InputError(cause, model.name) from error
    if own.software != model.software:
        raise InputError(f"a worker has {own.software}, but this run has {model.software}")
    nlp = load_model(model.name, threads=1, lang=model.lang, gpu_id=gpu_id)
    # Training may have replaced the files while they were loaded.
    if own != model or identify(model.name, model.lang) != model:
        cause = "a worker has other files for the model than this run started with"
        raise InputError(cause, model.name)
    # A pipeline that can parse nothing must end the run, and not have every record rejected.
    nlp("Yes")
    return nlp


def _usable(
    nlp: Language,
    records: _Records,
    settings: Settings,
    announce: _Announce | None,
    rejects: list[Place],
) -> Iterator[tuple[int, Record]]:
    for position, record in records.items():
        try:
            _parse(nlp, {position: record}, settings, announce)
        except ValueError as error:
            cause = error.cause if isinstance(error, InputError) else str(error)
            rejects.append(Place(record.file, record.line, cause))
        else:
            yield position, record


def _parses(
    nlp: Language, records: _Records, announce: _Announce | None
) -> Iterator[tuple[Record, Parsed]]:
    from ..pipeline.streaming import parse_records

    if announce is None:
        yield from parse_records(nlp, records.values())
        return
    for position, record in records.items():
        announce(position)
        yield from parse_records(nlp, [record])
    announce(None)


def _parse(
    nlp: Language, records: _Records, settings: Settings, announce: _Announce | None
) -> Result:
    from ..doc.docbin import write_docs
    from ..pipeline.parsed import format_parses

    counts, origins = Counts(), []

    def counted() -> Iterator[Parsed]:
        last, sentences = None, 0
        for record, parsed in _parses(nlp, records, announce):
            is_other = last is not None and (record.id or last.id) and record is not last
            if last is None or last.file != record.file or is_other:
                origins.append(Origin(record.file, record.line, record.id, sentences := 0))
            for _, words, is_fallback in parsed.sentences:
                counts.tokens += words
                counts.fallbacks += is_fallback
            sentences += len(parsed.sentences)
            counts.sentences += len(parsed.sentences)
            origins[-1], last = origins[-1]._replace(sentences=sentences), record
            yield parsed

    output, format = io.BytesIO(), FORMATS[settings.to]
    if format.write is None:
        write_docs((parsed.doc for parsed in counted()), output)
    else:
        texts = format_parses(counted(), settings.to, settings.functions, settings.traces, set())
        output.writelines(text.encode() for text in texts)
    return Result(output.getvalue(), counts, origins, [])
