"""The names of the built-in models."""

from __future__ import annotations

from pathlib import Path

from ..about import TIERS, builtin_languages
from ..errors import InputError

_PREFIX = "builtin:"
FAST = f"{_PREFIX}fast"


def tier_of(name: str | Path | None) -> str | None:
    """The tier that a model's name stands for, or None if it is that of a pipeline.

    >>> tier_of(None), tier_of("builtin:accurate"), tier_of("training/mine/model-best")
    ('fast', 'accurate', None)
    """
    if not (name := str(name or FAST)).startswith(_PREFIX):
        return None
    if (tier := name.removeprefix(_PREFIX)) not in TIERS:
        known = " and ".join(_PREFIX + tier for tier in TIERS)
        raise InputError(f"there is no such built-in model, only {known}", name)
    return tier


def no_builtin(tier: str, lang: str | None) -> InputError:
    """The error for a language that lacks a tier."""
    others = f", only for {', '.join(known)}" if (known := builtin_languages(tier)) else ""
    cause = f"there is no such model for the language {lang!r}{others}"
    return InputError(f"{cause}. Train one, and name it instead", _PREFIX + tier)
