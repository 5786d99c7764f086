"""Fits the confidence of a built-in model on trees that it was not trained on, and measures it.

    python -m recipes.confidence en corpus/masc/dev.spacy --model builtin:accurate --store

To measure, each fifth of the sentences gets its confidence from a fit on the others. `--store`
then fits on them all, and writes the file beside the model's weights.
"""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import spacy

from spacy_lcfrs.about import builtin_folder
from spacy_lcfrs.engine.tiers import FAST, tier_of
from spacy_lcfrs.pipeline.saving import add_confidence
from spacy_lcfrs.training.confidence import auroc, calibration_error, fit, held_out, judge
from spacy_lcfrs.training.corpus import create_reader


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lang")
    parser.add_argument("trees", type=Path)
    parser.add_argument("--model", default=FAST, choices=[FAST, "builtin:accurate"])
    parser.add_argument("--store", action="store_true")
    parser.add_argument("--curve", type=Path, help="write the precision at each share kept as TSV")
    args = parser.parse_args()

    nlp = spacy.blank(args.lang)
    pipe: Any = nlp.add_pipe("lcfrs_parser", config={"supertagger": args.model})
    judged = judge(nlp, pipe.supertagger, list(create_reader(args.trees)(nlp)))
    values, is_right = held_out(judged), judged.is_right
    print(f"{len(values):,} phrases, of which {is_right.mean():.1%} are right")
    print(f"AUROC {auroc(values, is_right):.3f}")
    print(f"Calibration error {calibration_error(values, is_right):.3f}")
    for least in (0.5, 0.9):
        kept = is_right[values >= least]
        print(f"From {least}: {len(kept) / len(values):.1%} are kept, {kept.mean():.1%} right")
    if args.curve:
        ranked = is_right[np.argsort(-values, kind="stable")]
        shares = [(n, ranked[: len(ranked) * n // 100].mean()) for n in range(10, 101, 2)]
        args.curve.write_text("".join(f"{n}\t{100 * share:.2f}\n" for n, share in shares))
    if args.store:
        add_confidence(builtin_folder(args.lang, tier_of(args.model) or ""), fit(judged))


if __name__ == "__main__":
    main()
