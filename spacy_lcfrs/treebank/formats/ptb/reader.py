"""Reads Penn brackets, once their dialects have been rewritten."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple

from ....errors import InputError
from ....files.limits import MAX_NODES
from ....files.messages import quote
from ....files.text import numbered_lines
from ....tree import Tree, Word
from ...graph import Result, assemble, attempt
from ...penn_shape import PennTree
from ...traces import MOVED, TRACES, Bracket, Trace, resolve
from .._plain import PlainReader
from ..brackets import TOKEN, several_words
from ..escapes import unescape_penn_word
from ..labels import ROOT_LABELS, read_tags, split_label
from .dialects import EMPTY, is_empty_element
from .notes import read_notes
from .records import Lines, records
from .survey import Survey

NO_WORDS = frozenset({"CODE", "ID", "METADATA"})
OUTER_LABELS = ROOT_LABELS | {"S1"}
_MAX_TOKENS = 2 * MAX_NODES + 1
_MAX_ERRORS = 20
_TRACE = re.compile(r"\*(?:T|ICH|EXP|RNR)\*(?:-([0-9]+))?")
_INDEX = re.compile(r"(?<=.)([-=])([0-9]+)(?=[-=]|\Z)")


class EmptyLines(NamedTuple):
    """So many lines without a tree. A parser may leave one for a sentence that it failed on."""

    number: int


@lru_cache(maxsize=4096)
def read_label(text: str) -> tuple[str, str | None, str | None]:
    """The category, the function and the index.

    >>> read_label("NP-SBJ-1=2")
    ('NP', 'SBJ', '1')
    """
    indexes = [number for sign, number in _INDEX.findall(text) if sign == "-"]
    return *split_label(_INDEX.sub("", text)), indexes[-1] if indexes else None


def read(text: Iterable[str], source: str, traces: str = "gaps") -> Iterator[Result]:
    survey = Survey(source)
    for record in _records(text, survey):
        if isinstance(record, InputError):
            yield record
        else:
            yield from _marked(_trees(record, survey, traces), traces)


def read_for_scoring(
    text: Iterable[str], source: str, traces: str, as_evalb: bool
) -> Iterator[Result | EmptyLines]:
    """`read`, with the empty lines before each tree and at the end.

    To evalb the outer bracket is a phrase like any other, and a line of leaves is one sentence.
    """
    survey = Survey(source)
    last: int | None = 0
    for record in _records(text, survey):
        if isinstance(record, InputError):
            last = None
            yield record
        else:
            yield EmptyLines(0 if last is None else max(record[0][0] - last - 1, 0))
            last = record[-1][0]
            yield from _marked(_trees(record, survey, traces, as_evalb), traces)
    yield EmptyLines(0 if last is None else max(survey.line_endings - last, 0))


def read_tree(text: str) -> Result:
    """One tree in plain brackets."""
    return _Reader([(1, text)], text.strip(), Survey(""), "gaps", False).trees()[0]


def _marked(results: list[Result], traces: str) -> list[Result]:
    for tree in results if traces == "drop" else ():
        if isinstance(tree, Tree):
            tree.__class__ = PennTree
    return results


def _records(text: Iterable[str], survey: Survey) -> Iterator[Lines | InputError]:
    return records(numbered_lines(survey.pieces(text), cut=True), survey.line_rewrites)


def _trees(lines: Lines, survey: Survey, traces: str, as_evalb: bool = False) -> list[Result]:
    text = "\n".join([line for _, line in lines])
    is_plain = not (survey.dialects or survey.has_bare_empty_elements or as_evalb)
    if is_plain and (tree := _PLAIN[traces](text)):
        return [tree]
    for dialect in survey.dialects:
        text = dialect.rewrite(text)
    return _Reader(lines, text, survey, traces, as_evalb).trees()


def _plain_label(text: str) -> tuple[str, str | None, bool] | None:
    label, function, _ = read_label(text)
    return None if text in NO_WORDS or label == MOVED else (label, function, label in OUTER_LABELS)


def _is_plain_word(moves: bool, tag: str, word: str) -> bool | None:
    is_special = tag in NO_WORDS or (moves and tag == EMPTY and _TRACE.fullmatch(word))
    return None if is_special else tag != EMPTY


_PLAIN = {
    traces: PlainReader(
        _plain_label, partial(_is_plain_word, traces == "gaps"), unescape_penn_word, NO_WORDS, False
    )
    for traces in TRACES
}


class _Reader:
    """Reads the trees of a run of lines. A historical corpus has no tag for empty elements."""

    def __init__(
        self, lines: Lines, text: str, survey: Survey, traces: str, as_evalb: bool
    ) -> None:
        self.lines, self.text, self.is_historical = lines, text, survey.has_bare_empty_elements
        self.has_whole_tags = self.is_historical or any(d.has_whole_tags for d in survey.dialects)
        self.has_notes = "\0" in text
        self.moves, self.as_evalb = traces == "gaps", as_evalb
        self.tokens: list[tuple[str, ...]]
        if len(text) < _MAX_TOKENS:
            self.tokens = TOKEN.findall(text)
        else:
            # Only stray text can make more tokens, and that is an error.
            self.tokens = [match.groups("") for match in islice(TOKEN.finditer(text), _MAX_TOKENS)]

    def trees(self) -> list[Result]:
        if self.as_evalb and len(self.lines) == 1 and all(token[2] for token in self.tokens):
            return [attempt(self.lines[0][0], self.tree, 0, len(self.tokens))]
        results: list[Result] = []
        start = depth = errors = 0
        for end, (opening, _, leaf, stray) in enumerate(self.tokens, 1):
            if opening:
                depth += not leaf
            elif not stray:
                depth -= 1
            if depth < 0:
                return [self.error(end - 1, "unbalanced brackets: one ) too many")]
            if depth > 0 and end < len(self.tokens):
                continue
            # Stray words in a row are one error.
            if not (stray and start and self.tokens[start - 1][3]):
                results.append(attempt(self.lines[0][0], self.tree, start, end))
                errors += isinstance(results[-1], InputError)
            if errors > _MAX_ERRORS or end == _MAX_TOKENS:
                cause = f"too many errors to read on before the end of line {self.lines[-1][0]}"
                return [*results, self.error(end - 1, cause)]
            start = end
        return results

    def error(self, token: int, cause: str | None = None) -> InputError:
        at = next(islice(TOKEN.finditer(self.text), token, None)).start()
        line = self.lines[self.text.count("\n", 0, at)][0]
        return InputError(cause or several_words(self.text, at).cause, line=line)

    def tree(self, start: int, end: int) -> Tree | None:
        node = root = Bracket()
        brackets = [root]
        words: list[Word] = []
        traces: list[Trace] = []
        above: list[Bracket] = []
        name = None
        hidden = 0
        is_plain = not (self.is_historical or self.has_notes)
        for at, (opening, label, leaf, stray) in enumerate(self.tokens[start:end], start):
            if leaf:
                if hidden or label in NO_WORDS:
                    name = leaf if label == "ID" else name
                elif label == EMPTY:
                    if match := _TRACE.fullmatch(leaf):
                        traces.append(Trace(match[1], node, len(words)))
                elif is_plain:
                    words.append(Word(len(words), unescape_penn_word(leaf), label))
                    node.children.append(words[-1])
                else:
                    self.leaf(label, leaf, node, brackets, words, traces)
            elif opening:
                above.append(node)
                morph = noted = None
                if not is_plain:
                    label, _, morph, noted = read_notes(label)
                category, function, index = read_label(label)
                if noted:
                    function = f"{function}-{noted}" if function else noted
                node = Bracket(category, function, node, None, morph)
                node.start = len(words)
                brackets.append(node)
                if hidden or label in NO_WORDS:
                    hidden += 1
                elif index is not None:
                    node.index = index
                    if label.startswith(MOVED + "-"):
                        node.is_moved_word, node.is_wrapper = True, not self.moves
                elif not label and len(above) > 1 and any(self.tokens[at + 1]):
                    raise self.error(at, "a bracket inside a tree has no label; is a ) missing?")
            elif stray:
                if not hidden:
                    raise self.error(at)
            else:
                _, label, leaf, _ = self.tokens[at - 1]
                is_failed_parse = label in OUTER_LABELS and end - start <= 4
                if label and not (leaf or hidden or is_failed_parse):
                    shown = quote(read_notes(label).label)
                    raise self.error(at, f"the bracket {shown} holds no word or bracket")
                node.end = len(words)
                node = above.pop()
                hidden = hidden and hidden - 1
        if not self.as_evalb:
            _merge_root(brackets, self.tokens[start][1])
        if traces and self.moves:
            resolve(brackets, traces)
        read_tags(words, split=not self.has_whole_tags)
        tree = assemble(brackets, len(words))
        if tree is not None:
            tree.id = name
        return tree

    def leaf(
        self,
        label: str,
        leaf: str,
        parent: Bracket,
        brackets: list[Bracket],
        words: list[Word],
        traces: list[Trace],
    ) -> None:
        """Add a leaf that may have notes. A historical tag may be a phrase's, with an index."""
        label, lemma, morph, noted = read_notes(label)
        position = len(words)
        if label == EMPTY or label in NO_WORDS:
            return
        if self.is_historical:
            category, function, index = read_label(label)
            if is_empty_element(category, leaf):
                holder = Bracket(category, function, parent, index=index)
                holder.start = holder.end = position
                brackets.append(holder)
                if match := _TRACE.fullmatch(leaf):
                    traces.append(Trace(match[1], holder, position))
                return
            if index is not None:
                parent = Bracket(MOVED, None, parent, index=index, start=position, end=position + 1)
                parent.is_wrapper = True
                brackets.append(parent)
            label = _INDEX.sub("", label)
        words.append(Word(position, unescape_penn_word(leaf), label, noted, lemma, morph))
        parent.children.append(words[-1])


def _merge_root(brackets: list[Bracket], outermost: str) -> None:
    """Let the root take the place of the outer bracket, if that is a root by any name."""
    if len(brackets) > 1 and brackets[1].label in OUTER_LABELS:
        brackets[1].is_wrapper = True
        brackets[0].function = brackets[1].function
        for bracket in () if outermost else brackets[2:]:
            bracket.is_wrapper |= bracket.parent is brackets[1] and bracket.label in OUTER_LABELS
