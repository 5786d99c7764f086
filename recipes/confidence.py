"""Fits the confidence of a built-in model, and writes it beside the weights.

    python -m recipes.confidence en corpus/masc/dev.spacy --model builtin:accurate

The model must not have learned from these trees. `benchmarks/confidence.py` measures such a fit.
"""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

import spacy

from spacy_lcfrs.about import builtin_folder
from spacy_lcfrs.engine.tiers import FAST, tier_of
from spacy_lcfrs.pipeline.saving import add_confidence
from spacy_lcfrs.training.confidence import fit, judge
from spacy_lcfrs.training.corpus import create_reader


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lang")
    parser.add_argument("trees", type=Path)
    parser.add_argument("--model", default=FAST, choices=[FAST, "builtin:accurate"])
    args = parser.parse_args()

    nlp = spacy.blank(args.lang)
    pipe: Any = nlp.add_pipe("lcfrs_parser", config={"supertagger": args.model})
    judged = judge(nlp, pipe.supertagger, list(create_reader(args.trees)(nlp)))
    add_confidence(builtin_folder(args.lang, tier_of(args.model) or ""), fit(judged))


if __name__ == "__main__":
    main()
