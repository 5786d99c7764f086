"""Builds the extensions, packs what `spacy-lcfrs init` writes, and chooses the requirements.

The rest is in setup.cfg.
"""

import os
import runpy
import shutil
import sys
from configparser import ConfigParser
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py

# Nothing here depends on the building CPU: wider vectors are chosen at run time.
FLAGS = (
    ["/std:c++17", "/O2", "/utf-8"]
    if sys.platform == "win32"
    else ["-std=c++17", "-O3", "-g0", "-ffp-contract=off"]
)
# A level of optimization in CXXFLAGS holds. The checks build more quickly with a low one.
if any(flag.startswith("-O") for flag in os.environ.get("CXXFLAGS", "").split()):
    FLAGS = [flag for flag in FLAGS if flag != "-O3"]


def extension(source: Path) -> Extension:
    folder = source.parent
    return Extension(
        ".".join(source.with_suffix("").parts),
        [path.as_posix() for path in (source, *sorted(folder.glob("[!_]*.cpp")))],
        depends=[path.as_posix() for path in sorted(folder.rglob("*.hpp"))],
        include_dirs=[folder.as_posix()],
        language="c++",
        extra_compile_args=FLAGS,
    )


def requirements() -> list[str]:
    """An extra can only add packages, so a variable asks for the install without torch."""
    lean = os.environ.get("SPACY_LCFRS_LEAN", "").strip()
    if lean not in ("", "0", "1"):
        sys.exit(f"SPACY_LCFRS_LEAN must be 1 or 0, not {lean!r}.")
    config = ConfigParser()
    config.read("setup.cfg", encoding="utf-8")
    full = "" if lean == "1" else config["options.extras_require"]["full"]
    return (config["options"]["install_requires"] + full).strip().splitlines()


class BuildWithProject(build_py):
    """Copies `project.yml`, the configs and the demo treebank into the built package."""

    def run(self) -> None:
        super().run()
        if self.editable_mode:
            return
        folder = Path(self.build_lib, "spacy_lcfrs", "project")
        # An earlier build may have left a config that is gone now.
        shutil.rmtree(folder, ignore_errors=True)
        for name, content in runpy.run_path("spacy_lcfrs/about.py")["project_files"]().items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)


SOURCES = sorted(Path("spacy_lcfrs").rglob("*.pyx"))
setup(
    install_requires=requirements(),
    ext_modules=cythonize(list(map(extension, SOURCES)), build_dir="build"),
    cmdclass={"build_py": BuildWithProject},
    options={"build_ext": {"parallel": os.cpu_count()}},
)
