"""Which gaps an English model finds in a list of sentences, by their kind.

    python -m benchmarks.gaps FILE [--model PIPELINE] [--misses]

Each line has a kind, a tab, and a tokenized sentence in which the words in [ ] make one phrase. A
sentence without brackets has no gap, so any that the model gives it is false.
"""

from __future__ import annotations

import argparse
from collections import Counter
from pathlib import Path

import spacy
from spacy.language import Language

from spacy_lcfrs.doc.docbin import words_to_doc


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


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", type=Path)
    parser.add_argument("--model", help="a pipeline, in place of the built-in model")
    parser.add_argument("--misses", action="store_true", help="list the sentences that are wrong")
    args = parser.parse_args()
    nlp = spacy.load(args.model) if args.model else spacy.blank("en")
    if not args.model:
        nlp.add_pipe("lcfrs_parser")
    right: Counter[str] = Counter()
    total: Counter[str] = Counter()
    for line in args.file.read_text("utf-8").splitlines():
        kind, sentence = line.split("\t")
        total[kind] += 1
        if is_right(nlp, sentence):
            right[kind] += 1
        elif args.misses:
            print(line)
    for kind, count in total.items():
        print(f"| {kind} | {right[kind]} of {count} |")


if __name__ == "__main__":
    main()
