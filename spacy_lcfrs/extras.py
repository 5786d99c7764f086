"""Says what to install where a job needs packages that the installation has left out."""

from __future__ import annotations

from importlib.util import find_spec

from .about import install_line
from .errors import InputError


def require(module: str, job: str, extra: str = "full") -> None:
    """Raise an `InputError` if the module, which the extra brings, is not installed."""
    try:
        is_installed = find_spec(module) is not None
    except ModuleNotFoundError:
        is_installed = False
    if not is_installed:
        raise InputError(f"{job} needs {module}, which is not installed: {install_line(extra)}")
