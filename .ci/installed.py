"""Check an installed wheel: its files, the pipe through its entry point, and the command."""

import subprocess
import sys
import sysconfig
from importlib.resources import files
from pathlib import Path

import spacy

TEXT = "What did the committee decide?"

assert "spacy_lcfrs" not in sys.modules
nlp = spacy.blank("en")
nlp.add_pipe("lcfrs_parser")
(tree,) = nlp(TEXT)._.trees
assert not tree.is_fallback and any(phrase.is_discontinuous for phrase in tree.walk()), tree

package = Path(str(files("spacy_lcfrs")))
assert package.is_relative_to(sysconfig.get_path("platlib")), f"{package} is not the wheel's"
for pattern in ("py.typed", "decoder/*.pyi", "data/en/ATTRIBUTION*"):
    assert any(package.glob(pattern)), f"the wheel has no {pattern}"

command = [str(Path(sysconfig.get_path("scripts"), "spacy-lcfrs")), "parse"]
parsed = subprocess.run(command, input=TEXT, stdout=subprocess.PIPE, text=True, check=True)
assert parsed.stdout == f"{tree}\n", parsed.stdout
print(tree)
