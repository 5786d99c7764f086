"""Which gaps a model finds in a list of sentences, by their kind.

    python -m benchmarks.gaps [FILE] [--lang LANG] [--model MODEL ...] [--misses]

A MODEL is builtin:fast, builtin:accurate or a pipeline, and each gets a column. Without FILE, the
list is the language's in benchmarks/gap_lists/, whose sentences are model-labelled.

Each line has a kind, a tab, and a tokenized sentence in which the words in [ ] make one phrase. A
sentence without brackets has no gap, so any that the model gives it is false.
"""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path

import spacy
from spacy.language import Language

from spacy_lcfrs.doc.docbin import words_to_doc

LISTS = Path(__file__).with_name("gap_lists")
_FAST = "builtin:fast"


def load(model: str, lang: str) -> Language:
    """A built-in model of the language, or a pipeline."""
    if not model.startswith("builtin:"):
        return spacy.load(model)
    nlp = spacy.blank(lang)
    nlp.add_pipe("lcfrs_parser", config={} if model == _FAST else {"supertagger": model})
    return nlp


def read_list(path: Path) -> dict[str, list[str]]:
    """The sentences of each kind."""
    kinds: dict[str, list[str]] = {}
    for number, line in enumerate(path.read_text("utf-8-sig").splitlines(), 1):
        kind, _, sentence = line.partition("\t")
        if sentence.strip():
            kinds.setdefault(kind, []).append(sentence)
        elif line.strip():
            raise ValueError(f"{path}:{number}: a line needs a kind, a tab and a sentence")
    return kinds


def is_right(nlp: Language, sentence: str) -> bool:
    """Whether the tree has the marked phrase, punctuation aside, or no gap where none is marked."""
    words: list[str] = []
    marked, is_inside = set(), False
    for token in sentence.split():
        is_inside |= token.startswith("[")
        if is_inside:
            marked.add(len(words))
        is_inside &= not token.endswith("]")
        words.append(token.strip("[]"))
    doc = nlp(words_to_doc(nlp.vocab, words))
    marks = {i for i, word in enumerate(words) if not any(map(str.isalnum, word))}
    gapped = [phrase for phrase in doc._.trees[0].walk() if phrase.is_discontinuous]
    found = [{token.i for token in phrase.tokens} - marks for phrase in gapped]
    return marked - marks in found if marked else not found


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", type=Path, nargs="?")
    parser.add_argument("--lang", default="en", help="default: en")
    parser.add_argument("--model", action="append", help=f"default: {_FAST}")
    parser.add_argument("--misses", action="store_true", help="list the sentences that are wrong")
    args = parser.parse_args(argv)
    try:
        kinds = read_list(args.file or LISTS / f"{args.lang}.tsv")
    except (OSError, ValueError) as error:
        parser.error(str(error))
    models = args.model or [_FAST]
    rows: dict[str, list[str]] = {kind: [] for kind in [*kinds, "all with a gap"]}
    gapped = [sentence for own in kinds.values() for sentence in own if "[" in sentence]
    for model in models:
        nlp = load(model, args.lang)
        wrong = [(kind, s) for kind, own in kinds.items() for s in own if not is_right(nlp, s)]
        for kind, sentence in wrong if args.misses else ():
            print(f"{model}\t{kind}\t{sentence}")
        missed = {sentence for _, sentence in wrong}
        for row, own in zip(rows.values(), [*kinds.values(), gapped], strict=True):
            row.append(f"{sum(sentence not in missed for sentence in own)} of {len(own)}")
    print(f"| Kind | {' | '.join(models)} |\n| --- |{' ---: |' * len(models)}")
    for kind, row in rows.items():
        print(f"| {kind} | {' | '.join(row)} |")


if __name__ == "__main__":
    main()
