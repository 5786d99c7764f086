"""Reads a pattern in Tregex's language. docs/reference/patterns.md defines it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ..files.messages import warn
from . import descriptions
from .labels import LabelReader
from .pattern import All, Described, Either, Named, Not, Optional, Part, Reference, Related, resolve
from .relations import CHAINS, OPERATORS, SPELLING, numbered
from .scanner import PatternError

MAX_LENGTH = 10_000
MAX_NESTING = 50

_BARE_EXPRESSION = re.compile(r"!?\s*/")
_NAME = re.compile(r"\w+")
# What follows a `|` or a `(` that belongs to relations, and not to nodes.
_RELATION = r"[\s!?(\[]*(?:[<>$%.,:]|==)"
_STARTS_RELATION = re.compile(_RELATION)
_OR_RELATION = re.compile(rf"\|\|?(?={_RELATION})")
_NEXT_RELATION = re.compile(rf"&|(?=[\[!?]|{_RELATION})")


class Parsed(NamedTuple):
    pattern: Part
    #: Of its nodes, in order.
    names: list[str]
    #: Those that it tests.
    attributes: set[str]
    #: Whether it has a label such as `NP-SBJ`.
    may_name_function: bool


def parse(text: str) -> Parsed:
    """Tregex's reading of a pattern or, if that fails, ours. A fault raises a `PatternError`."""
    try:
        return _parse(_Reader(text, as_tregex=True))
    except PatternError as error:
        try:
            return _parse(_Reader(text, as_tregex=False))
        except PatternError:
            raise error from None


def _parse(reader: _Reader) -> Parsed:
    text = reader.text
    if len(text) > MAX_LENGTH:
        raise reader.error(f"it is longer than the limit of {MAX_LENGTH:,} characters", MAX_LENGTH)
    pattern = reader.alternatives()
    if reader.peek() in (")", "]", "}"):
        raise reader.error(f"this {reader.peek()} closes nothing")
    if reader.peek():
        raise reader.expected("a relation such as < or $")
    resolve(pattern)
    for place in reader.splits:
        if reader.first_relation < place and reader.is_before_bare_label(place):
            warn(
                f"the | at character {place + 1:,} stands between whole patterns, as in Tregex; "
                "for a choice of labels, write NN|NNS or (/^NN/ | DT)"
            )
            break
    return Parsed(pattern, list(reader.names), reader.attributes, reader.may_name_function)


def _joined(kind: Callable[[list[Part]], Part], parts: list[Part]) -> Part:
    return parts[0] if len(parts) == 1 else kind(parts)


class _Reader(LabelReader):
    def __init__(self, text: str, as_tregex: bool) -> None:
        super().__init__(text, as_tregex)
        self.first_relation = len(text)
        self.names: dict[str, None] = {}
        self._depth = self._negations = 0

    @contextmanager
    def _nested(self, closing: str = "") -> Iterator[None]:
        """Read what stands after the sign that was just taken."""
        opened = self.place - 1
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise self.error(f"it is nested deeper than the limit of {MAX_NESTING} levels", opened)
        self.open_brackets += bool(closing)
        yield
        self.open_brackets -= bool(closing)
        self._depth -= 1
        if closing and not self.take(closing):
            if not self.peek():
                raise self.error(f"this {self.text[opened]} is not closed", opened)
            raise self.expected(f"a relation or {closing}")

    def alternatives(self) -> Part:
        parts = [self._node_with_relations()]
        while self.take("||") or self.take("|"):
            parts.append(self._node_with_relations())
        return _joined(Either, parts)

    def _node_with_relations(self) -> Part:
        node = self._node()
        if not self.sees(_NEXT_RELATION):
            return node
        self.first_relation = min(self.first_relation, self.place)
        return All([node, self._relations()])

    def _node(self) -> Part:
        if self.take("("):
            with self._nested(")"):
                parts = [self.alternatives()]
        elif self.peek() in ("=", "~"):
            parts = [self._reference()]
        else:
            description, captures = self.description()
            parts = [Described(description), *captures]
        if self.peek() == "=" and not self.sees(_STARTS_RELATION):
            self.take("=")
            if self._negations:
                raise self.error("a node cannot be named after a !, which says that there is none")
            name = self.read(_NAME, "a name")[0]
            parts.append(Named(name, name in self.names))
            self.names[name] = None
        return _joined(All, parts)

    def _reference(self) -> Part:
        start = self.place
        by_label = self.take("~") or not self.take("=")
        name = self.read(_NAME, "a name")[0]
        if name not in self.names:
            raise self.error(f"no node before this place is named {name}", start)
        return Reference(name, by_label)

    def _relations(self) -> Part:
        choices: list[Part] = []
        while not choices or self.take_match(_OR_RELATION):
            parts = [self._relation()]
            while self.take_match(_NEXT_RELATION):
                parts.append(self._relation())
            choices.append(_joined(All, parts))
        return _joined(Either, choices)

    def _relation(self) -> Part:
        if self.take("!"):
            with self._nested():
                self._negations += 1
                negation = Not(self._relation())
                self._negations -= 1
                return negation
        if self.take("?"):
            with self._nested():
                return Optional(self._relation())
        for opening, closing in ("[]", "()"):
            if self.take(opening):
                with self._nested(closing):
                    return self._relations()
        return self._children() if self.take("<...") else self._operator()

    def _operator(self) -> Part:
        found = self.read(SPELLING, "a relation such as < or $")
        if found[1]:
            if not 0 < len(found[2].lstrip("-0")) < 7:
                raise self.error("children and words count from 1 to 999999", found.start(2))
            return Related(numbered(found[1], int(found[2])), self._node())
        spelling = found[0].replace("%", "$")
        through = self._chain() if spelling in CHAINS else None
        if spelling == ":" and self.peek() == "=":
            # As in tgrep, the relations that follow are those of the named node.
            with self._nested():
                target = self._node_with_relations()
        else:
            target = self._node()
        if spelling == "<<<":
            target = All([Not(Described(descriptions.no_leaf)), target])
        return Related(OPERATORS[spelling], target, through)

    def _chain(self) -> descriptions.Description:
        if self.sees(_BARE_EXPRESSION):
            is_negated = self.take("!")
            description = descriptions.label_like(self.expression(), with_function=True)
            return descriptions.negated(description) if is_negated else description
        if not (closing := {"(": ")", "[": "]"}.get(self.peek())):
            raise self.expected("the nodes of the chain in brackets, as in <+(VP)")
        start = self.place = self.place + 1
        self.open_brackets += 1
        description, captures = self.description()
        self.open_brackets -= 1
        if captures:
            raise self.error("the nodes of a chain cannot set a variable", start)
        if not self.take(closing):
            raise self.expected(f"the {closing} that ends the chain")
        return description

    def _children(self) -> Part:
        """`<... { A ; B }`: these children, and no others."""
        if not self.take("{"):
            raise self.expected("the children in braces, as in <... { DT ; NN }")
        parts: list[Part] = []
        with self._nested("}"):
            while not parts or self.take(";"):
                parts.append(Related(numbered("<", len(parts) + 1), self.alternatives()))
        further = Related(numbered("<", len(parts) + 1), Described(descriptions.anything))
        return All([*parts, Not(further)])
