"""Builds the extensions. The metadata is in setup.cfg."""

import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Nothing here depends on the building CPU: wider vectors are chosen at run time.
FLAGS = (
    ["/std:c++17", "/O2"]
    if sys.platform == "win32"
    else ["-std=c++17", "-O3", "-g0", "-Wno-uninitialized", "-Wno-maybe-uninitialized"]
)


def extension(name: str) -> Extension:
    source = Path(*name.split(".")).with_suffix(".pyx")
    folder = source.parent
    return Extension(
        name,
        [path.as_posix() for path in (source, *sorted(folder.glob("[!_]*.cpp")))],
        depends=[path.as_posix() for path in sorted(folder.glob("*.hpp"))],
        include_dirs=[folder.as_posix()],
        language="c++",
        extra_compile_args=FLAGS,
    )


NAMES = ["grammar._phrases", "decoder._search", "models.int8._network"]
setup(ext_modules=cythonize([extension(f"spacy_lcfrs.{n}") for n in NAMES], build_dir="build"))
