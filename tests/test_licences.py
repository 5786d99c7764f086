"""The metadata, the README and the manual name the licences that each folder of data has."""

import re
from configparser import ConfigParser

import pytest

from spacy_lcfrs.about import DATA
from tests.train import PROJECT

FOLDERS = sorted({path.parent for path in DATA.rglob("*") if path.is_file()})
#: The licences that ask for their text to go with a copy. Creative Commons asks for a link.
TEXTS = {"Apache-2.0": "Apache-2.0", "LGPL-2.1": "LGPL-2.1-or-later"}


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: str(folder.relative_to(DATA)))
def test_each_folder_of_data_has_its_credits_and_a_declared_licence(folder):
    credits = " ".join((folder / "ATTRIBUTION.md").read_text(encoding="utf-8").split())
    own = re.search(r"are under (CC BY(?:-SA)? 4\.0) \(https://creativecommons", credits)[1]
    assert not re.search(r"-NC|-ND|(?<!L)GPL", credits)
    assert "BY-SA" in own or "BY-SA" not in credits
    others = [name for name in TEXTS if name in credits]

    setup = ConfigParser()
    setup.read(PROJECT / "setup.cfg", encoding="utf-8")
    declared = setup["metadata"]["license_expression"].split(" AND ")
    assert {own.replace(" ", "-"), *map(TEXTS.get, others)} <= set(declared)
    assert all((PROJECT / "LICENSES" / f"{name}.txt").is_file() for name in others)

    name = f"`data/{folder.relative_to(DATA).parts[0]}`"
    for page in ("README.md", "docs/licences.md"):
        lines = (PROJECT / page).read_text(encoding="utf-8").splitlines()
        (row,) = (line for line in lines if line.startswith("|") and name in line)
        assert [licence for licence in (own, *others) if licence not in row] == [], page
