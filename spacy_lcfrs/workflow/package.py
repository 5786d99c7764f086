"""The step that makes an installable pipeline."""

from __future__ import annotations

import re
import shutil
from importlib.util import find_spec
from pathlib import Path

from spacy.cli.package import package as spacy_package

from ..errors import InputError
from .results import best_model


def package(name: str) -> None:
    """Build the wheel of the pipeline `LANG_lcfrs_NAME` under `packages/NAME/`."""
    if find_spec("build") is None:
        raise InputError("building a wheel needs the package build: pip install build")
    folder = Path("packages", name)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    module = re.sub(r"[^a-z0-9]+", "_", f"lcfrs_{name}".lower()).rstrip("_")
    spacy_package(
        best_model(name), folder, name=module, create_sdist=False, create_wheel=True, silent=False
    )
