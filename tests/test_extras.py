"""No entry point needs torch, and a job that lacks a package says what to install."""

import subprocess
import sys

import pytest

from spacy_lcfrs import extras
from spacy_lcfrs.cli import main
from spacy_lcfrs.workflow.running import run_step

LOAD_ALL = """
import sys
from importlib.metadata import distribution

sys.modules.update(torch=None, transformers=None, spacy_transformers=None)
print(*sorted(entry.name for entry in distribution("spacy-lcfrs").entry_points if entry.load()))
"""


@pytest.mark.slow
def test_every_entry_point_loads_without_torch():
    names = subprocess.check_output([sys.executable, "-c", LOAD_ALL], text=True).split()
    assert {"lcfrs_parser", "spacy-lcfrs.TransformerLayers.v1"} < set(names)


@pytest.fixture
def without(monkeypatch):
    monkeypatch.setattr(extras, "install_line", lambda extra: f"pip install <{extra}>")
    return lambda module: monkeypatch.setitem(sys.modules, module, None)


def test_a_step_that_imports_torch_ends_with_one_line(without, capsys):
    without("torch")
    assert run_step(lambda name: __import__("torch"), ["train"]) == 1
    assert capsys.readouterr().err == (
        "train: error: this step needs torch, which is not installed: pip install <full>\n"
    )


def test_a_url_needs_the_extra_dask(without, tmp_path, capsys):
    without("aiohttp")
    assert main(["parse-corpus", "http://localhost/a.txt", "-o", str(tmp_path / "out")]) == 1
    assert capsys.readouterr().err.endswith("aiohttp, which is not installed: pip install <dask>\n")
