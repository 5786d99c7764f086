"""Tells one model from another by the content of its files, without importing spaCy."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from importlib import metadata, util
from pathlib import Path
from typing import IO

from ..about import builtin_folder, builtin_languages
from ..engine.tiers import FAST, tier_of
from ..errors import InputError
from .job import Model


def digest_of(file: IO[bytes]) -> str:
    return digest_of_blocks(iter(lambda: file.read(1 << 20), b""))[0]


def digest_of_blocks(blocks: Iterable[bytes]) -> tuple[str, int]:
    """The SHA-256 of some bytes, and their number."""
    digest, size = hashlib.sha256(), 0
    for block in blocks:
        digest.update(block)
        size += len(block)
    return digest.hexdigest(), size


def builtin_language(lang: str | None, tier: str = "fast") -> str:
    """The language that `--lang` stands for, which must have a built-in model."""
    known = builtin_languages(tier)
    if (lang := lang or "en") not in known:
        kind = "built-in" if tier == "fast" else f"{tier} built-in"
        others = f", only for {', '.join(known)}" if known else ""
        cause = f"there is no {kind} model for --lang {lang}{others}"
        raise InputError(f"{cause}. Train one, and name it with --model")
    return lang


def identify(name: str | None, lang: str | None = None) -> Model:
    """A built-in model, or else the one that `spacy.load(name)` would give on this machine."""
    if name is None or tier_of(name):
        tier = tier_of(name) or "fast"
        folder = builtin_folder(lang := builtin_language(lang, tier), tier)
        name = None if name == FAST else name
    elif (package := _package_folder(name)) is not None:
        folder = package
    elif (Path(name) / "config.cfg").is_file():
        folder = Path(name).resolve()
        name = str(folder)
    else:
        raise InputError("this is no installed pipeline, and no folder with a config.cfg", name)
    digest = hashlib.sha256()
    # The folder of a fast model also holds that of the accurate one.
    for path in sorted(folder.glob("*") if tier_of(name) else folder.rglob("*")):
        parts = path.relative_to(folder).parts
        if path.is_file() and not any(part.startswith((".", "__pycache__")) for part in parts):
            with path.open("rb") as file:
                digest.update(f"{parts!a} {digest_of(file)}\n".encode())
    software = ", ".join(f"{p} {metadata.version(p)}" for p in ("spacy-lcfrs", "spacy"))
    return Model(name, digest.hexdigest(), software, lang)


def _package_folder(name: str) -> Path | None:
    if not name.isidentifier() or (spec := util.find_spec(name)) is None or not spec.origin:
        return None
    folder = Path(spec.origin).parent
    return folder if (folder / "meta.json").is_file() else None
