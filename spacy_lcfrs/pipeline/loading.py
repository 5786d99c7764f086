"""Loads a pipeline by name, and says which of its files is at fault if that fails."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import spacy
import srsly
from spacy.language import Language

from ..about import builtin_languages
from ..doc.plugins import without_plugins
from ..engine.tiers import no_builtin, tier_of
from ..errors import InputError
from ..extras import require


def load_pipeline(name: str | Path) -> Language:
    """`spacy.load`, with an `InputError` that names the pipeline for anything that fails."""
    path = Path(name)
    if not spacy.util.is_package(str(name)) and not (path / "config.cfg").is_file():
        if not path.exists():
            raise InputError("there is no such folder or installed pipeline", str(name))
        best = "; try the model-best in it" if (path / "model-best").is_dir() else ""
        raise InputError(f"this is no spaCy pipeline, as it has no config.cfg{best}", str(name))
    try:
        return spacy.load(name)
    except InputError:
        raise
    # Each library on the way has exceptions of its own for damaged files, and none names the file.
    except Exception as error:
        if re.search(r"spacy-transformers\.|factory for 'transformer'", str(error)):
            require("spacy_transformers", f"the pipeline {name}")
        if (damaged := next(filter(_is_damaged, sorted(path.rglob("*"))), None)) is not None:
            raise InputError("the file is cut short or damaged", str(damaged)) from error
        raise InputError(f"the pipeline cannot be loaded: {error}", str(name)) from error


def load_trainable(name: str | Path, lang: str) -> Language:
    """A pipeline whose supertagger is a pipe, before a parser. `lang` chooses a built-in model."""
    if (tier := tier_of(name)) is not None:
        if lang not in builtin_languages(tier):
            raise no_builtin(tier, lang)
        nlp = spacy.blank(lang)
        nlp.add_pipe("lcfrs_parser", config={"supertagger": str(name)})
    else:
        nlp = load_pipeline(name)
    pipes: dict[str, Any] = {nlp.get_pipe_meta(own).factory: pipe for own, pipe in nlp.components}
    if "lcfrs_supertagger" not in pipes:
        if "lcfrs_parser" not in pipes:
            raise InputError("this pipeline has no lcfrs_supertagger", str(name))
        nlp = pipes.pop("lcfrs_parser").source.load().to_pipeline(nlp.lang)
    if "lcfrs_parser" not in pipes:
        nlp.add_pipe("lcfrs_parser")
    return nlp


def load_quickly(name: str | Path | None, lang: str = "en") -> Language:
    """The named pipeline, or else a blank one, for a process that needs no other.

    Plugins that are not imported yet stay so, unless the pipeline does not load without them.
    """
    with suppress(Exception), without_plugins():
        return spacy.blank(lang) if name is None else spacy.load(name)
    return spacy.blank(lang) if name is None else load_pipeline(name)


def _read_config(path: Path) -> None:
    config = spacy.util.load_config(path, interpolate=True)
    if not set(config["nlp"]["pipeline"]) <= set(config["components"]):
        raise ValueError("a component has no section")


#: The files that spaCy saves, by their names.
_READERS: dict[str, Callable[[Path], object]] = {
    **dict.fromkeys(["cfg", "meta.json", "strings.json", "vectors.cfg"], srsly.read_json),
    **dict.fromkeys(["key2row", "lookups.bin", "model", "moves", "tokenizer"], srsly.read_msgpack),
    "config.cfg": _read_config,
    "vectors": np.load,
}


def _is_damaged(path: Path) -> bool:
    try:
        if path.name in _READERS and path.is_file():
            _READERS[path.name](path)
    except Exception as error:
        return not isinstance(error, OSError)
    return False
