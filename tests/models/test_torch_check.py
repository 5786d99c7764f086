import sys
from types import SimpleNamespace

import pytest
import spacy

from spacy_lcfrs.errors import InputError
from spacy_lcfrs.models import torch_check
from spacy_lcfrs.training.corpus import create_reader
from tests.train import DEMO


def start_training():
    nlp = spacy.blank("en")
    sizes = {"width": 16, "depth": 1, "head_width": 16}
    pipe = nlp.add_pipe("lcfrs_supertagger", config={"model": sizes})
    nlp.initialize(lambda: create_reader(DEMO / "dev.mrg")(nlp))
    return pipe


def pretend(monkeypatch, device, cupy, torch):
    monkeypatch.setattr(torch_check, "get_current_ops", lambda: SimpleNamespace(name=device))
    monkeypatch.setattr(torch_check, "metadata", SimpleNamespace(version=lambda name: torch))
    monkeypatch.setattr(torch_check, "import_module", lambda _: SimpleNamespace(__version__=cupy))


@pytest.mark.parametrize(
    ("device", "cupy", "torch", "needed"),
    [("cupy", "14.0.0rc1", "2.8.0+cu128", "2.9"), ("mps", None, "2.7.1", "2.8")],
)
def test_a_torch_too_old_for_the_gpu_is_refused(device, cupy, torch, needed, monkeypatch):
    pretend(monkeypatch, device, cupy, torch)
    with pytest.raises(InputError, match=f'pip install "torch>={needed}"$'):
        start_training()


@pytest.mark.parametrize(
    "versions",
    [("cupy", "13.6.0", "2.6.0"), ("cupy", "14.1.0", "2.10.0"), ("mps", None, "2.8.0a0")],
)
def test_other_versions_are_let_through(versions, monkeypatch):
    pretend(monkeypatch, *versions)
    assert start_training().model.shims[0].is_built


def test_without_torch_training_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(InputError, match="^training needs torch, which is not .*: pip install"):
        start_training()
