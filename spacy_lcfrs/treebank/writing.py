"""Write treebanks."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from ..errors import InputError
from ..files.messages import quote, warn
from ..files.output import compressed, open_output
from ..tree import ROOT, Tree, Word
from .formats import BINARY, FORMATS, conllu, output_format
from .formats.escapes import find_escape
from .formats.labels import ROOT_LABELS
from .objects import HasTrees, each, plain_trees
from .records import WITH_OFFSETS
from .traces import check_traces


def write_treebank(
    trees: HasTrees | Iterable[HasTrees],
    path: str | os.PathLike[str] | None = None,
    format: str | None = None,
    *,
    functions: bool = False,
    traces: str = "gaps",
) -> None:
    """Write trees to a file, which appears only when it is complete, or to standard output.

    `trees` is a `Tree`, a `Constituent`, a `Doc`, a `Span`, or many of these. A `Constituent`
    inside a sentence is written as a sentence of its own.
    The format is that of the extension unless it is given, and else discbracket. The bracket
    formats show function labels only with `functions`. In Penn brackets a gap leaves a trace,
    unless `traces` is `"drop"`. A warning names what the format cannot hold.
    """
    check_traces(traces)
    name = output_format(path, format)
    entry = FORMATS[name]
    lost: set[str] = set()
    checked = checked_trees(_plain(trees, name == "conllu"), name, lost)
    if entry.write is not None:
        write_texts(entry.writer(traces)(checked, functions), path, name, lost)
        return
    with open_output(path) as output, compressed(output, path) as file:
        BINARY[name]().write(checked, file)


def write_texts(
    texts: Iterable[str], path: str | os.PathLike[str] | None, name: str, lost: set[str]
) -> None:
    """Write trees that are in the format `name` already, and then warn of what is `lost`."""
    escaped, example = 0, None
    with open_output(path) as output, compressed(output, path) as file:
        for text in texts:
            if name != "jsonl" and (found := find_escape(text)):
                escaped, example = escaped + 1, example or found
            try:
                file.write(text.encode())
            except UnicodeEncodeError as error:
                around = text[max(error.start - 20, 0) : error.end + 10]
                raise InputError(
                    f"a tree holds text that is not Unicode: {quote(around)}"
                ) from None
    if lost:
        warn(f"left out what {name} cannot hold: {', '.join(sorted(lost))}")
    if example:
        count = "1 tree" if escaped == 1 else f"{escaped:,} trees"
        cause = f"{name} cannot hold some characters of {count}, so they are spelled by their code"
        warn(f"{cause}, as in {quote(example)}; other programs will not restore them")


def _plain(trees: HasTrees | Iterable[HasTrees], offsets: bool) -> Iterator[Tree]:
    for item in each(trees):
        if isinstance(item, Tree):
            yield item
        elif (found := plain_trees(item, offsets)) is not None:
            yield from map(_count_from_zero, found)
        else:
            kind = type(item).__name__
            raise TypeError(f"expected a Tree, a Constituent, a Doc or a Span, not {kind}")


def _count_from_zero(tree: Tree) -> Tree:
    for index, word in enumerate(tree.words):
        word.index = index
    for phrase in reversed(list(tree.walk())):
        phrase.first = phrase.children[0].first
    return tree


def checked_trees(trees: Iterable[Tree], format: str, lost: set[str]) -> Iterator[Tree]:
    """Yield each tree under a root, and add to `lost` what the format has no place for."""
    for number, tree in enumerate(trees, 1):
        if tree.label != ROOT:
            tree = _rooted(tree)
        nodes = list(tree.nodes())
        words = [node for node in nodes if isinstance(node, Word)]
        if sorted([word.index for word in words]) != list(range(len(words))):
            raise InputError(f"the words of tree {number} must count from 0 without a gap")
        if words[0].start_char is not None and format not in WITH_OFFSETS:
            lost.add("offsets")
        if tree.conllu and format not in ("conllu", "jsonl", "spacy"):
            lost |= conllu.left_out(tree.conllu)
        if format == "conllu":
            conllu.note_losses(tree, lost)
        elif not FORMATS[format].holds_annotations:
            present = {
                "comments": tree.comment,
                "lemmas": any(word.lemma for word in words),
                "morphology": any(node.morph for node in nodes),
                "secondary edges": any(node.secondary for node in nodes),
                "sentence ids": tree.id,
            }
            lost.update(name for name, value in present.items() if value)
        elif format in ("export", "tigerxml") and (tree.function or tree.morph or tree.secondary):
            lost.add("the function, morphology or secondary edges of a root")
        yield tree


def _rooted(tree: Tree) -> Tree:
    children = tree.children if tree.label in ROOT_LABELS else [tree]
    root = Tree(ROOT, children, id=tree.id, comment=tree.comment)
    root.score, root.is_fallback, root.file = tree.score, tree.is_fallback, tree.file
    root.conllu = tree.conllu
    return root
