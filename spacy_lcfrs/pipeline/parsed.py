"""A parsed Doc on its way to the output of `parse` or `parse-corpus`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from spacy.tokens import Doc

from ..doc import constituent, user_data
from ..doc.constituent import Constituent
from ..doc.docbin import write_docs
from ..doc.outline import outline_trees, read_outline
from ..files.output import compressed, open_output
from ..tree import Tree
from ..treebank.fallbacks import MARK
from ..treebank.formats import FORMATS, discbracket, output_format
from ..treebank.traces import check_traces
from ..treebank.writing import checked_trees, write_texts


class Parsed:
    """A Doc and its trees, which are read once however often they are asked for."""

    __slots__ = ("_outline", "_roots", "doc", "sentences")

    def __init__(self, doc: Doc, *, is_quick: bool = True) -> None:
        self.doc = doc
        self._roots: list[Constituent] | None = None
        self._outline = read_outline(doc) if is_quick else None
        #: The offset of each in the Doc, its number of words, and whether it is a fallback.
        self.sentences = (
            self._outline.sentences()
            if self._outline
            else [(r.tokens[0].idx, len(r.tokens), r.is_fallback) for r in self.roots]
        )

    @property
    def roots(self) -> list[Constituent]:
        if self._roots is None:
            self._roots = constituent.roots(self.doc)
        return self._roots

    def places(self) -> list[list[tuple[int, int]]]:
        """The start and the end of each word of each sentence, in the text of the Doc."""
        if self._outline:
            return self._outline.places()
        return [[(t.idx, t.idx + len(t)) for t in root.tokens] for root in self.roots]

    def trees(self) -> list[Tree]:
        trees = outline_trees(self.doc, self._outline) if self._outline else None
        return trees or [root.to_tree() for root in self.roots]

    def discbracket(self, lost: set[str]) -> Iterable[str]:
        """The lines, without functions. What they cannot hold is added to `lost`."""
        kept = [user_data.treebank_fields(self.doc, offset) for offset, _, _ in self.sentences]
        is_plain = not any(fields - {"id"} for fields in kept)
        if not (is_plain and self._outline and (lines := self._outline.brackets())):
            return discbracket.write(checked_trees(self.trees(), "discbracket", lost), False)
        if any(kept):
            lost.add("sentence ids")
        return [
            f"{line}\t{MARK}\n" if is_fallback else f"{line}\n"
            for line, (_, _, is_fallback) in zip(lines, self.sentences, strict=True)
        ]


def format_parses(
    parses: Iterable[Parsed], format: str, functions: bool, traces: str, lost: set[str]
) -> Iterator[str]:
    """The output in a text format, piece by piece. What it cannot hold is added to `lost`."""
    if format == "discbracket" and not functions:
        return (line for parsed in parses for line in parsed.discbracket(lost))
    trees = checked_trees((tree for parsed in parses for tree in parsed.trees()), format, lost)
    return FORMATS[format].writer(traces)(trees, functions)


def write_parses(
    parses: Iterable[Parsed],
    path: str | os.PathLike[str] | None,
    format: str | None = None,
    *,
    functions: bool = False,
    traces: str = "gaps",
) -> None:
    """Write the trees of parsed Docs. The `spacy` format holds the Docs themselves."""
    check_traces(traces)
    if (name := output_format(path, format)) == "spacy":
        with open_output(path) as output, compressed(output, path) as file:
            write_docs((parsed.doc for parsed in parses), file)
    else:
        lost: set[str] = set()
        write_texts(format_parses(parses, name, functions, traces, lost), path, name, lost)
