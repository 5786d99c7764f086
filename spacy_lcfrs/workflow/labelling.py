"""Has a teacher parse a folder of text, through `parse-corpus`, into `labelled/`."""

from __future__ import annotations

import hashlib
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise
from pathlib import Path, PurePath
from statistics import median

from ..cluster.folder import recorded_inputs
from ..cluster.inputs import InputFile, fetch_errors, find_inputs
from ..cluster.job import Settings
from ..cluster.model_digest import identify
from ..cluster.run import RejectsError, parse_corpus
from ..errors import InputError
from ..files.lines import located_lines
from ..files.messages import warn
from ..files.sources import Source
from .variables import BUILTIN

_LABELLED = Path("labelled")
_ABOUT_THE_TEXT = re.compile(r"(readme|licen[cs]e|copying|sources)(\.\w+)?", re.IGNORECASE)
_PACKED = r"(\.(gz|bz2|xz|zstd?))?$"
_KIND_BY_NAME = {
    "tokens": re.compile(rf"(^|[./])tokens\.txt{_PACKED}", re.IGNORECASE),
    "jsonl": re.compile(rf"\.(jsonl|ndjson){_PACKED}", re.IGNORECASE),
}
_ENDS_IN_STOP = re.compile(r"[.?!…:。！？؟।]\W*$")
_SAMPLE_LINES = 500
_WIDEST_PAGE = 200

#: A file by its name without the folder, and its digest.
_Files = dict[tuple[str, str], InputFile]


def label_text(
    teacher: str,
    text: str,
    *,
    lang: str | None = None,
    gpu: int,
    workers: int | None,
    scheduler: str | None,
) -> list[Path]:
    """Parse what this teacher has not yet parsed of the text, and return all the shards."""
    # Only a built-in model takes a language.
    lang = lang if teacher in BUILTIN else None
    name = Path(teacher).parent.name or teacher.replace(":", "-")
    home = _LABELLED / f"{name}-{identify(teacher, lang).digest[:8]}"
    with fetch_errors():
        files = {
            (PurePath(file.name).name, file.digest): file
            for file in find_inputs([text], _LABELLED)
            if not _ABOUT_THE_TEXT.fullmatch(PurePath(file.name).name)
        }
        if not files:
            raise InputError("this folder has no text", text)
        runs = dict(_runs(home, files))
    for folder, inputs in runs.items():
        print(f"Labelling {len(inputs):,} of the files in {folder}", flush=True)
        settings = Settings(
            folder.name.partition("-")[0], "discbracket", None, True, "text", "id", 0
        )
        names = [file.name for file in inputs]
        try:
            parse_corpus(
                names,
                folder,
                teacher,
                settings,
                lang=lang,
                gpu_id=gpu,
                workers=workers,
                scheduler=scheduler,
            )
        except RejectsError as error:
            warn(error.cause)
    return [shard for folder in runs for shard in sorted(folder.glob("[0-9]*"))]


def _runs(home: Path, files: _Files) -> Iterator[tuple[Path, list[InputFile]]]:
    """The folder and the inputs of each run of `parse-corpus`, which together cover the files.

    An earlier run serves as long as all its files are there, so adding text repeats no work.
    """
    left = dict(files)
    earlier = {folder: recorded_inputs(folder) for folder in sorted(home.glob("*-*"))}
    runs = {}
    for folder in sorted(earlier, key=lambda folder: -len(earlier[folder])):
        keys = [(PurePath(name).name, digest) for name, digest in earlier[folder]]
        if keys and all(key in left for key in keys):
            runs[folder] = [left.pop(key) for key in keys]
    by_kind: dict[str, _Files] = {}
    for key, file in left.items():
        by_kind.setdefault(kind_of(file), {})[key] = file
    for kind, own in by_kind.items():
        digest = hashlib.sha256(ascii(list(own)).encode()).hexdigest()
        runs[home / f"{kind}-{digest[:8]}"] = list(own.values())
    # The same order each time, since that of the trees decides whether a training can be resumed.
    return iter(sorted(runs.items()))


def kind_of(file: InputFile) -> str:
    """How a file, or the files of an archive, are to be read."""
    # `parse-corpus` will report any damage.
    kinds = Counter(map(_kind_of_source, file.sources(lambda error: None)))
    if len(kinds) > 1 and kinds.keys() & _KIND_BY_NAME.keys():
        cause = f"this archive holds several kinds of text ({', '.join(kinds)}): unpack it"
        raise InputError(cause, file.name)
    return max(kinds, key=kinds.__getitem__, default="paragraphs")


def _kind_of_source(source: Source) -> str:
    for kind, pattern in _KIND_BY_NAME.items():
        if pattern.search(source.name):
            return kind
    lines = located_lines(source, None, lambda error: None, guess_latin1=True)
    sample = [line.strip()[: _WIDEST_PAGE + 1] for _, line in islice(lines, _SAMPLE_LINES)]
    return "text" if is_wrapped(sample) else "paragraphs"


def is_wrapped(lines: list[str]) -> bool:
    """Whether lines end at a margin, and not where a sentence does.

    >>> is_wrapped(["A hearing is scheduled on the", "issue today. It will be held", "here."])
    True
    >>> is_wrapped(["A hearing is scheduled.", "It will be held here.", "Come."])
    False
    """
    inner = [line for line, following in pairwise(lines) if line and following]
    if not inner or 2 * sum(bool(_ENDS_IN_STOP.search(line)) for line in inner) >= len(inner):
        return False
    widths = sorted(map(len, inner))
    margin = widths[len(widths) * 9 // 10]
    return margin <= _WIDEST_PAGE and median(widths) >= 0.8 * margin
