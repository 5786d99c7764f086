"""Finds a mark with which a file glues something to its words, tags or labels, whichever it is.

Where it shows what the glued part is, the result is a dialect that parts it. Otherwise it is the
text of a warning. Each step is given a sample from which the earlier ones have taken their part.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from ....files.messages import quote
from ..escapes import unescape_penn_word
from ..labels import NO_FUNCTION, ROOT_LABELS
from . import evidence
from .dialects import EMPTY, Dialect
from .evidence import LEAF, are_alike
from .notes import noted_label, noted_leaf

Finding = Dialect | str | None

#: No tag set has these inside its names, so a fifth of the names is enough to show one.
_SEPARATORS = "^:/|%@#=~;[{<§¦·•¤¬"
#: These also stand in names, as in `grup.nom`, `P+D` and `V_INF`, and so are only reported.
_CONNECTORS = "+._*&,!>\\"
_CLOSING = {"[": "]", "{": "}", "<": ">"}
_MARK = re.compile(rf"(?<=.)(?:\\/|([{re.escape(_SEPARATORS + _CONNECTORS)}-])\1*)(?=.)")
_NOTES_AND_ESCAPES = re.compile(r"\0[^\s()]*|#(?:x[0-9A-F]{0,4}|[LR]RB)#")
_LABEL = re.compile(r"\(\s*([^\s()]+)\s*(?=\([^)])")
# A label or a tag, its notes, and for a tag the space before its word.
_NAME = re.compile(r"\(\s*([^\s()\0]+)([^\s()]*)(\s+(?=[^\s()]))?")
_INDEXES = re.compile(r"(?:[-=][0-9]{1,9}){1,2}\Z")
_CATEGORY = re.compile(r"S|SBAR|SIMPX|[ACINPV][PX]|AD[JV]P|[AFI]?CL", re.IGNORECASE)
_DOUBLED = re.compile(r"([^\w\s]{1,3}?)([^\w\s]+?|_)\1")
_DOUBLED_STARTS = ".,;:?!\"'`«»„“”‘’…—–"
_EMOTICON_TAG = re.compile(r"NFP|SYM|UH|EMO|X")
_ENGLISH_TAG = re.compile(r"\((?:JJ|NN[SP]?|RB|UH)\s")


class _Glue(NamedTuple):
    """The commonest mark among some names or words, and those in which it is the first."""

    mark: str
    found: list[str]
    share: float

    def parts(self) -> list[tuple[str, str]]:
        return [_split(text, self.mark) for text in self.found]

    def warning(self, field: str) -> str:
        amount = "most" if self.share > 0.5 else "many"
        example = quote(unescape_penn_word(self.found[0]))
        return (
            f"{amount} {field} have {self.mark!r} inside, as in {example}; they are kept whole, "
            "with whatever is glued to them in this way"
        )


class _Sample:
    """The labels, tags and words of some text. Punctuation seldom has what the words have."""

    def __init__(self, text: str) -> None:
        self.text = text
        if "\0" in text or "#" in text:
            text = _NOTES_AND_ESCAPES.sub(lambda match: "x" * (match[0][0] == "#"), text)
        self.leaves: list[tuple[str, str]] = []
        self.punctuation: list[tuple[str, str]] = []
        for leaf in LEAF.findall(text):
            if not (leaf[1].isalnum() or any(map(str.isalnum, leaf[1]))):
                self.punctuation.append(leaf)
            elif leaf[1] != "0":
                self.leaves.append(leaf)
        labels = [label for label in _LABEL.findall(text) if label not in ROOT_LABELS]
        self.label_glue = _glue(labels, _mark_in_name)
        self.tag_glue = _glue([tag for tag, _ in self.leaves], _mark_in_name)
        # The slashes and features of a categorial grammar are parts of its categories.
        self.is_categorial = "\\" in "".join(labels)


def find_glued(sample: str, text: str) -> Iterator[Dialect | str]:
    """The dialects and warnings of `text`. `sample` is a part of it, in plain brackets."""
    seen = _Sample(sample)
    is_ours = evidence.may_be_ours(text)
    steps: list[Callable[[_Sample], Finding]] = [] if is_ours else [_functions, _features]
    steps += [_other_names, partial(_lemmas, text, is_ours)]
    for step in steps:
        if isinstance(found := step(seen), Dialect):
            seen = _Sample(found.rewrite(seen.text))
        if found is not None:
            yield found


def find_warnings(sample: str) -> Iterator[str]:
    """The warnings for brackets of which nothing is to be parted."""
    seen = _Sample(sample)
    yield from filter(None, [_other_names(seen), _other_words(_word_glue(seen))])


def _glue(texts: list[str], find_mark: Callable[[str], str | None]) -> _Glue:
    marks = {text: find_mark(text) for text in set(texts) if not text.isalnum()}
    counts = Counter(filter(None, map(marks.get, texts)))
    mark = max(counts, key=counts.__getitem__, default="")
    found = [text for text in texts if marks.get(text) == mark] if mark else []
    return _Glue(mark, found, len(found) / max(len(texts), 1))


def _mark_in_name(name: str) -> str | None:
    """The first separator, else the first connector. The hyphen has its own rules."""
    if "|<" in name:
        return None
    marks = [match[0] for match in _MARK.finditer(_INDEXES.sub("", name)) if match[1] != "-"]
    return min(marks, key=lambda mark: mark[0] not in _SEPARATORS, default=None)


def _split(text: str, mark: str) -> tuple[str, str]:
    at = text.find(mark, 1)
    if at < 0 or not (rest := text[at + len(mark) :].removesuffix(_CLOSING.get(mark, ""))):
        return text, ""
    return text[:at], rest


def _separates(glue: _Glue) -> bool:
    return len(glue.found) >= 2 and glue.share >= 0.2 and glue.mark[0] in _SEPARATORS


def _renaming(
    part: Callable[[str, bool], tuple[str, str]], kind: str, has_whole_tags: bool = False
) -> Dialect:
    """`part` takes a name and whether it is a tag, and gives what stays and the note."""

    def replace(match: re.Match[str]) -> str:
        bare = _INDEXES.sub("", match[1])
        name, note = part(bare, match[3] is not None)
        if not note:
            return match[0]
        is_nothing = note in (NO_FUNCTION, "-", "_") or name in (EMPTY, "ID", "CODE")
        label = noted_label(name + match[1][len(bare) :], **{kind: "" if is_nothing else note})
        return f"({label}{match[2]}{match[3] or ''}"

    return Dialect(pattern=_NAME, replacement=replace, has_whole_tags=has_whole_tags)


def _functions(seen: _Sample) -> Finding:
    """`NP:SB` or `SUBJ:np`. A tag has a function only where labels have one after that mark."""
    glue = seen.label_glue
    mark = glue.mark
    is_shared = bool(mark) and mark == seen.tag_glue.mark and _separates(seen.tag_glue)
    is_shown = _separates(glue) or (is_shared and glue.share > 0.5)
    # After ^ stands the parent's label, and in brackets stand features.
    if not is_shown or seen.is_categorial or mark[0] in "^[{<":
        return None
    heads, rests = zip(*glue.parts(), strict=True)
    if 10 * sum(re.fullmatch(r"[\w<>-]+", rest) is not None for rest in rests) < 8 * len(rests):
        return None
    is_first = _categories(rests) > _categories(heads)
    function = re.compile(
        rf"(?<=.){re.escape(mark)}([^{re.escape(_SEPARATORS.replace('<', ''))}]+)"
    )

    def part(name: str, is_tag: bool) -> tuple[str, str]:
        if is_first:
            head, rest = _split(name, mark)
            return rest, rest and head
        match = function.search(name)
        return (name[: match.start()] + name[match.end() :], match[1]) if match else (name, "")

    return _renaming(part, "function", is_shared)


def _categories(names: Iterable[str]) -> int:
    return sum(_CATEGORY.fullmatch(name) is not None for name in names)


def _features(seen: _Sample) -> Finding:
    """`N^N^PL`, `NP[case=nom]`, or a tag with its word's lemma."""
    glue = seen.tag_glue if _separates(seen.tag_glue) else seen.label_glue
    if not _separates(glue) or seen.is_categorial:
        return None
    pairs = [(word, _split(tag, glue.mark)[1]) for tag, word in seen.leaves]
    alike = sum(are_alike(word, rest) and not rest.isupper() for word, rest in pairs)
    is_lemma = 2 * alike > len(pairs) > 2

    def part(name: str, is_tag: bool) -> tuple[str, str]:
        is_whole = "|<" in name or (is_lemma and not is_tag) or _NOTES_AND_ESCAPES.search(name)
        return (name, "") if is_whole else _split(name, glue.mark)

    return _renaming(part, "lemma" if is_lemma else "morph")


def _other_names(seen: _Sample) -> str | None:
    fields = {"labels": seen.label_glue, "tags": seen.tag_glue}
    shown = {field: glue for field, glue in fields.items() if glue.share > 0.5 or _separates(glue)}
    for field, glue in shown.items():
        if sum(len(other.found) for other in shown.values() if other.mark == glue.mark) >= 4:
            return glue.warning(field)
    # As in NP_SBJ. Only some phrases have a function, but the category before it shows the mark.
    glue = seen.label_glue
    if glue.share >= 0.2 and glue.mark != "+" and _categories(a for a, _ in glue.parts()) >= 2:
        return glue.warning("labels")
    return None


def _word_glue(seen: _Sample) -> _Glue:
    """Words have marks of their own, so the one that most of them hold counts, first or not."""
    words = [word for _, word in seen.leaves]
    marked = [word for word in words if not word.isalnum()]
    marks = [dict.fromkeys(match[0] for match in _MARK.finditer(word)) for word in marked]
    counts = Counter(mark for held in marks for mark in held)
    mark = max(counts, key=counts.__getitem__, default="")
    found = [word for word, held in zip(marked, marks, strict=True) if mark in held]
    return _Glue(mark, found, len(found) / max(len(words), 1))


def _other_words(glue: _Glue) -> str | None:
    return glue.warning("words") if glue.share > 0.5 and len(set(glue.found)) >= 3 else None


def split_lemma(text: str, mark: str) -> tuple[str, str] | None:
    """Part a word from its lemma, at that mark whose two sides are most alike.

    >>> [split_lemma(text, "-") for text in ("Norður-Ameríku-norður-ameríka", "---", "-")]
    [('Norður-Ameríku', 'norður-ameríka'), ('-', '-'), None]
    """
    if mark in _CLOSING:
        text = text.removesuffix(_CLOSING[mark])
    places = [at for at in range(1, len(text) - len(mark)) if text.startswith(mark, at)][:20]

    def likeness(parts: tuple[str, str]) -> tuple[bool, bool, int]:
        word, lemma = parts
        is_even = word.count(mark) == lemma.count(mark)
        return are_alike(word, lemma), is_even, -abs(len(word) - len(lemma))

    return max(((text[:at], text[at + len(mark) :]) for at in places), key=likeness, default=None)


def _lemmas(text: str, is_ours: bool, seen: _Sample) -> Finding:
    """`cats=cat`, on nearly all words or on punctuation alone."""
    glue, doubled = _word_glue(seen), _doubling_mark(seen)
    if not is_ours and glue.share >= 0.8 and _are_lemmas(glue, text, glue.mark == doubled):
        return _lemma_dialect(glue.mark, True)
    if not is_ours and doubled and (glue.mark != doubled or not _other_words(glue)):
        return _lemma_dialect(doubled, False)
    return _other_words(glue)


def _doubling_mark(seen: _Sample) -> str | None:
    """The mark in `.-.` and `,-,`, if most punctuation is written so."""
    words = [word for tag, word in seen.punctuation if not _EMOTICON_TAG.match(tag)]
    found = filter(None, map(_DOUBLED.fullmatch, words))
    counts = Counter(m[2] for m in found if m[1][0] in _DOUBLED_STARTS and m[1][0] not in m[2])
    mark = max(counts, key=counts.__getitem__, default="")
    return mark if 2 * counts[mark] >= len(words) and _MARK.search(f"a{mark}a") else None


def _are_lemmas(glue: _Glue, text: str, is_on_punctuation: bool) -> bool:
    """Whether the words have two halves, mostly alike, and more than chance shows that."""
    # After another mark, `./.` may also be a word and its tag.
    if is_on_punctuation and glue.mark == "-":
        return True
    pairs = list(filter(None, (split_lemma(word, glue.mark) for word in glue.found)))
    alike = [pair for pair in pairs if are_alike(*pair)]
    if 2 * len(alike) < len(pairs) or 2 * sum(glue.mark in "".join(p) for p in pairs) > len(pairs):
        return False
    if is_on_punctuation:
        return True
    distinct = {(word, lemma) for word, lemma in alike if not word[0].isdigit()}
    if glue.mark != "-":
        return len(distinct) >= 2
    # English has such words as so-so and tip-top.
    if _ENGLISH_TAG.search(text):
        return sum(word.casefold() == lemma for word, lemma in distinct) >= 10
    return len(distinct) >= 10 or (len(pairs) >= 2 and evidence.has_ids(text))


def _lemma_dialect(mark: str, is_on_words: bool) -> Dialect:
    def replace(match: re.Match[str]) -> str:
        parts = split_lemma(match[2], mark)
        if parts and (is_on_words or (parts[0] == parts[1] and not parts[0][0].isalnum())):
            return noted_leaf(match[1], *parts)
        return match[0]

    def fits(tree: str) -> bool:
        words = [word for _, word in LEAF.findall(tree) if word != "0"]
        return 2 * sum(mark in word[1:-1] for word in words) >= len(words)

    # The corpora that use the hyphen are historical ones, which have no tag for empty elements.
    return Dialect(
        pattern=LEAF,
        replacement=replace,
        fits=fits if is_on_words and mark == "-" else lambda tree: True,
        has_bare_empty_elements=mark == "-",
    )
