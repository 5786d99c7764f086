"""Gives the best model of a run its confidence, which is fitted on dev."""

from __future__ import annotations

from pathlib import Path

import spacy
from spacy.language import Language

from ..pipeline import saving
from ..pipeline.parser import Parser
from ..pipeline.supertagger import first_supertagger
from ..training.confidence import fit, judge
from .evaluate import read_examples
from .results import best_model

#: More sentences than this add little but time.
_SENTENCES = 5000


def calibrate(corpus: str, name: str) -> None:
    """Write the file beside the supertagger's weights. A pipeline without a parser gets none."""
    nlp: Language = spacy.load(best_model(name))
    if not (parsers := [pipe for _, pipe in nlp.pipeline if isinstance(pipe, Parser)]):
        return
    parsers[0].segment = False
    pipe, supertagger = first_supertagger(nlp, str(best_model(name)))
    examples = read_examples(nlp, corpus, "dev")
    judged = judge(nlp, supertagger, examples[:: -(-len(examples) // _SENTENCES)])
    if len(judged.is_right):
        saving.add_confidence(Path(best_model(name), pipe), fit(judged))
        print(f"Fitted the confidence on {len(judged.is_right):,} phrases of dev.", flush=True)
