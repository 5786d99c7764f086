"""One run of `parse-corpus`, from the names of the inputs to the summary."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain
from pathlib import Path

from tqdm import tqdm

from ..errors import InputError
from ..files.messages import warn
from ..treebank.fallbacks import warn_of_fallbacks
from ..treebank.formats import FORMATS
from .dispatch import connect, parse_shards
from .folder import Folder, open_folder
from .inputs import fetch_errors, find_inputs
from .job import Result, Settings, Shard
from .model_digest import identify
from .origins import REJECTS
from .progress import Progress
from .shards import count_shards, cut, default_size

#: If this many shards in a row are given up, the fault is not theirs.
_MAX_FAILED_IN_A_ROW = 10


class RejectsError(InputError):
    """All shards are there, but some records of the input are not in them."""


def parse_corpus(
    inputs: Sequence[str],
    output: Path,
    pipeline: str | None,
    settings: Settings,
    *,
    lang: str | None = None,
    gpu_id: int = -1,
    scheduler: str | None = None,
    workers: int | None = None,
) -> None:
    """Parse the shards that `output` lacks. A `shard_size` of 0 is chosen to suit the input.

    It ends in an `InputError` if any part of the input has no trees there.
    """
    with fetch_errors():
        model = identify(pipeline, lang)
        files = find_inputs(inputs, output)
    settings = replace(settings, shard_size=settings.shard_size or default_size(files))
    if gpu_id >= 0:
        # Each worker would put its own copy of the model on the one GPU.
        workers = workers or 1
    given_up: list[int] = []
    with fetch_errors(), open_folder(output, settings.to) as folder:
        folder.claim(model, settings, files)
        if not folder.has_total():
            folder.set_total(*count_shards(files, settings))
        if settings.source_format == "jsonl" and not FORMATS[settings.to].holds_annotations:
            warn(
                f"{settings.to} holds no ids, so they are only in the JSON files in {folder.state}"
            )
        with closing(Progress(sum(file.size for file in files))) as progress:
            shards = _missing(cut(files, settings), folder, progress)
            if (first := next(shards, None)) is not None:
                with connect(scheduler, workers) as client:
                    results = parse_shards(client, chain([first], shards), model, settings, gpu_id)
                    given_up = _store(results, folder, progress)
        folder.list_rejects(progress.with_rejects)
    print(progress.summary(), file=sys.stderr)
    warn_of_fallbacks(progress.counts.fallbacks, progress.counts.sentences, settings.to)
    if given_up:
        names = ", ".join(folder.shard_path(number).name for number in sorted(given_up)[:5])
        raise InputError(
            f"workers kept dying, perhaps for lack of memory, and shards are missing, among "
            f"them {names}. Run the same command again to parse them"
        )
    if progress.counts.rejects:
        cause = f"lists the records that could not be read or parsed: {progress.counts.rejects:,}"
        raise RejectsError(f"{output / REJECTS} {cause}. The rest is parsed")


def _missing(shards: Iterator[Shard], folder: Folder, progress: Progress) -> Iterator[Shard]:
    total = 0
    for shard in shards:
        total = shard.number
        if (counts := folder.finished(shard.number)) is None:
            yield shard
        else:
            progress.add(shard.number, shard.weight, counts, is_earlier=True)
    folder.set_total(total)


def _store(
    results: Iterator[tuple[int, int, Result | None]], folder: Folder, progress: Progress
) -> list[int]:
    """Write the shards as they come, and return the numbers of those that were given up."""
    given_up, in_a_row = [], 0
    for number, weight, result in results:
        if result is not None:
            folder.store(number, result)
            progress.add(number, weight, result.counts)
            for file, line, cause in result.crashed:
                advice = "Run the same command again to try it once more"
                name = folder.shard_path(number).name
                tqdm.write(f"{file}:{line}: {cause}, so {name} lacks it. {advice}", sys.stderr)
            in_a_row = 0
            continue
        given_up.append(number)
        if (in_a_row := in_a_row + 1) == _MAX_FAILED_IN_A_ROW:
            break
    return given_up
