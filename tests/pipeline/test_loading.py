"""What a new process imports. `benchmarks/startup.py` measures the time."""

import json
import subprocess
import sys

import spacy

PROGRAM = """
import sys
import spacy

def packages():
    return {name.partition(".")[0] for name in sys.modules} - set(sys.stdlib_module_names)

before = packages()
from importlib.metadata import distribution
for entry in distribution("spacy-lcfrs").entry_points.select(group="spacy_factories"):
    entry.load()
added = {name for name in packages() - before if not name.startswith("_")}
assert added <= {"spacy_lcfrs", "safetensors", "wcwidth"}, added

from spacy_lcfrs.pipeline.loading import load_quickly
nlp = load_quickly(None)
nlp.add_pipe("lcfrs_parser")
assert nlp("It rains.")._.trees and load_quickly(sys.argv[1])("It rains.")._.trees
# Mending tokens makes a pipeline of its own.
assert len(nlp("She can't\\u2014or won't.")) == 8
assert "transformers" not in packages()

assert load_quickly(sys.argv[2]).pipe_names == ["plugged"]
"""
PLUGIN = """
from spacy.language import Language

@Language.component("plugged")
def plugged(doc):
    return doc
"""


def test_a_plugin_is_imported_only_for_a_pipeline_that_needs_it(trained, tmp_path):
    (tmp_path / "plugin.py").write_text(PLUGIN)
    info = tmp_path / "plugin-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: plugin\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[spacy_factories]\nplugged = plugin:plugged\n")
    nlp = spacy.blank("xx")
    nlp.to_disk(tmp_path / "other")
    config = nlp.config
    config["nlp"]["pipeline"], config["components"] = (
        ["plugged"],
        {"plugged": {"factory": "plugged"}},
    )
    config.to_disk(tmp_path / "other" / "config.cfg")
    (tmp_path / "program.py").write_text(PROGRAM)
    subprocess.run(
        [sys.executable, tmp_path / "program.py", trained, tmp_path / "other"], check=True
    )


WITHOUT_TORCH = """
import json, sys
from spacy_lcfrs.cli import main

folder, trained, text = sys.argv[1:]
sys.argv[1:] = ["parse", text, "-o", f"{folder}/trees"]
assert main() == 0 and "torch" not in sys.modules

sys.modules["torch"] = None
from spacy_lcfrs.pipeline.loading import load_quickly
nlp = load_quickly(None)
nlp.add_pipe("lcfrs_parser")
nlp.to_disk(f"{folder}/saved")
load_quickly(trained).to_disk(f"{folder}/again")
pipelines = [nlp, *(load_quickly(f"{folder}/{name}") for name in ("saved", "again"))]
print(json.dumps([str(own(open(text).read())._.trees[0]) for own in pipelines]))
"""


def test_the_command_imports_no_torch_and_saved_models_need_none(trained, tmp_path):
    (text := tmp_path / "text").write_text("What did the committee decide?")
    command = [sys.executable, "-c", WITHOUT_TORCH, tmp_path, trained, text]
    trees = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    builtin = spacy.blank("en")
    builtin.add_pipe("lcfrs_parser")
    expected = [str(nlp(text.read_text())._.trees[0]) for nlp in (builtin, spacy.load(trained))]
    assert [(tmp_path / "trees").read_text().strip(), *trees] == [expected[0]] * 3 + expected[1:]
