"""Scores a German model with SQUOIA's labels on a treebank with TIGER's flat phrases, such as PCC.

    python -m benchmarks.pcc TREEBANK [TREEBANK ...] [--model MODEL ...]

A MODEL is builtin:fast, builtin:accurate or a pipeline, and sees only the words. Both sides lose
each phrase with one child besides punctuation, and each NP directly inside a PP. MPN is read as PN.
"""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from spacy_lcfrs import Tree, evaluate, read_treebank
from spacy_lcfrs.doc.docbin import words_to_doc
from spacy_lcfrs.tree import Word
from spacy_lcfrs.treebank.punctuation import is_punctuation

from .gaps import load

_SHOWN = ("cons_p", "cons_r", "cons_f", "disc_p", "disc_r", "disc_f", "tag_acc")


def flattened(tree: Tree) -> Tree:
    """A copy without the phrases in which SQUOIA and TIGER differ."""
    return Tree(tree.label, _kept_below(tree))


def _kept_below(parent: Tree) -> list[Tree | Word]:
    kept: list[Tree | Word] = []
    for child in parent.children:
        if isinstance(child, Word):
            kept.append(child)
            continue
        size = sum(isinstance(own, Tree) or not is_punctuation(own) for own in child.children)
        below = _kept_below(child)
        if size <= 1 or (parent.label, child.label) == ("PP", "NP"):
            kept += below
        else:
            kept.append(Tree("PN" if child.label == "MPN" else child.label, below))
    return kept


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("treebanks", nargs="+", metavar="TREEBANK")
    parser.add_argument("--model", action="append", help="default: builtin:fast")
    args = parser.parse_args(argv)
    gold = [flattened(tree) for tree in read_treebank(args.treebanks)]
    print(f"| Model | {' | '.join(_SHOWN)} |\n| --- |{' ---: |' * len(_SHOWN)}")
    for model in args.model or ["builtin:fast"]:
        nlp = load(model, "de")
        docs = nlp.pipe(words_to_doc(nlp.vocab, [w.text for w in tree.words]) for tree in gold)
        scores = evaluate(gold, [flattened(doc._.trees[0].to_tree()) for doc in docs])
        print(f"| {model} | {' | '.join(f'{100 * scores[name]:.1f}' for name in _SHOWN)} |")


if __name__ == "__main__":
    main()
