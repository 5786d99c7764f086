"""This checkout beside an earlier release and spaCy's own pipelines. Run it on an idle machine.

    python -m benchmarks.rivals TREEBANK --release PYTHON --small PIPELINE --transformer PIPELINE

PYTHON is that of an environment with the earlier release. The pipelines are en_core_web_sm and
en_core_web_trf, by name or folder, and run with only their tagger and parser. The latter needs
spacy-curated-transformers. A comparison whose rival is not named is left out.

Each pipeline has a process of its own, and they take turns. All get one string for each sentence
of the treebank, and have seen the words before they are timed. Each figure is a median, with the
lowest and the highest round in brackets.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from spacy_lcfrs import read_treebank

from .timing import ratios, spread


class Task(NamedTuple):
    #: It has one in so many of the sentences, and each of them `repeats` times.
    step: int = 1
    repeats: int = 1
    in_batches: bool = True
    threads: int = 1


Run = tuple[str, Task]

BATCHES, CALLS, FEW = Task(), Task(step=4, in_batches=False), Task(step=8)
LONG = Task(repeats=4)
#: What is compared, its target, and the two runs.
COMPARISONS: list[tuple[str, str, Run, Run]] = [
    ("Fast model in batches, against the release", "2", ("fast", BATCHES), ("release", BATCHES)),
    ("Fast model in batches, against the small one", "", ("fast", BATCHES), ("small", BATCHES)),
    ("One sentence a call, against the release", "3.5", ("fast", CALLS), ("release", CALLS)),
    ("One sentence a call, against the small one", "1", ("fast", CALLS), ("small", CALLS)),
    ("Accurate model, against the transformer", "3", ("accurate", FEW), ("transformer", FEW)),
    *(
        (f"Two threads against one, {tier}", "1.8", (tier, task._replace(threads=2)), (tier, task))
        for tier, task in (("fast", LONG), ("accurate", FEW))
    ),
]


class Contestant:
    def __init__(self, python: str, model: str, lang: str, texts: Sequence[str]) -> None:
        self.model = model
        # As a script, it does not find this checkout before its own environment's release.
        self.process = subprocess.Popen(
            [python, str(Path(__file__).with_name("contestant.py")), model, lang],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env={**os.environ, "OMP_NUM_THREADS": "1", "TOKENIZERS_PARALLELISM": "false"},
        )
        print(json.dumps(texts), file=self.process.stdin, flush=True)

    def run(self, task: Task) -> dict[str, float]:
        print(json.dumps(task._asdict()), file=self.process.stdin, flush=True)
        if not (answer := self.process.stdout and self.process.stdout.readline()):
            sys.exit(f"{self.model} has failed.")
        return json.loads(answer)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("treebank", type=Path)
    add("--lang", default="en", help="of the built-in models (default: en)")
    add("--fast", default="builtin:fast", metavar="PIPELINE", help="default: builtin:fast")
    add("--accurate", default="builtin:accurate", metavar="PIPELINE", help="'' leaves it out")
    add("--release", metavar="PYTHON")
    add("--small", metavar="PIPELINE")
    add("--transformer", metavar="PIPELINE")
    add(
        "--sentences", type=int, default=1200, help="drawn evenly from the treebank (default: 1200)"
    )
    add("--rounds", type=int, default=3, help="default: 3")
    add("--cpu-time", action="store_true", help="for a busy machine; it leaves out two threads")
    args = parser.parse_args(argv)
    sentences = [[word.text for word in tree.words] for tree in read_treebank(args.treebank)]
    sentences = sentences[:: max(1, len(sentences) // args.sentences)][: args.sentences]
    texts = [" ".join(words) for words in sentences]

    chosen = [
        (name, target, ours, theirs)
        for name, target, ours, theirs in COMPARISONS
        if getattr(args, ours[0]) and getattr(args, theirs[0])
        if not (args.cpu_time and ours[1].threads > 1)
    ]
    seconds: dict[Run, list[float]] = {run: [] for _, _, *runs in chosen for run in runs}
    with ExitStack() as stack:
        contestants = {}
        for name in {name for name, _ in seconds}:
            given = getattr(args, name)
            python, model = (
                (given, "builtin:fast") if name == "release" else (sys.executable, given)
            )
            contestants[name] = Contestant(python, model, args.lang, texts)
            stack.enter_context(contestants[name].process)
        for number in range(1 + args.rounds):
            for (name, task), own in seconds.items():
                taken = contestants[name].run(task)["cpu" if args.cpu_time else "clock"]
                # The first round warms up.
                own += [taken] if number else []

    def rate(run: Run) -> str:
        words = sum(map(len, sentences[:: run[1].step])) * run[1].repeats
        return spread([words / taken for taken in seconds[run]])

    print("| Measure | Target | Times as fast | Words a second | Against |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for name, target, ours, theirs in chosen:
        factor = spread(ratios(seconds[theirs], seconds[ours]))
        print(f"| {name} | {target} | {factor} | {rate(ours)} | {rate(theirs)} |")


if __name__ == "__main__":
    main()
