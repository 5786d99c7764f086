"""Trains spaCy's own dependency parser on a CoNLL-U treebank, and scores it as we score ours.

    python benchmarks/spacy_parser.py TRAIN DEV --lang af -o FOLDER

It has the config that `spacy init config --optimize efficiency` writes. Both parsers get the words
and the sentences of the treebank.
"""

from __future__ import annotations

import argparse
import time
from pathlib import Path

import spacy
from spacy.cli.init_config import init_config
from spacy.cli.train import train
from spacy.tokens import Doc, DocBin

from spacy_lcfrs import evaluate, read_treebank, write_treebank
from spacy_lcfrs.doc.arcs import trees_of_arcs, write_arcs
from spacy_lcfrs.doc.docbin import words_to_doc
from spacy_lcfrs.tree import Tree


def with_arcs(vocab: spacy.vocab.Vocab, tree: Tree) -> Doc:
    doc = words_to_doc(vocab, [word.text for word in tree.words])
    write_arcs(doc, [(tree, range(len(doc)))])
    return doc


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("train")
    parser.add_argument("dev")
    parser.add_argument("--lang", required=True)
    parser.add_argument("--epochs", type=int, default=30)
    parser.add_argument("-o", "--output", type=Path, required=True)
    args = parser.parse_args()

    args.output.mkdir(parents=True, exist_ok=True)
    vocab = spacy.blank(args.lang).vocab
    settings: dict[str, object] = {"training.max_epochs": args.epochs}
    for split in ("train", "dev"):
        docs = (with_arcs(vocab, tree) for tree in read_treebank(getattr(args, split)))
        DocBin(docs=docs).to_disk(path := args.output / f"{split}.spacy")
        settings[f"paths.{split}"] = str(path)
    init_config(lang=args.lang, pipeline=["parser"]).to_disk(config := args.output / "config.cfg")
    start = time.process_time()
    train(config, args.output, overrides=settings)
    minutes = (time.process_time() - start) / 60

    nlp, gold = spacy.load(args.output / "model-best"), list(read_treebank(args.dev))
    docs = nlp.pipe(words_to_doc(nlp.vocab, [word.text for word in tree.words]) for tree in gold)
    found = [tree for doc in docs for tree in trees_of_arcs(doc)]
    write_treebank(found, args.output / "dev.conllu")
    scores = evaluate(gold, found)
    for key in ("uas", "las", "crossing_uas", "crossing_las"):
        print(f"{key:14}{100 * scores[key]:.2f}")
    print(f"Training took {minutes:.1f} minutes of CPU time.")


if __name__ == "__main__":
    main()
