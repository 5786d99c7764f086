"""Checks that torch is installed, and new enough for the GPU in use, without importing it."""

from __future__ import annotations

from importlib import import_module, metadata

from packaging.version import Version
from thinc.api import get_current_ops

from ..errors import InputError
from ..extras import require

NOT_IN_ENGINE = "running this model, or running it with these settings,"


def require_torch(job: str) -> None:
    require("torch", job)
    device = get_current_ops().name
    if device == "mps":
        # Earlier versions have no `index_copy_` there.
        _require_version("2.8", "Apple's MPS")
    elif device == "cupy" and Version(import_module("cupy").__version__).major >= 14:
        # Earlier versions cannot take the arrays that thinc then hands over.
        _require_version("2.9", "CuPy 14")


def _require_version(oldest: str, user: str) -> None:
    if Version(found := metadata.version("torch")).release < Version(oldest).release:
        cause = f"{user} needs torch {oldest} or later, and this is {found}"
        raise InputError(f'{cause}: pip install "torch>={oldest}"')
