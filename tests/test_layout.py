"""Imports point up the list of layers, and a folder can be taken in at a glance."""

import ast
import sys
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import pytest

import spacy_lcfrs
from spacy_lcfrs.moved import MOVED

PACKAGE = Path(spacy_lcfrs.__file__).parent
LAYERS = [
    *("about", "compiled", "moved", "errors", "extras", "arrays", "threads", "tree", "files"),
    *("treebank", "discodop", "grammar", "decoder", "confidence"),
    *("evaluation", "matcher", "render", "engine", "text", "doc"),
    *("models", "training", "pipeline", "cluster", "cli", "workflow", "__init__", "__main__"),
]
SPACY = {"spacy", "thinc"}
TORCH = {"spacy_transformers", "torch", "transformers"}


@cache
def imports():
    return list(find_imports())


def find_imports():
    """The file, its layer, and the full name of what it imports, inside functions too."""
    for path in sorted(PACKAGE.rglob("*.py")):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        package = ".".join(("spacy_lcfrs", *parts[:-1]))
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (("/".join(parts), parts[0], alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from (("/".join(parts), parts[0], f"{module}.{a.name}") for a in node.names)


def test_imports_point_up():
    down = [
        (file, name)
        for file, layer, name in imports()
        if name.split(".")[0] == "spacy_lcfrs"
        and [*name.split("."), "__init__"][1] not in LAYERS[: LAYERS.index(layer) + 1]
    ]
    assert not down


@pytest.mark.parametrize(("first", "heavy"), [("text", SPACY), ("models", TORCH)])
def test_the_layers_above_import_no_heavy_library(first, heavy):
    light = LAYERS[: LAYERS.index(first)]
    assert not [
        (file, name)
        for file, layer, name in imports()
        if layer in light and name.split(".")[0] in heavy
    ]


def test_no_modules_import_each_other_in_a_circle():
    def module_of(file):
        return f"spacy_lcfrs/{file}".removesuffix("/__init__").replace("/", ".")

    needs = {
        module_of(p.relative_to(PACKAGE).as_posix()[:-3]): set() for p in PACKAGE.rglob("*.py")
    }
    for file, _, name in imports():
        # What is taken from a package is one of its modules, an extension, or a name in it.
        if name not in needs and not list(PACKAGE.parent.glob(name.replace(".", "/") + ".pyi")):
            name = name.rpartition(".")[0]
        needs[module_of(file)] |= {name} & needs.keys() - {module_of(file)}
    assert "spacy_lcfrs.pipeline.supertagger" in needs["spacy_lcfrs.pipeline.parser"]
    TopologicalSorter(needs).prepare()


def test_the_package_uses_no_old_name():
    old = tuple(f"spacy_lcfrs.{name}." for name in MOVED)
    assert not [(file, name) for file, _, name in imports() if f"{name}.".startswith(old)]


def test_an_old_name_gives_the_very_module():
    for old, new in MOVED.items():
        module = import_module(f"spacy_lcfrs.{old}")
        assert module is sys.modules[f"spacy_lcfrs.{new}"]
        assert module.__spec__.name == f"spacy_lcfrs.{new}"


def test_folders_are_small():
    sources = {".py", ".pyx", ".cpp", ".hpp"}
    sizes = {
        folder: sum(path.suffix in sources and path.stem != "__init__" for path in folder.iterdir())
        for folder in (path.parent for path in PACKAGE.rglob("__init__.py"))
    }
    assert {folder: size for folder, size in sizes.items() if size > 16} == {}
