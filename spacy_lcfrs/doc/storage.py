"""Trees as span groups. The form is kept for good: see docs/reference/python.md.

Only `start`, `end`, `label`, `kb_id` and the order of the spans survive every way of saving
a Doc, so they alone say what the tree is. Sentences follow each other, a phrase comes after
its parent, and the blocks of a phrase stand together. The parent of a phrase is then the
last phrase before it that holds its words.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import IDX, LENGTH
from spacy.tokens import Doc, Span

from ..grammar.forest import Forest, forest_of
from ..text.sentences import is_word
from ..tree import Tree
from ._bulk import fill_groups, fill_tags
from .batches import Sentences
from .parts_of_speech import PARTS

CONSTITUENTS = "constituents"
DISCONTINUOUS = "discontinuous"
WORD_FUNCTIONS = "word_functions"

# The `kb_id` of a root starts with the version, and that of any other span with a digit.
_ROOT_PREFIX = "tree."
_PARSED = "tree.v1"
_FALLBACK = "tree.v1.fallback"

Blocks = Sequence[tuple[int, int]]
#: A label, a function, and the start and exclusive end of each block, in words.
Phrase = tuple[str, str | None, Blocks]


class FlatTree(NamedTuple):
    """A tree without nesting."""

    #: Parents first, from the root on.
    phrases: Sequence[Phrase]
    #: The function of each word; may be empty where no word has one.
    word_functions: Sequence[str | None]
    is_fallback: bool = False


class StaleTreesError(ValueError):
    """The tokens are no longer those that the trees were stored on."""

    def __init__(self, *_: object) -> None:
        super().__init__(
            "the tokens of this Doc were merged or split after it was parsed: parse it again, "
            "or put the pipe that retokenizes before lcfrs_supertagger and lcfrs_parser"
        )


def has_trees(doc: Doc) -> bool:
    """Whether any tree is stored on the Doc."""
    return bool(doc.spans.get(CONSTITUENTS))


def kb_id(block: int, fan_out: int, function: str | None) -> str:
    """The `kb_id` of a phrase's block, which is counted from 0."""
    return f"{block + 1}/{fan_out}" if function is None else f"{block + 1}/{fan_out}:{function}"


def root_kb_id(is_fallback: bool, function: str | None = None) -> str:
    mark = _FALLBACK if is_fallback else _PARSED
    return mark if function is None else f"{mark}:{function}"


def write_tags(sentences: Sentences, names: list[str], tags: NDArray[np.int32]) -> None:
    """Tag the words that have no tag, and give those without a part of speech that of their tag."""
    fill_tags(sentences, names, tags, PARTS)


def write_forest(sentences: Sentences, forest: Forest) -> None:
    """Replace the trees of each Doc."""
    groups = CONSTITUENTS, DISCONTINUOUS, WORD_FUNCTIONS
    fill_groups(sentences, forest, groups, kb_id, root_kb_id)


def write_trees(doc: Doc, trees: Sequence[Tree], tokens: Iterable[Sequence[int]]) -> None:
    """`write_forest` for one Doc. `tokens` has the indices of each tree's words."""
    forest = forest_of(trees, np.array([tree.is_fallback for tree in trees], dtype=bool))
    write_forest(Sentences([doc], [map(np.asarray, tokens)]), forest)


class StoredTree(NamedTuple):
    """The spans of one tree, not yet decoded."""

    spans: list[Span]
    #: Those of the whole Doc, as they were when the spans were taken.
    word_functions: Sequence[Span]

    def read(self) -> tuple[list[int], FlatTree]:
        """The token indices of the words, and the tree."""
        root = self.spans[0]
        mark = root.kb_id_.partition(":")[0]
        if mark not in (_PARSED, _FALLBACK):
            raise ValueError(
                f"the trees of this Doc are stored as {mark!r}, and this version of spacy-lcfrs "
                f"reads {_PARSED!r}: upgrade it, or parse the Doc again"
            )
        words = [token for token in root.doc[root.start : root.end] if is_word(token)]
        starts = {(word.i, word.idx): n for n, word in enumerate(words)}
        ends = {(word.i + 1, word.idx + len(word)): n + 1 for n, word in enumerate(words)}

        def block(span: Span) -> tuple[int, int]:
            # A span keeps its token indices and its character offsets through retokenizing.
            try:
                return starts[span.start, span.start_char], ends[span.end, span.end_char]
            except KeyError:
                raise StaleTreesError from None

        phrases = [
            (label, function, [block(span) for span in spans])
            for label, function, spans in self._phrases()
        ]
        functions: list[str | None] = [None] * len(words)
        try:
            first = bisect_left(self.word_functions, root.start_char, key=_start_char)
            last = bisect_left(self.word_functions, root.end_char, first, key=_start_char)
            for span in (self.word_functions[i] for i in range(first, last)):
                start, end = block(span)
                if end - start != 1:
                    raise StaleTreesError
                functions[start] = span.label_
        except IndexError:
            raise StaleTreesError from None
        return [word.i for word in words], FlatTree(phrases, functions, mark == _FALLBACK)

    def _phrases(self) -> Iterator[tuple[str, str | None, list[Span]]]:
        position = 0
        while position < len(self.spans):
            first = self.spans[position]
            mark, colon, function = first.kb_id_.partition(":")
            spans = [first]
            if position and mark != "1/1":
                size = mark.removeprefix("1/")
                if not size.isdecimal() or not 1 < int(size) <= len(self.spans) - position:
                    raise damaged(first.label_, first.start)
                spans = self.spans[position : position + int(size)]
                for block, span in enumerate(spans):
                    expected = kb_id(block, len(spans), function if colon else None)
                    if span.kb_id_ != expected or span.label != first.label:
                        raise damaged(span.label_, span.start)
            yield first.label_, function if colon else None, spans
            position += len(spans)


def stored_trees(doc: Doc) -> list[StoredTree]:
    """Every tree of the Doc, in order."""
    if not has_trees(doc):
        return []
    offsets = doc.to_array([IDX, LENGTH])
    starts, ends = offsets[:, 0].tolist(), offsets.sum(axis=1).tolist()
    functions = doc.spans.get(WORD_FUNCTIONS, ())
    trees: list[StoredTree] = []
    is_root: dict[int, bool] = {}
    try:
        for span in doc.spans[CONSTITUENTS]:
            if starts[span.start] != span.start_char or ends[span.end - 1] != span.end_char:
                raise StaleTreesError
            if span.kb_id not in is_root:
                is_root[span.kb_id] = _is_root(span)
            if is_root[span.kb_id]:
                if trees and span.start < trees[-1].spans[0].end:
                    raise damaged(span.label_, span.start)
                trees.append(StoredTree([], functions))
            elif not trees or not _holds(trees[-1].spans[0], span.start_char):
                raise damaged(span.label_, span.start)
            trees[-1].spans.append(span)
    except IndexError:
        raise StaleTreesError from None
    return trees


def stored_tree_at(doc: Doc, offset: int) -> StoredTree | None:
    """The tree over the character at `offset`, found without reading the others."""
    group = doc.spans.get(CONSTITUENTS, ())
    try:
        # Spans are in order between sentences, if not within one: this ends in the right tree.
        position = bisect_right(group, offset, key=_start_char) - 1
        if position < 0:
            return None
        while not _is_root(group[position]):
            if not position:
                raise damaged(group[0].label_, group[0].start)
            position -= 1
        spans = [group[position]]
        for following in range(position + 1, len(group)):
            span = group[following]
            if _is_root(span):
                break
            if not _holds(spans[0], span.start_char):
                raise damaged(span.label_, span.start)
            spans.append(span)
    except IndexError:
        raise StaleTreesError from None
    if not _holds(spans[0], offset):
        return None
    return StoredTree(spans, doc.spans.get(WORD_FUNCTIONS, ()))


def damaged(label: str, token: int) -> ValueError:
    """The error for a span that has no place in a tree."""
    return ValueError(
        f'doc.spans["{CONSTITUENTS}"] does not hold trees: the span {label!r} at token '
        f"{token} is out of place. Parse the Doc again, and sort or edit only a copy of "
        "the group"
    )


def _is_root(span: Span) -> bool:
    return span.kb_id_.startswith(_ROOT_PREFIX)


def _holds(span: Span, offset: int) -> bool:
    return span.start_char <= offset < span.end_char


_start_char = attrgetter("start_char")
