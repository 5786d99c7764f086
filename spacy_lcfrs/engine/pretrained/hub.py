"""Gets an encoder's files from the Hugging Face hub, and says why if that fails."""

from __future__ import annotations

import errno
import hashlib
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError

TOKENIZER, WEIGHTS = "tokenizer.json", "model.safetensors"


class Source(NamedTuple):
    """The very files of an encoder."""

    name: str
    #: A commit, since a branch or a tag can move.
    revision: str
    #: The SHA-256 of each file, by its name.
    digests: dict[str, str]
    #: Of the files together, in bytes.
    size: int


def look_up(name: str, revision: str | None) -> Source:
    """Download what `revision`, by default the newest, stands for today."""
    tokenizer = _download(name, revision, TOKENIZER)
    commit = tokenizer.parent.name
    paths = {TOKENIZER: tokenizer, WEIGHTS: _download(name, commit, WEIGHTS)}
    digests = {file: _sha256(path) for file, path in paths.items()}
    return Source(name, commit, digests, sum(path.stat().st_size for path in paths.values()))


def fetch(source: Source) -> dict[str, Path]:
    """The checked files in the hub's cache. Those that are there need no network."""
    from huggingface_hub import constants, try_to_load_from_cache

    name, revision = source.name, source.revision
    advice = (
        f"It is a download of {source.size / 1e6:,.0f} MB. Run this once with a network, or run it "
        f"on a machine that has one and copy its Hugging Face folder to {constants.HF_HOME} "
        "(HF_HOME names another place)"
    )
    paths = {}
    for file in (TOKENIZER, WEIGHTS):
        cached = try_to_load_from_cache(name, file, revision=revision)
        # By now the small file has shown that the hub answers.
        if file == WEIGHTS and not isinstance(cached, str):
            print(
                f"Downloading the encoder {name} ({source.size / 1e6:,.0f} MB) from the Hugging "
                f"Face hub to {constants.HF_HUB_CACHE}. This happens once.",
                file=sys.stderr,
            )
        path = Path(cached) if isinstance(cached, str) else _download(name, revision, file, advice)
        if _sha256(path) != source.digests[file]:
            raise InputError(
                f"the encoder's {file} does not have the digest of the one that the model learned "
                f"from. Delete {path.resolve()} to download it again",
                name,
            )
        paths[file] = path
    return paths


def _download(name: str, revision: str | None, file: str, advice: str | None = None) -> Path:
    from huggingface_hub import hf_hub_download

    try:
        return Path(hf_hub_download(name, file, revision=revision))
    # The hub's client passes on the exceptions of whichever library it speaks HTTP with.
    except Exception as error:
        cause = explain(error, revision, advice) or f"the download failed: {detail(error)}"
        raise InputError(cause, name) from error


def _sha256(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while chunk := file.read(1 << 20):
            digest.update(chunk)
    return digest.hexdigest()


def detail(error: BaseException) -> str:
    """A library's message, as one short line."""
    return " ".join(str(error).split())[:300]


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or error.__context__


def explain(error: BaseException, revision: str | None, advice: str | None = None) -> str | None:
    """What went wrong with the hub, if `error` comes from there, however it has been wrapped.

    `advice` says what to do without a network.
    """
    from huggingface_hub import constants, errors

    chain = list(_chain(error))

    def find(*kinds: type[BaseException]) -> BaseException | None:
        return next((own for own in reversed(chain) if isinstance(own, kinds)), None)

    numbers = {getattr(own, "errno", None) for own in chain}
    place = f"the Hugging Face folder {constants.HF_HUB_CACHE}"
    # The client's downloader in Rust has only the system's words for it.
    if numbers & {errno.ENOSPC, errno.EDQUOT} or "No space left on device" in str(chain[-1]):
        return f"the disk with {place} is full. Make room, or set HF_HOME to another folder"
    if numbers & {errno.EACCES, errno.EROFS}:
        return f"{place} cannot be written ({detail(chain[-1])}). Set HF_HOME to another folder"
    if find(errors.GatedRepoError):
        return (
            "this encoder is gated. Accept its terms on its page of the Hugging Face hub, and set "
            "HF_TOKEN to a token of that account"
        )
    if find(errors.RevisionNotFoundError):
        return f"this encoder has no revision {revision!r} on the Hugging Face hub"
    if find(errors.RepositoryNotFoundError, errors.HFValidationError):
        return (
            "this encoder is no folder, and the Hugging Face hub has no such model. Check its "
            "name or, if the model is private, set HF_TOKEN"
        )
    advice = advice or "Run this once with a network, or name a folder that holds the encoder"
    absent = "this encoder is not on this machine, and could not be downloaded"
    answer = getattr(find(errors.HfHubHTTPError), "response", None)
    if answer is not None and not isinstance(
        find(errors.HfHubHTTPError), errors.EntryNotFoundError
    ):
        return f"{absent}: the Hugging Face hub answered with status {answer.status_code}. {advice}"
    is_unreached = find(errors.LocalEntryNotFoundError, ConnectionError, TimeoutError)
    if is_unreached and constants.HF_HUB_OFFLINE:
        return f"{absent}: HF_HUB_OFFLINE is set. {advice}"
    if is_unreached:
        return f"{absent}: the Hugging Face hub cannot be reached. {advice}"
    return None
