"""`.ci/wheel` runs `init` from an installed wheel, and trains there."""

from importlib import metadata

import pytest
from weasel.util import load_project_config

from spacy_lcfrs.cli import main
from tests.train import PROJECT


def content(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_a_new_project_has_the_checkouts_files(tmp_path, capsys):
    folder = tmp_path / "new" / "my project"
    assert main(["init", str(folder)]) == 0
    assert f"spacy project run all '{folder}'" in capsys.readouterr().err
    assert sorted(path.name for path in folder.iterdir()) == ["assets", "configs", "project.yml"]
    for part in ("configs", "assets/demo"):
        assert content(folder / part) == content(PROJECT / part)


def test_a_new_project_has_the_users_steps_and_no_recipe(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    new, checkout = load_project_config(tmp_path), load_project_config(PROJECT)
    steps = "download check convert extract train resume evaluate distill tables package"
    assert [command["name"] for command in new["commands"]] == steps.split()
    assert new["commands"] == checkout["commands"][: len(new["commands"])]
    assert list(new["workflows"]) == ["all"] and "masc" not in new["vars"]
    assert {"english", "dutch", "german"} < set(checkout["workflows"])


def test_again_it_adds_only_what_is_missing(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert main(["init", str(tmp_path)]) == 0
    before, stamp = content(tmp_path), (tmp_path / "project.yml").stat().st_mtime_ns
    (tmp_path / "configs" / "cpu.cfg").unlink()
    assert main(["init", str(tmp_path)]) == 0
    assert content(tmp_path) == before and before["notes.txt"] == b"mine"
    assert (tmp_path / "project.yml").stat().st_mtime_ns == stamp


@pytest.mark.parametrize("name", ["project.yml", "configs/cpu.cfg", "configs", "assets/demo"])
def test_a_file_in_the_way_is_named_and_nothing_is_written(tmp_path, capsys, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    assert main(["init", str(tmp_path)]) == 1
    assert f"{tmp_path / name}: " in capsys.readouterr().err
    assert content(tmp_path) == {name: b"mine"}


def test_nothing_is_written_through_a_broken_link(tmp_path):
    (tmp_path / "project.yml").symlink_to(tmp_path / "elsewhere")
    assert main(["init", str(tmp_path)]) == 1
    assert content(tmp_path) == {}


def test_version(capsys):
    with pytest.raises(SystemExit) as stop:
        main(["--version"])
    assert stop.value.code == 0
    assert capsys.readouterr().out == f"spacy-lcfrs {metadata.version('spacy-lcfrs')}\n"
