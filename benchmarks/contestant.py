"""One pipeline of `rivals.py`, in a process of its own, which may be another Python's.

It uses only what every release has. It reads its texts from the first line of standard input, and
then answers each line, a task, with the seconds that the task took.
"""

from __future__ import annotations

import gc
import json
import sys
import time
from collections import deque
from typing import Any

import spacy
from spacy.language import Language

_KEPT = {"tok2vec", "transformer", "tagger", "parser"}


def load(model: str, lang: str) -> Language:
    """A built-in model, one of our pipelines, or the tagger and the parser of one of spaCy's."""
    if model.startswith("builtin:"):
        nlp = spacy.blank(lang)
        nlp.add_pipe(
            "lcfrs_parser", config={} if model == "builtin:fast" else {"supertagger": model}
        )
        return nlp
    nlp = spacy.load(model)
    if "lcfrs_parser" not in nlp.pipe_names:
        nlp.select_pipes(enable=[name for name in nlp.pipe_names if name in _KEPT])
    return nlp


def set_threads(nlp: Language, threads: int) -> None:
    if torch := sys.modules.get("torch"):
        torch.set_num_threads(threads)
    if "lcfrs_parser" in nlp.pipe_names:
        parser: Any = nlp.get_pipe("lcfrs_parser")
        parser.threads = threads


def main(model: str, lang: str) -> None:
    # Whatever a library prints must not be taken for an answer.
    answers, sys.stdout = sys.stdout, sys.stderr
    texts = json.loads(sys.stdin.readline())
    nlp = load(model, lang)
    for line in sys.stdin:
        task = json.loads(line)
        own = texts[:: task["step"]] * task["repeats"]
        set_threads(nlp, task["threads"])
        gc.collect()
        clock, cpu = time.perf_counter(), time.process_time()
        deque(nlp.pipe(own) if task["in_batches"] else map(nlp, own), maxlen=0)
        seconds = {"clock": time.perf_counter() - clock, "cpu": time.process_time() - cpu}
        print(json.dumps(seconds), file=answers, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
