"""Checks of a workflow's variables that are quick enough to come before its first step."""

from __future__ import annotations

from importlib.util import find_spec
from pathlib import Path

from ..about import TIERS, builtin_folder, builtin_languages
from ..errors import InputError
from .results import best_model

BUILTIN = tuple(f"builtin:{tier}" for tier in TIERS)


def check(workflow: str, start_from: str = "", **unused: object) -> None:
    """Refuse a start that does not exist, and any variable for which the workflow has no use."""
    refuse_unused(f"`{workflow}` does not use", **unused)
    if start_from:
        find_model("start_from", start_from)


def refuse_unused(reason: str, **variables: object) -> None:
    if given := [f"--vars.{name}" for name, value in variables.items() if value]:
        them = "them" if given[1:] else "it"
        raise InputError(f"{reason} {' or '.join(given)}: leave {them} out")


def find_model(variable: str, name: str) -> str:
    """A name under which to load a built-in model, a run, a folder or an installed pipeline."""
    if name in BUILTIN:
        return name
    for folder in (best_model(name), Path(name), Path(name, "model-best")) if name else ():
        if (folder / "meta.json").is_file():
            return folder.as_posix()
    if name and (model_folder(name, "") / "meta.json").is_file():
        return name
    runs = sorted(path.parent.name for path in Path().glob(best_model("*").as_posix()))
    cause = (
        f"--vars.{variable} must name a trained run, a pipeline, {' or '.join(BUILTIN)}, "
        f"and is {name!r}. Of runs there are: {', '.join(runs) or 'none'}"
    )
    if name in builtin_languages():
        cause += f". For the built-in model, give --vars.{variable} builtin:fast --vars.lang {name}"
    raise InputError(cause)


def model_folder(model: str, lang: str) -> Path:
    """Where the files are of a model that `find_model` has named."""
    if model in BUILTIN:
        return builtin_folder(lang, TIERS[BUILTIN.index(model)])
    spec = find_spec(model) if model.isidentifier() else None
    return Path(spec.origin).parent if spec and spec.origin else Path(model)
