"""Tests that tell from the text of a file how its brackets are meant."""

from __future__ import annotations

import re
from collections.abc import Callable

#: Takes the text of a file without its comments.
Test = Callable[[str], bool]

#: A label, a tag or a word.
NAME = r"[^\s()]+"
#: The start of a leaf, or of a phrase, that stands for no word.
NO_WORD = r"(?:CODE|ID|-NONE-)\s"
#: The tag and the word of a leaf.
LEAF = re.compile(rf"\(\s*(?!{NO_WORD})({NAME})\s+([^\s()*]{NAME[:-1]}*)\s*\)")
#: The tag, the word and the lemma of a leaf. Other spaces can be inside a word.
LEAF_WITH_LEMMA = re.compile(rf"\(\s*(?!{NO_WORD})({NAME})\s+({NAME})[ \t]+({NAME})\s*\)")

_ROOT = re.compile(r"\(ROOT\b")
_OUR_TREE = re.compile(r"\n\(ROOT(?:-\S+)? \(")
_INDENTED = re.compile(r"\n[ \t]+\(")
_ID = re.compile(rf"\(\s*ID\s+{NAME}\s*\)")
_BARE_STAR = re.compile(r"\*(?<=\s\*)(?<!-NONE- \*)[^\s()]")
_TRACE = re.compile(
    rf"\(\s*(?!{NO_WORD}){NAME}\s+(?:\*(?:T|ICH|EXP|RNR|PRO|OP|U|\?)\*(?:-[0-9]+)?|\*-[0-9]+)\s*\)"
)
_OTHER_EMPTY = re.compile(
    r"\*(?:pro|con|exp|arb|0)\*\s*\)|\((?:C|W[A-Z]*P(?:-[0-9]+)?)\s+0\)|\(NP-[A-Z0-9-]+\s+\*\)"
)
_LONE_WORD = re.compile(r"\(([^\s()\w]*\w[^\s()]*)\)")
_LONE_MARK = re.compile(r"\([A-Z][^\s()]*\s*\(([^\s()\w]+)\)\s*\)")
# Under a tag, what looks like a leaf but starts with no tag is a word with a space in it.
_SPACED_WORD = re.compile(
    r"\([A-Z][^\s()a-z]*\s*\((?:[0-9]|[^\s()a-z]*[a-z])[^\s()]*\s+[^\s()]+\)\s*\)"
)
_SLICES, _SLICE = 16, 600


def has(*patterns: str) -> Test:
    """Whether every pattern is found. One that starts with plain characters is quick."""
    compiled = [re.compile(pattern) for pattern in patterns]
    return lambda text: all(pattern.search(text) for pattern in compiled)


def either(*tests: Test) -> Test:
    return lambda text: any(test(text) for test in tests)


def without_root(test: Test) -> Test:
    """For what only corpora with a bare outer bracket do. Parsers write `ROOT`, and so do we."""
    return lambda text: not _ROOT.search(text) and test(text)


def may_be_ours(text: str) -> bool:
    """Whether the trees are written as we write them: each on one line, under `ROOT`."""
    return _OUR_TREE.search(text) is not None and _INDENTED.search(text) is None


def has_ids(text: str) -> bool:
    return "ID" in text and _ID.search(text) is not None


def sample_of(text: str) -> str:
    """Even slices of a long text, which are enough to tell what most of its leaves are like."""
    if len(text) <= _SLICES * _SLICE:
        return text
    step = len(text) // _SLICES
    return "()".join(text[start : start + _SLICE] for start in range(0, len(text), step))


def are_alike(word: str, lemma: str) -> bool:
    return word.lstrip("$@")[:1].casefold() == lemma[:1].casefold()


def escapes_parentheses(text: str) -> bool:
    """`\\)` alone can be a backslash and the end of its leaf, so the balance must show it."""
    if "\\" not in text:
        return False
    surplus = text.count(")") - text.count("(")
    return "\\(" in text or 0 < surplus == text.count("\\)")


def has_bracketed_words(text: str) -> bool:
    sample = sample_of(text)
    words = _LONE_WORD.findall(sample) + _LONE_MARK.findall(sample)
    # A single `(NN)` is a leaf that has lost its word.
    is_damage = len(words) == 1 and words[0].isupper()
    if not words or is_damage:
        return False
    return len(words) > len(LEAF.findall(sample)) - len(_SPACED_WORD.findall(sample))


def has_lemma_after_space(text: str) -> bool:
    """Nearly every leaf has two words, and unlike in `New York` they tend to start alike."""
    sample = sample_of(text)
    pairs = LEAF_WITH_LEMMA.findall(sample)
    if not pairs or len(pairs) < 4 * len(LEAF.findall(sample)):
        return False
    return 3 * sum(are_alike(word, lemma) for _, word, lemma in pairs) >= len(pairs)


def has_bare_trace(text: str) -> bool:
    return _BARE_STAR.search(text) is not None and _TRACE.search(text) is not None


def has_bare_empty_elements(text: str) -> bool:
    """Whether the file marks an empty element by its word, and not by the tag `-NONE-`."""
    if "-NONE-" in text:
        return has_bare_trace(text) and len(_TRACE.findall(text)) > text.count("-NONE-")
    if has_ids(text) or has_bare_trace(text):
        return True
    return not _ROOT.search(text) and _OTHER_EMPTY.search(text) is not None
