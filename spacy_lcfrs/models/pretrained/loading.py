"""Gets a pretrained encoder by its name, and says in one message what went wrong."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from ...engine.pretrained import hub
from ...errors import InputError


@contextmanager
def explaining_failure(name: str, revision: str | None = None) -> Iterator[None]:
    """Turn whatever the loading of the encoder `name` raises into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    # transformers, the hub's client and the tokenizers each have exceptions of their own.
    except Exception as error:
        raise InputError(_cause(name, revision, error), name) from error


def _cause(name: str, revision: str | None, error: Exception) -> str:
    folder = Path(name)
    only_pieces = any(folder.glob("*.model")) and not (folder / "tokenizer.json").is_file()
    if only_pieces or "sentencepiece" in str(error).lower():
        if find_spec("sentencepiece") is None or not _has_protobuf():
            return "this encoder's tokenizer needs `pip install sentencepiece protobuf`"
    elif not folder.is_dir() and (cause := hub.explain(error, revision)):
        return cause
    return f"this encoder cannot be loaded: {hub.detail(error)}"


def _has_protobuf() -> bool:
    return find_spec("google") is not None and find_spec("google.protobuf") is not None
