"""How long `spacy-lcfrs parse` takes for one sentence, against a bare `import spacy`.

Each program is a new process. They take turns, and the quickest run of each counts.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import time

ENTRY_POINTS = (
    "import spacy; from importlib.metadata import distribution as d; "
    "[e.load() for e in d('spacy-lcfrs').entry_points.select(group='spacy_factories')]"
)
BLANK = "import spacy; spacy.blank('en')"
# spaCy finds its plugins through the entry points of the installed packages.
HIDE_US = (
    "from importlib.metadata import Distribution as D; own = D.entry_points.fget; "
    "D.entry_points = property(lambda d: [e for e in own(d) if 'spacy_lcfrs' not in e.value]); "
)
PROGRAMS = {
    "import spacy": ["-c", "import spacy"],
    "... and our entry points": ["-c", ENTRY_POINTS],
    "spacy.blank without us": ["-c", HIDE_US + BLANK],
    "spacy.blank": ["-c", BLANK],
    "spacy-lcfrs parse": ["-m", "spacy_lcfrs", "parse"],
}


def run(arguments: list[str], text: str = "What did the committee decide?") -> tuple[float, float]:
    """Seconds on the clock, and of the processor."""
    # The first round leaves bytecode, as an ordinary installation has.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    start, used = time.perf_counter(), sum(os.times()[2:4])
    subprocess.run(
        [sys.executable, *arguments],
        input=text.encode(),
        stdout=subprocess.DEVNULL,
        env=environment,
        check=True,
    )
    return time.perf_counter() - start, sum(os.times()[2:4]) - used


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=4)
    rounds = [list(map(run, PROGRAMS.values())) for _ in range(parser.parse_args().rounds)]
    best = [list(map(min, zip(*runs, strict=True))) for runs in zip(*rounds, strict=True)]
    print(f"{'':26}{'seconds':>8}{'ratio':>7}{'CPU':>8}{'ratio':>7}")
    for name, (clock, cpu) in zip(PROGRAMS, best, strict=True):
        print(f"{name:26}{clock:8.2f}{clock / best[0][0]:7.2f}{cpu:8.2f}{cpu / best[0][1]:7.2f}")


if __name__ == "__main__":
    main()
