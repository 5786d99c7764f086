"""Check a lean install: what it lacks, what it can do, and what it says of the rest.

Run it with that install's Python. Its argument is the Python of a full install.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import spacy

FULL = sys.argv[1]
RELEASE = Path(__file__).resolve().parents[1] / "tests" / "released" / "v36ad463"
TEXTS = {
    "en": "What did the committee decide? A hearing is scheduled on the issue today.",
    "de": "Darüber muss noch nachgedacht werden. Was hat der Ausschuss beschlossen?",
    "nl": "Wat heeft de commissie besloten? Daar moet nog over worden nagedacht.",
}


def run(line: str, text: str = "", python: str = sys.executable, status: int = 0) -> str:
    """Run a module with its arguments, and give what it prints."""
    command = [python, "-m", *line.split()]
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8")
    assert done.returncode == status, f"{line}\n{done.stdout}{done.stderr}"
    return done.stderr if status else done.stdout


def check_parsing() -> None:
    for lang, text in TEXTS.items():
        nlp = spacy.blank(lang)
        nlp.add_pipe("lcfrs_parser")
        trees = nlp(text)._.trees
        assert any(phrase.is_discontinuous for tree in trees for phrase in tree.walk()), trees
        full = run(f"spacy_lcfrs parse --lang {lang}", text, FULL)
        assert full.splitlines() == list(map(str, trees)), full


def check_a_packaged_student() -> None:
    run("spacy package training/student/model-best . --name student --version 1.0.0 --build none")
    run(f"pip --python {sys.executable} install --no-compile ./en_student-1.0.0", python=FULL)
    parsed = run("spacy_lcfrs parse --model en_student --from tokens --functions sentences.txt")
    assert parsed == Path("parsed.discbracket").read_text(encoding="utf-8"), parsed


def check_commands() -> None:
    run("spacy_lcfrs parse-corpus sentences.txt --from tokens -o new --workers 1")
    run("spacy_lcfrs convert new -o new.spacy")
    assert json.loads(run("spacy_lcfrs evaluate --json gold.jsonl new.spacy"))["cons_f"] > 0.7
    assert "[Where] have you [hidden" in run("spacy_lcfrs search VP{gap} new.spacy")
    assert ">biscuits<" in run("spacy_lcfrs draw new.spacy --to svg")


def check_what_needs_torch() -> None:
    data = "--paths.train assets/demo/train.mrg --paths.dev assets/demo/dev.mrg"
    for line in (
        "spacy_lcfrs.workflow train --corpus demo --name new --config cpu",
        "spacy_lcfrs parse --model training/modernbert/model-best sentences.txt",
    ):
        (message,) = run(line, status=1).splitlines()
        assert "pip install" in message and '"torch' in message, message
    for config in ("cpu", "pretrained"):
        message = run(f"spacy train configs/{config}.cfg {data}", status=1).splitlines()[-1]
        assert "pip install" in message and '"torch' in message, message


assert not [name for name in ("torch", "transformers", "spacy_transformers") if find_spec(name)]
with tempfile.TemporaryDirectory() as scratch:
    os.chdir(shutil.copytree(RELEASE, Path(scratch, "project")))
    check_parsing()
    check_a_packaged_student()
    check_commands()
    check_what_needs_torch()
    assert not find_spec("torch")
    os.chdir(RELEASE)
print("The lean install parses as the full one does.")
