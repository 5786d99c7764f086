import shutil
from importlib import import_module
from pathlib import Path

import pytest
from spacy.util import load_config
from weasel.cli import run as weasel_run

ROOT = Path(__file__).resolve().parents[2]


class Project:
    """A copy of the project, whose steps run in this process to save spaCy's start-up."""

    def __init__(self, folder, monkeypatch):
        self.folder = folder
        self.ran = []
        monkeypatch.chdir(folder)
        monkeypatch.setattr(weasel_run, "run_command", self._command)

    def _command(self, command, capture):
        main = import_module(f"{command[2]}.__main__").main
        self.ran.append(command[3])
        if status := main(command[3:]):
            raise SystemExit(status)

    def run(self, step, **variables):
        """Return the steps that were not skipped, but for the check of the variables."""
        self.ran = []
        overrides = {f"vars.{name}": value for name, value in variables.items()}
        weasel_run.project_run(self.folder, step, overrides=overrides)
        return [step for step in self.ran if step != "check"]

    def fail(self, step, **variables):
        with pytest.raises(SystemExit) as stop:
            self.run(step, **variables)
        assert stop.value.code == 1

    def read(self, folder):
        """The content of every file in a folder."""
        files = sorted((self.folder / folder).rglob("*"))
        return {
            path.relative_to(self.folder / folder): path.read_bytes()
            for path in files
            if path.is_file()
        }


def _make(folder):
    """The project with a tiny network, 40 sentences to train on, and runs of four steps."""
    (folder / "assets/demo").mkdir(parents=True)
    for split, size in {"train": 40, "dev": 8, "test": 6}.items():
        lines = (ROOT / f"assets/demo/{split}.mrg").read_bytes().splitlines(keepends=True)
        (folder / f"assets/demo/{split}.mrg").write_bytes(b"".join(lines[:size]))
    shutil.copy(ROOT / "project.yml", folder)
    model = "components.lcfrs_supertagger.model"
    overrides = {
        f"{model}.width": 32,
        f"{model}.depth": 1,
        f"{model}.tok2vec.rows": 500,
        "training.max_steps": 4,
        "training.eval_frequency": 2,
    }
    (folder / "configs").mkdir()
    variants = {"cpu": {}, "english": {}, "deep": {"components.lcfrs_supertagger.v": 2}}
    for name, more in variants.items():
        config = load_config(ROOT / "configs/cpu.cfg", {**overrides, **more})
        config.to_disk(folder / f"configs/{name}.cfg")
    return folder


@pytest.fixture
def project(tmp_path, monkeypatch):
    return Project(_make(tmp_path / "my project"), monkeypatch)


@pytest.fixture(scope="session")
def _after_all(tmp_path_factory):
    folder = _make(tmp_path_factory.mktemp("workflow") / "project")
    with pytest.MonkeyPatch.context() as monkeypatch:
        Project(folder, monkeypatch).run("all")
    return folder


@pytest.fixture
def done(_after_all, tmp_path, monkeypatch):
    """The project after `all`."""
    return Project(shutil.copytree(_after_all, tmp_path / "my project"), monkeypatch)
