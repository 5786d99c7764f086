import sys

import pytest

from benchmarks import rivals
from tests.train import DEMO


@pytest.mark.slow
def test_only_the_rivals_that_are_named_are_compared(capsys):
    options = ["--accurate", "", "--release", sys.executable, "--rounds", "1"]
    rivals.main([str(DEMO / "dev.mrg"), *options])
    rows = [line.strip("| ").split(" | ") for line in capsys.readouterr().out.splitlines()[2:]]
    assert [row[0] for row in rows] == [
        "Fast model in batches, against the release",
        "One sentence a call, against the release",
        "Two threads against one, fast",
    ]
    for row in rows:
        factor, ours, theirs = (float(cell.split()[0].replace(",", "")) for cell in row[2:])
        assert factor == pytest.approx(ours / theirs, abs=0.06, rel=0.02)
