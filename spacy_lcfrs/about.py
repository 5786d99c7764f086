"""What this installation is and holds, told without importing spaCy.

`setup.py` runs this file on its own, so it imports nothing of the package.
"""

from __future__ import annotations

import re
from pathlib import Path

NAME = "spacy-lcfrs"
DATA = Path(__file__).parent / "data"
TIERS = ("fast", "accurate")
PROJECT_FILES = ("project.yml", "configs/*.cfg", "assets/demo/*.*")
_RECIPES = re.compile(rb"^ *# BEGIN RECIPES.*?# END RECIPES\r?\n", re.DOTALL | re.MULTILINE)


def version() -> str:
    # Importing this takes longer than some commands run.
    from importlib import metadata

    return metadata.version(NAME)


def builtin_folder(lang: str | None, tier: str = "fast") -> Path:
    """Where a built-in model of a language is, or would be."""
    return DATA / str(lang) if tier == "fast" else DATA / str(lang) / tier


def builtin_languages(tier: str = "fast") -> list[str]:
    langs = sorted(path.name for path in DATA.glob("*"))
    return [lang for lang in langs if (builtin_folder(lang, tier) / "config.json").is_file()]


def project_files() -> dict[str, bytes]:
    """The files of a new project, by their paths in it, without the steps of `recipes/`."""
    # A wheel has a copy of them. A checkout that is installed in place has only the originals.
    package = Path(__file__).parent
    root = package / "project" if (package / "project").is_dir() else package.parent
    paths = sorted(path for pattern in PROJECT_FILES for path in root.glob(pattern))
    return {
        path.relative_to(root).as_posix(): _RECIPES.sub(b"", path.read_bytes()) for path in paths
    }


def install_line(extra: str) -> str:
    """A command that installs what an extra needs, from any folder.

    It names the packages themselves, since ours is on no index.
    """
    from importlib import metadata

    from packaging.requirements import Requirement

    needed = [
        f'"{requirement.name}{requirement.specifier}"'
        for requirement in map(Requirement, metadata.requires(NAME) or ())
        if (marker := requirement.marker)
        and marker.evaluate({"extra": extra})
        and not marker.evaluate({"extra": ""})
    ]
    return " ".join(["pip install", *needed])
