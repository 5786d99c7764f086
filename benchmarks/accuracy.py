"""Scores models on treebanks, from the words alone.

    python -m benchmarks.accuracy TREEBANK [TREEBANK ...] [--lang LANG] [--model MODEL ...]

A MODEL is builtin:fast, builtin:accurate or a pipeline. With --raw it reads each sentence as
running text, through spaCy's tokenizer. `--set span_weight=0` changes a setting of the supertagger.
"""

from __future__ import annotations

import argparse
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from spacy.training import Example

from spacy_lcfrs.training.corpus import create_reader
from spacy_lcfrs.training.scorer import score_trees

from .gaps import load

_SHOWN = ("cons_p", "cons_r", "cons_f", "disc_p", "disc_r", "disc_f", "tag_acc")


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("treebanks", type=Path, nargs="+", metavar="TREEBANK")
    parser.add_argument("--lang", default="en", help="default: en")
    parser.add_argument("--model", action="append", help="default: builtin:fast")
    parser.add_argument("--raw", action="store_true")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=NUMBER")
    args = parser.parse_args(argv)
    print(f"| Model | Treebank | {' | '.join(_SHOWN)} |\n| --- | --- |{' ---: |' * len(_SHOWN)}")
    for model in args.model or ["builtin:fast"]:
        nlp = load(model, args.lang)
        pipe: Any = nlp.get_pipe("lcfrs_parser")
        for name, _, value in (setting.partition("=") for setting in args.set):
            if not hasattr(pipe.supertagger, name):
                parser.error(f"the supertagger has no setting {name!r}")
            setattr(pipe.supertagger, name, json.loads(value))
        for path in args.treebanks:
            given = list(create_reader(path, retokenize=float(args.raw))(nlp))
            docs = nlp.pipe(example.predicted for example in given)
            scores = score_trees(Example(a, b.reference) for a, b in zip(docs, given, strict=True))
            shown = " | ".join(f"{100 * (scores[name] or 0):.1f}" for name in _SHOWN)
            print(f"| {model} | {path} | {shown} |", flush=True)


if __name__ == "__main__":
    main()
