"""Reads the description of one node: its labels, regular expressions and attributes."""

from __future__ import annotations

import re

from . import descriptions
from .descriptions import ATTRIBUTES, COMPARISONS, NUMBERS, SYNONYMS, Description, Expression
from .pattern import Capture
from .scanner import Scanner

_LETTER = r"""[^\s()\[\]{}/|@!#%&=?<>~.,$:;"]"""
# A `$` at its end belongs to a label such as PRP$, unless a node follows it.
_LABEL = re.compile(rf"{_LETTER}+(?:\$(?=\s*(?:\Z|[)\]{{}}|&;=])|\s+[!?\[\s]*[<>$%.,:]))?")
_QUOTED = re.compile(r'"((?:[^"\\]|\\.)*)"', re.DOTALL)
_EXPRESSION = re.compile(r"/((?:[^/\\]|\\.)*)/", re.DOTALL)
_CAPTURE = re.compile(r"#([0-9]{1,4})(%\w+)")
_OR_LABEL = re.compile(rf'\|(?=\s*@?\s*(?:{_LETTER}|["/]))')
# A `|` before a description that has no relations of its own.
_OR_BARE = re.compile(
    rf"\|\s*@?\s*(?:{_LETTER}+\$?|{_QUOTED.pattern}|{_EXPRESSION.pattern})"
    r"\s*(?:\{[^{}]*\}\s*)*(?:=\w+\s*)?(?:\||\Z)"
)
_NOT_TREGEX = re.compile(r'"|<>|><|\{\s*!?\w+\s*[!<>=,}]')
_WITH_FUNCTION = re.compile(r"[A-Z]+-\w")
_ATTRIBUTE = re.compile(r"\w+")
_COMPARISON = re.compile(r"!=|[<>]=?|=")
_NUMBER = re.compile(r"[0-9]{1,9}\b")
_PROBABILITY = re.compile(r"(?:0?\.[0-9]+|0\.?|1(?:\.0*)?)(?![\w.%])")
# In braces, a value may hold most of what is syntax outside them: Case=Nom, 3.Sg, $.
_VALUE = re.compile(r'[^\s{}/|&,;"]+')


class LabelReader(Scanner):
    """With `as_tregex`, a `|` outside all brackets may stand between whole patterns."""

    def __init__(self, text: str, as_tregex: bool) -> None:
        super().__init__(text)
        self.as_tregex = as_tregex
        self.is_tregex = not _NOT_TREGEX.search(_EXPRESSION.sub("", text))
        self.open_brackets = 0
        #: The places of each `|` that was left to whole patterns, though a label follows it.
        self.splits: list[int] = []
        self.attributes: set[str] = set()
        self.may_name_function = False

    def is_before_bare_label(self, place: int) -> bool:
        return _OR_BARE.match(self.text, place) is not None

    def _joins_labels(self, is_attached: bool) -> bool:
        """To Tregex, a `|` is part of the label that it directly follows."""
        if not self.sees(_OR_LABEL):
            return False
        if self.open_brackets or not self.as_tregex:
            return True
        if is_attached and not self.text[self.place - 1].isspace():
            return True
        if not self.is_tregex and self.is_before_bare_label(self.place):
            return True
        self.splits.append(self.place)
        return False

    def description(self) -> tuple[Description, list[Capture]]:
        """`!`, `@` and attributes each hold for all of the labels that `|` joins."""
        is_negated = self.take("!")
        with_function = True
        groups: list[Description] = []
        captures: list[Capture] = []
        texts: list[str] = []
        others: list[Description] = []
        start, count = self.place, 0
        goes_on = True
        while goes_on:
            count += 1
            with_function &= not self.take("@")
            label = "__"
            if self.peek() == "/":
                expression = self.expression()
                others.append(descriptions.label_like(expression, with_function))
                captures += self._captures(expression, with_function)
            elif self.peek() == '"':
                texts.append(label := self._quoted())
            elif (label := self._label()) == "__":
                others.append(descriptions.no_leaf if self.peek() == "{" else descriptions.anything)
            elif label == "_ROOT_":
                others.append(lambda nodes: 1)
            else:
                texts.append(label)
                self.may_name_function |= _WITH_FUNCTION.match(label) is not None
            tests = self._attributes()
            goes_on = self._joins_labels(bool(tests) or label not in ("__", "_ROOT_"))
            if tests or not goes_on:
                labels = descriptions.any_of([descriptions.labelled(texts)] * bool(texts) + others)
                groups.append(descriptions.all_of([labels, *tests]))
                texts, others = [], []
            if goes_on:
                self.take("|")
        if captures and (is_negated or count > 1):
            raise self.error("an expression that sets a variable can have no ! or |", start)
        found = descriptions.any_of(groups)
        return descriptions.negated(found) if is_negated else found, captures

    def _label(self) -> str:
        if found := self.take_match(_LABEL):
            return found[0]
        if (sign := self.peek()) and sign in ".,:;$%#?":
            raise self.expected(f'a label (write one with signs in quotation marks, as "{sign}")')
        raise self.expected("a label, __, a /regular expression/ or a (")

    def _quoted(self) -> str:
        if found := self.take_match(_QUOTED):
            return re.sub(r'\\(["\\])', r"\1", found[1])
        raise self.error('this " is not closed')

    def expression(self) -> Expression:
        if not (found := self.take_match(_EXPRESSION)):
            raise self.error("this / is not closed")
        try:
            return Expression(found[1])
        except ValueError as error:
            raise self.error(f"this regular expression is faulty: {error}", found.start()) from None

    def _captures(self, expression: Expression, with_function: bool) -> list[Capture]:
        captures = []
        while self.peek() == "#":
            found = self.read(_CAPTURE, "a group and a variable, as in #1%stem")
            if int(found[1]) > expression.groups:
                raise self.error(f"the expression has no group {found[1]}", found.start())
            captures.append(Capture(expression, int(found[1]), found[2], with_function))
        return captures

    def _attributes(self) -> list[Description]:
        tests = []
        while self.take("{"):
            opened = self.place - 1
            tests.append(self._attribute())
            while self.take(",") or self.take("&") or self.take(";"):
                tests.append(self._attribute())
            if not self.peek():
                raise self.error("this { is not closed", opened)
            if not self.take("}"):
                raise self.expected("a comma or }")
        return tests

    def _attribute(self) -> Description:
        is_negated = self.take("!")
        found = self.read(_ATTRIBUTE, "an attribute, as in {gap} or {lemma=be}")
        name = SYNONYMS.get(found[0], found[0])
        if name not in ATTRIBUTES:
            cause = f"there is no attribute {name}; choose from {', '.join(ATTRIBUTES)}"
            cause += ". Features are part of morph, as in {morph=Nom} or {morph=Case=Nom}"
            raise self.error(cause, found.start())
        comparison = self.take_match(_COMPARISON)
        self.attributes.add(name)
        test: Description
        if comparison is None and name == "confidence":
            test = descriptions.passing(name, lambda value: True)
        elif comparison is None:
            test = descriptions.has_gap if name == "gap" else descriptions.passing(name, bool)
        elif name == "gap":
            raise self.error("gap takes no value: write {gap} or {!gap}", comparison.start())
        elif name not in NUMBERS and comparison[0] not in ("=", "!="):
            raise self.error(f"{name} is no number: compare it by = or !=", comparison.start())
        else:
            is_negated ^= comparison[0] == "!="
            values = [self._value(name, comparison[0].lstrip("!"))]
            while self.take("|"):
                values.append(self._value(name, comparison[0].lstrip("!")))
            test = descriptions.any_of(values)
        return descriptions.negated(test) if is_negated else test

    def _value(self, name: str, comparison: str) -> Description:
        if name in NUMBERS:
            is_share = name == "confidence"
            form, what = (_PROBABILITY, " from 0 to 1") if is_share else (_NUMBER, "")
            number, compare = float(self.read(form, f"a number{what}")[0]), COMPARISONS[comparison]
            return descriptions.passing(name, lambda value: compare(value, number))
        if self.peek() == "/":
            return descriptions.passing(name, self.expression().search)
        text = self._quoted() if self.peek() == '"' else self.read(_VALUE, "a value")[0]
        return descriptions.valued(name, text)
