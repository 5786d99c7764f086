"""Descriptions of single nodes: labels, regular expressions and attributes.

Each is a function from the nodes of a tree to the set of those that it describes.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Sequence
from functools import partial
from math import prod
from typing import Any
from unicodedata import normalize

from ..errors import InputError
from .java_regex import translate
from .nodes import Nodes

Description = Callable[[Nodes], int]

MAX_REGEX_SECONDS = 0.25
MAX_REPEATS = 100_000
_MAX_REMEMBERED = 20_000

NUMBERS = ("words", "gap_words", "blocks", "confidence")
#: Those that a treebank or a parser may not give at all.
OPTIONAL = ("function", "lemma", "morph", "secondary", "id", "comment", "confidence")
ATTRIBUTES = (
    *("gap", *NUMBERS, "label", "function", "word", "tag"),
    *("lemma", "morph", "secondary", "id", "comment"),
)
SYNONYMS = {"text": "word", "pos": "tag"}
COMPARISONS = {
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
# What parts the values of an attribute that can have several, as in LOC-CLR and Nom.Sg.
_SEPARATORS = {"function": "-", "secondary": "-", "morph": "[.,|()]"}


class _Verdicts(dict[Any, bool]):
    """Whether each value passes a test. Labels repeat, so each is tested once."""

    def __init__(self, test: Callable[[Any], object]) -> None:
        self._test = test

    def __missing__(self, value: Any) -> bool:
        if len(self) >= _MAX_REMEMBERED:
            self.clear()
        verdict = self[value] = bool(self._test(value))
        return verdict


class Expression:
    """A regular expression, which is searched for anywhere in a text, for a limited time."""

    def __init__(self, source: str) -> None:
        # Unlike `re`, it can be stopped, and it knows Java's classes such as \p{Lu}.
        import regex

        spelled = translate(normalize("NFC", source))
        # It unrolls counted repeats when it compiles them.
        counts = re.findall(r"\{\s*([0-9]+)", spelled)
        if prod(max(int(count[:9]), 1) for count in counts) > MAX_REPEATS:
            raise ValueError(f"its counts multiply to more than the limit of {MAX_REPEATS:,}")
        try:
            self._compiled = regex.compile(spelled)
        except (regex.error, RecursionError, OverflowError, KeyError) as error:
            raise ValueError(getattr(error, "msg", "it cannot be compiled")) from None
        self.source, self.groups = source, self._compiled.groups
        self._is_simple = sum(map(source.count, "*+?{(")) < 2

    def search(self, text: str) -> Any:
        text = normalize("NFC", text)
        if self._is_simple and len(text) < 200:
            # This cannot take long, and reading the clock would take longer.
            return self._compiled.search(text)
        try:
            return self._compiled.search(text, timeout=MAX_REGEX_SECONDS)
        except (TimeoutError, MemoryError):
            raise InputError(
                f"the regular expression /{self.source}/ takes longer than the limit of "
                f"{MAX_REGEX_SECONDS} seconds on {text[:40]!r}; do not repeat what is a repetition"
            ) from None


def anything(nodes: Nodes) -> int:
    return nodes.all


def no_leaf(nodes: Nodes) -> int:
    return nodes.all ^ nodes.index.leaf_set()


def has_gap(nodes: Nodes) -> int:
    return nodes.index.gap_set()


def any_of(parts: Sequence[Description]) -> Description:
    return parts[0] if len(parts) == 1 else partial(_union, tuple(parts))


def all_of(parts: Sequence[Description]) -> Description:
    return parts[0] if len(parts) == 1 else partial(_intersection, tuple(parts))


def negated(description: Description) -> Description:
    return lambda nodes: nodes.all ^ description(nodes)


def _union(parts: Sequence[Description], nodes: Nodes) -> int:
    found = 0
    for part in parts:
        found |= part(nodes)
    return found


def _intersection(parts: Sequence[Description], nodes: Nodes) -> int:
    found = nodes.all
    for part in parts:
        found = found and found & part(nodes)
    return found


def _one_of(column: str, texts: Sequence[str]) -> Description:
    spellings = {normalize(form, text) for text in texts for form in ("NFC", "NFD")} | {*texts}
    return lambda nodes: nodes.select(column, spellings)


def passing(column: str, test: Callable[[Any], object]) -> Description:
    """The nodes whose value of an attribute passes a test."""
    verdicts = _Verdicts(test)
    return lambda nodes: nodes.select(column, verdicts)


def labelled(texts: Sequence[str]) -> Description:
    """The nodes with one of these labels. What follows a hyphen may also be their functions."""
    parts = [_one_of("label", texts)]
    for text in texts:
        for hyphen in re.finditer(r"(?<=.)-(?=.)", text):
            label, function = text[: hyphen.start()], text[hyphen.end() :]
            parts.append(all_of([_one_of("label", [label]), valued("function", function)]))
    return any_of(parts)


def label_like(expression: Expression, with_function: bool) -> Description:
    columns = ["label", "label with function"] if with_function else ["label"]
    return any_of([passing(column, expression.search) for column in columns])


def valued(name: str, text: str) -> Description:
    """The nodes whose attribute has this value or, if it can have several, all of these."""
    if name not in _SEPARATORS:
        return _one_of(name, [text])
    split = re.compile(_SEPARATORS[name]).split
    wanted = set(filter(None, split(text))) or {text}
    return passing(name, lambda value: value == text or wanted.issubset(split(value)))
