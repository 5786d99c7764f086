"""The matches of a search as lines of text, as a table, and as pictures."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..files.tables import format_row
from ..tree import Tree, Word
from .glyphs import visible
from .panels import MATCH, Panel

if TYPE_CHECKING:
    from ..matcher import Match

COLUMNS = ("source", "sentence", "id", "label", "function", "match", "context")
#: These stand after the named nodes, whose places and names programs rely on.
MEASURES = ("words", "gap_words", "confidence")
_BRACKETS = ("[", "]")
_COLOURED = ("\x1b[1;31m[", "]\x1b[0m")


class Found(NamedTuple):
    """A sentence, its number within its source, and its matches."""

    source: str
    number: int
    tree: Tree
    matches: list[Match]

    @property
    def place(self) -> str:
        return f"{self.source}:{self.number}" + (f" ({self.tree.id})" if self.tree.id else "")


def lines(sentences: Iterable[Found], coloured: bool = False) -> Iterator[str]:
    """Yield a line for each match: its sentence, with each of its blocks in brackets."""
    for found in sentences:
        words = _words(found.tree)
        for match in found.matches:
            context = _marked(words, match.node, _COLOURED if coloured else _BRACKETS)
            yield f"{visible(found.place)}: {context}\n"


def table(sentences: Iterable[Found], names: Sequence[str], separator: str) -> Iterator[str]:
    """Yield a header and a row for each match, with a column for each of the named nodes."""
    header = [*COLUMNS, *(name + "_" * (name in COLUMNS) for name in names)]
    yield format_row([*header, *(name + "_" * (name in names) for name in MEASURES)], separator)
    for source, number, tree, matches in sentences:
        words = _words(tree)
        for match in matches:
            node = match.node
            label = node.tag if isinstance(node, Word) else node.label
            cells = [source, str(number), tree.id or "", label, node.function or ""]
            cells = [*map(visible, cells), _text(words, node), _marked(words, node, _BRACKETS)]
            cells += [_text(words, match[name]) if name in match.named else "" for name in names]
            yield format_row([*cells, *_measures(node)], separator)


def _measures(node: Tree | Word) -> list[object]:
    blocks = _blocks(node)
    words = sum(end - start for start, end in blocks)
    confidence = getattr(node, "confidence", None)
    return [words, blocks[-1][1] - blocks[0][0] - words, "" if confidence is None else confidence]


def counts(sentences: Iterable[tuple[str, int, int]], separator: str) -> Iterator[str]:
    """Yield a header and a row for each file. A sentence is its file, matches and words."""
    files: dict[str, tuple[int, int, int]] = {}
    for file, matches, words in sentences:
        so_far = files.get(file, (0, 0, 0))
        files[file] = so_far[0] + matches, so_far[1] + 1, so_far[2] + words
    yield format_row(["file", "count", "sentences", "words", "per_1000_words"], separator)
    for file, (matches, number, words) in files.items():
        rate = f"{1000 * matches / words:.3f}"
        yield format_row([visible(file), matches, number, words, rate], separator)


def panels(sentences: Iterable[Found], with_captions: bool) -> Iterator[list[Panel]]:
    """Yield the tree of each sentence, in which all its matches are marked."""
    for found in sentences:
        marks = {id(match.node): MATCH for match in found.matches}
        caption = visible(found.place) if with_captions else ""
        yield [Panel(found.tree, caption, marks, found.place)]


def _words(tree: Tree) -> list[str]:
    return [visible(word.text) for word in tree.words]


def _blocks(node: Tree | Word) -> list[tuple[int, int]]:
    return [(node.index, node.index + 1)] if isinstance(node, Word) else node.blocks


def _text(words: list[str], node: Tree | Word) -> str:
    return " … ".join(" ".join(words[start:end]) for start, end in _blocks(node))


def _marked(words: list[str], node: Tree | Word, brackets: tuple[str, str]) -> str:
    words = words.copy()
    for start, end in _blocks(node):
        words[start] = brackets[0] + words[start]
        words[end - 1] += brackets[1]
    return " ".join(words)
