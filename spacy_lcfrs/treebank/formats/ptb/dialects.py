"""The dialects of Penn brackets: how a file shows each, and how it becomes plain brackets."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from . import evidence
from .evidence import LEAF_WITH_LEMMA, NAME, Test, either, has, without_root
from .notes import noted_label, noted_leaf

EMPTY = "-NONE-"

_SYMBOL_TAG = re.compile(r"(?:SYM|PUNCT?|PU|PONCT|NFP|LS|Z|FW|\W+)(?![A-Za-z])")
_NUMERAL_TAG = re.compile(
    r"(?:NUM\w*|CD|CARD|ONE|NS?|NN\w*|NPRS?|ADJ|XX?)(?![A-Za-z])|" + _SYMBOL_TAG.pattern
)
_LAYER = re.compile(r"\{(\w+)=([^{}]*)\}")
_WORD_LAYERS = ("turkish", "persian", "english", "word")
_ATTRIBUTE = re.compile(rf"\(({NAME})\s([^()]*)\)")
_ATTRIBUTES = rf"(?:\({NAME}\s[^()]*\)\s*)+"


def is_empty_element(tag: str, word: str) -> bool:
    """Whether a leaf is empty, in a file that has no tag for that.

    >>> is_empty_element("C", "0"), is_empty_element("NUM", "0"), is_empty_element("SYM", "*")
    (True, False, False)
    """
    if word == "0":
        return not _NUMERAL_TAG.match(tag)
    return word[0] == "*" and not (_SYMBOL_TAG.match(tag) and not word.strip("*"))


@dataclass(frozen=True)
class Dialect:
    """One way in which files differ from plain brackets. A file can show several.

    The `pattern` is replaced in the whole text before its brackets are counted, in each line that
    is no comment, or in each tree that `fits`. `doubt` is the warning for a file that does not
    show the dialect, but that `may_show` it. With `has_whole_tags`, no tag has a function.
    """

    name: str = ""
    shows: Test = lambda text: False
    scope: Literal["text", "line", "tree"] = "tree"
    pattern: re.Pattern[str] | None = None
    replacement: Callable[[re.Match[str]], str] = lambda match: match[0]
    fits: Test = lambda tree: True
    has_bare_empty_elements: bool = False
    has_whole_tags: bool = False
    may_show: Test = lambda text: False
    doubt: str = ""

    def rewrite(self, text: str) -> str:
        if self.pattern is None or not self.fits(text):
            return text
        return self.pattern.sub(self._replace, text)

    def _replace(self, match: re.Match[str]) -> str:
        # Errors count the lines before them.
        text = self.replacement(match)
        return text + "\n" * (match[0].count("\n") - text.count("\n"))


def _named(text: str) -> str:
    return text.replace("(", "#LRB#").replace(")", "#RRB#")


def _features(pairs: list[tuple[str, str]], lemma_key: str) -> tuple[str, str]:
    """The lemma among features, and the others as morphology."""
    lemma = next((value for key, value in pairs if key.lower() == lemma_key), "")
    others = (f"{key}={value}" for key, value in pairs if key.lower() != lemma_key)
    return lemma, "|".join(others)


def _raw_parenthesis(match: re.Match[str]) -> str:
    return f"({_named(match[1])} {_named(match[2])})"


def _bracketed_word(match: re.Match[str]) -> str:
    tag, word = (match[1], match[2].strip()) if match[1] else ("", match[3])
    if tag and not is_empty_element(tag, word):
        return noted_leaf(tag, word)
    return f"({tag} {noted_leaf(EMPTY, word)})" if tag else noted_leaf(EMPTY, word)


def _attribute_nodes(match: re.Match[str]) -> str:
    found = [(key, value.strip()) for key, value in _ATTRIBUTE.findall(match[3] or "")]
    return noted_leaf(match[1], match[2], *_features(found, "lemma"))


def _ortho_node(match: re.Match[str]) -> str:
    found = [(key, value.strip()) for key, value in _ATTRIBUTE.findall(match[2] or match[4] or "")]
    return noted_leaf(match[1], match[3], *_features(found, "lemma"))


def _features_on_label(match: re.Match[str]) -> str:
    lemma = re.search(r"(?:\A|\|)lem(?:ma)?=(.[^|]*)", match[2])
    morph = match[2].replace(lemma[0], "", 1) if lemma else match[2]
    return "(" + noted_label(match[1] + match[3], lemma[1] if lemma else "", morph.strip("|_"))


def _layers(match: re.Match[str]) -> str:
    layers = {key.lower(): value for key, value in _LAYER.findall(match[2])}
    word = next((layers[key] for key in _WORD_LAYERS if layers.get(key, "").strip()), None)
    if word is None:
        return match[0]
    if match[1] != EMPTY and word[0] == "*" and word.strip("*"):
        return f"({match[1]} {noted_leaf(EMPTY, word)})"
    lemma, _, morph = layers.get("morphologicalanalysis", "").partition("+")
    return noted_leaf(match[1], word, lemma, morph)


# Where these hold an empty bracket, it is a failed parse or an empty field.
_NO_TAG = r"(?:V?ROOT|TOP|S1?|X|FRAG|NP|NOPARSE|COMMENT|URL|lemma)\s"
_RAW_OPENING = rf"\((?!{_NO_TAG})(?:{NAME}|\$?\()[ \t]+\(\)"
_RAW = rf"\((?!{_NO_TAG})({NAME}|\$?[()])[ \t]+([()])[ \t]*\)"
_DOLLAR_TAG = r"\(\$\((?=(?:[:^/%=|][^\s()]+)?[ \t])"
_PART = r"[^\s()]"
_RAW_INSIDE = rf"\(({NAME})[ \t]+((?:{_PART}+\({_PART}*\)|\({_PART}*\)(?={_PART}))[^\s()]*)\)"
_AFTER_TREE = r"\)(?:(?:[ \t]*(?:<[^<>()]*>|/\*[^()]{0,999}?\*/))+|[ \t]+(?:#|%%|;|//).*)"
_KEY = r"(?:ID|URL|DATE|YEAR|TEXT|CASE|NAME|[A-Z]{5})"
_METADATA = rf"\((?:META(?=\s*\({_KEY}[^\s()]*\s+[^\s(])|CODING[^\s()]*(?=\s+[^\s(]))"
_ABOUT_TEXT = r"\((?:(?:AUTHOR|RECIPIENT|LETTER|COMMENT)(?=\s+[^\s(])|VERSION(?=\s*\())"
_META_NODE = rf"(?:\(META(?:DATA)?\s*({_ATTRIBUTES})\)\s*)?"
_FEATURES = r"\(([^\s()#]+|#)##(?!(?:x[0-9A-F]*|[LR]RB)#)([^\s()]*)##([^\s()#]*)(?=[\s(])"
_LAYERS = rf"\(({NAME})\s+((?:\{{\w+=[^{{}}()]*\}}\s*)+)\)"

#: In the order in which they are applied.
DIALECTS = (
    Dialect(
        "escaped parentheses",
        evidence.escapes_parentheses,
        "text",
        re.compile(r"\\([()])"),
        lambda match: _named(match[1]),
    ),
    Dialect(
        "raw parentheses",
        either(
            has(r"\(\)", _RAW_OPENING),
            has(r" \)\)(?<=[^\s()] \)\))", r"\((?:-?RRB-?|PUNCT?|PU|PONCT|SYM) \)\)"),
        ),
        "text",
        re.compile(_RAW),
        _raw_parenthesis,
    ),
    Dialect(
        "the tag $(",
        has(r"\$\(", _DOLLAR_TAG),
        "text",
        re.compile(_DOLLAR_TAG),
        lambda match: "($#LRB#",
    ),
    Dialect(
        "raw parentheses inside a word",
        has(r"\([^\s()]*\)", _RAW_INSIDE),
        "text",
        re.compile(_RAW_INSIDE),
        _raw_parenthesis,
    ),
    Dialect(
        "markup or a comment after a tree",
        has(r"\)[ \t]*[<#%;/]"),
        "line",
        re.compile(_AFTER_TREE),
        lambda match: ")",
    ),
    Dialect(
        "numbered nodes",
        has(r"\(1 [^\s()]+\s+(?:[^\s()]+\)\s*)?\([23] [^\s()]+\s+[^\s)]"),
        pattern=re.compile(r"\([0-9]+[ \t]+(?=\(|[^\s()]+\s+[^\s)])"),
        replacement=lambda match: "(",
    ),
    Dialect(
        "ORTHO nodes",
        without_root(has(r"\(ORTHO\s")),
        pattern=re.compile(rf"\(({NAME})\s*{_META_NODE}\(ORTHO\s+({NAME})\)\s*{_META_NODE}\)"),
        replacement=_ortho_node,
    ),
    Dialect(
        "META and CODING nodes",
        without_root(has(r"\((?:META|CODING)", _METADATA)),
        pattern=re.compile(_METADATA + r"|\(ID-LOCAL(?=\s)"),
        replacement=lambda match: "(ID" if match[0] == "(ID-LOCAL" else "(CODE",
    ),
    Dialect(
        "other nodes about the text",
        without_root(has(r"\(ID\s", _ABOUT_TEXT)),
        pattern=re.compile(_ABOUT_TEXT),
        replacement=lambda match: "(CODE",
    ),
    Dialect(
        "lemma nodes",
        has(r"\((?:lemma|LEMMA)\s", rf"\({NAME}\s+[^\s()][^()]*\((?:lemma|LEMMA)\s"),
        pattern=re.compile(rf"\((?!CODE\s)({NAME})\s+([^\s()][^()]*)({_ATTRIBUTES})?\)"),
        replacement=_attribute_nodes,
    ),
    Dialect(
        "a word in its own bracket",
        evidence.has_bracketed_words,
        pattern=re.compile(rf"\(({NAME})\s*\(([^\s()][^()]*)\)\s*\)|\((0|\*[^\s()]*)\)"),
        replacement=_bracketed_word,
    ),
    Dialect(
        "bare punctuation",
        has(r"\([^\w\s()]+\)"),
        pattern=re.compile(r"\(([^\w\s()]+)\)"),
        replacement=lambda match: noted_leaf(match[1], match[1]),
        has_whole_tags=True,
    ),
    Dialect(
        "layers in braces",
        has(rf"\{{(?<=[\s}}]\{{)(?:{'|'.join(_WORD_LAYERS)})=", _LAYERS),
        pattern=re.compile(_LAYERS),
        replacement=_layers,
        may_show=has(r"\}\{\w+=", _LAYERS),
        doubt="some words look like {name=value} layers, but no layer is known to hold the word "
        f"({', '.join(_WORD_LAYERS)}), so they are kept whole",
    ),
    Dialect(
        "a lemma after a space",
        evidence.has_lemma_after_space,
        pattern=LEAF_WITH_LEMMA,
        replacement=lambda match: noted_leaf(*match.groups()),
    ),
    Dialect(
        "features on a label",
        has("##", _FEATURES),
        pattern=re.compile(_FEATURES),
        replacement=_features_on_label,
    ),
    Dialect(
        "a note on a label",
        has(r";[*{]", r"\([^\s();]+;[*{]"),
        pattern=re.compile(r"\((\w[^\s();\0]*);([^\s()\0]*?)((?:[-=][0-9]{1,9}){0,2})(?=[\s(\0])"),
        replacement=lambda match: "(" + noted_label(match[1] + match[3], morph=match[2]),
    ),
    Dialect(
        "numbered traces",
        may_show=has(r"\*T[0-9]+\*(?<!-NONE- \*T[0-9]\*)(?:\)|[^\s()]{0,40}\s+-\))"),
        doubt="traces of the form *T1* are not known, so they are kept as words; "
        "use the corpus in export or TIGER XML, which have its gaps",
    ),
    Dialect(
        "empty elements without -NONE-",
        evidence.has_bare_empty_elements,
        has_bare_empty_elements=True,
        may_show=evidence.has_bare_trace,
        doubt="some words look like traces, but this file has its empty elements under -NONE-, "
        "so they are kept as words",
    ),
)
