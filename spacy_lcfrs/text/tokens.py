"""Finds where spaCy's tokenizer has cut raw text otherwise than a treebank would."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import accumulate, pairwise
from types import SimpleNamespace
from typing import Any

import spacy
from spacy.language import create_tokenizer
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc
from spacy.vocab import create_vocab

from ..files.characters import clean_text, is_blank, is_clean
from .hyphens import joint
from .retokenizing import Change
from .vocabulary import LANGUAGES

#: A longer run without a space is an address or data, and keeps its tokens.
_MAX_RUN = 300
_MAX_LEXEMES = 20_000

_DASH = r"(?:[—–―…]+|--+|\.\.\.+)"
# What is one token, whatever spaCy makes of it.
_WHOLE = re.compile(
    rf"""# Brackets that are part of a word.
        (?<![\w-])(?:[\w-]*[^\W\d]-?\([^\W\d]+-?\)|\([^\W\d]+-?\)(?=-?[^\W\d]))(?:-?\w)*
      # German endings for each gender.
      | (?<![\w-])[A-ZÄÖÜ][\w-]+/-?in(?:nen)?\b | \b(?:ein|jed)e[mnr]?/[mnr]\b
      # Short years, and Dutch words that start with an apostrophe.
      | (?<![^(])['’](?:[st](?=-[A-Z])(?:-\w+)+ | (?:ie|ns|\d\d)(?=[.,;:?!)]*$))
      # Any other bracket between two words, and a footnote mark after a stop.
      | (?<=\w)\((?=\w) | (?<=[\w-])\)(?=\w)
      | (?:(?<=\w[.,;:?!])|(?<=\w[.,;:?!]["”’)])|(?<=\w\]))\[(?=\w)
      # A dash at a contraction.
      | (?:(?<=\w['’][^\W\d])|(?<=\w['’][^\W\d]{{2}})|(?<=[Cc]annot))(?:{_DASH}|-(?!\w))
      | {_DASH}(?=[^\W\d]+['’]\w|[Cc]annot)
    """,
    re.VERBOSE,
)
_APOSTROPHE = re.compile(r"(?<=\w)[’‘´`](?=[^\W\d])|(?<!\w)[’‘´`](?=(?:[kmnst]|ie|ns)\b(?!['’]))")
_SIGN = re.compile(
    r"[—–―…\[.()'’‘´`/-](?:(?<![.()'/-])|(?<=/)-?(?:in|[mnr]\b)|(?<=\.)\.\.|(?<=-)(?!\w)"
    r"|(?<=\w\()|(?<=\))(?=[\w-])|(?<=')(?<!\w')(?=\w))"
)
# Characters up to the next space. A word that line breaks have cut at hyphens is one run.
_RUN = re.compile(r"(?:\S*(?:\xad|\w-)[ \t]*(?:\r\n?|\n)[ \t]*(?=\w))*\S+")
_BROKEN = re.compile(r"(?:-[ \t]*(?:\r\n?|\n))")
_HYPHEN_BREAK = re.compile(r"-\s+")
_REST = re.compile(r"\S*")
# Markdown's marks before the further lines of a quotation.
_QUOTED = re.compile(r"^[ \t]*>.*((?:\n[ \t]*>.*)+)", re.MULTILINE)
_QUOTE_MARKS = re.compile(r"(?:\s*?\n[ \t]*>(?:[ \t]*>)*)+")

_Tokens = tuple[tuple[int, ...], tuple[str, ...]]


def word_changes(lang: str, texts: list[str]) -> list[Change]:
    """The changes that give words the tokens of their clean form. `texts` have their spaces.

    Tokens stay if they are not those of the language's tokenizer.
    """
    changes = []
    offsets: list[int] = []
    for start, run in _suspects(text := "".join(texts)):
        if (found := _mended(lang, run)) is not None:
            offsets = offsets or [0, *accumulate(map(len, texts))]
            first, last = bisect_left(offsets, start), bisect_left(offsets, start + len(run))
            if tuple(offset - start for offset in offsets[first:last]) == found[0]:
                changes.append(Change(first, last, *found[1]))
    return sorted([*changes, *_quote_marks(text, texts, changes)]) if ">" in text else changes


def _quote_marks(text: str, texts: list[str], others: list[Change]) -> Iterator[Change]:
    """Join each mark to the line break before it, which makes it no word."""
    offsets = [0, *accumulate(map(len, texts))]
    taken = {i for change in others for i in range(change.first, change.last)}
    for quotation in _QUOTED.finditer(text):
        for marks in _QUOTE_MARKS.finditer(text, *quotation.span(1)):
            first = bisect_right(offsets, marks.start() + marks[0].index("\n")) - 1
            last = bisect_left(offsets, marks.end())
            length, whole = marks.end() - offsets[first], "".join(texts[first:last]).rstrip(" ")
            if is_blank(whole[:length]) and last - first > 1 and taken.isdisjoint([last - 1]):
                ends = tuple(sorted({length, len(whole)}))
                yield Change(first, last, ends, ("",) * len(ends))


def stop_changes(doc: Doc, texts: list[str], in_word: dict[int, bool]) -> list[Change]:
    """The changes that put each full stop inside its word or outside, by its offset in `texts`."""
    changes: list[Change] = []
    if doc.lang_ not in LANGUAGES:
        return changes
    ends = list(accumulate(map(len, texts)))
    for offset, is_inside in in_word.items():
        i = bisect_right(ends, offset)
        word = texts[i].rstrip()
        if offset != ends[i] - len(texts[i]) + len(word) - 1 or is_inside != (word == "."):
            continue
        raw, before = doc[i].text, texts[i - 1] if i else ""
        if not is_inside and raw.endswith(".") and _keeps_stop(doc.lang_, word):
            changes.append(Change(i, i + 1, (len(raw) - 1, len(raw)), ("", "")))
        elif is_inside and before[-1:].isalnum() and not _keeps_stop(doc.lang_, f"{before}."):
            changes.append(Change(i - 1, i + 1, (len(doc[i - 1]) + len(raw),), ("",)))
    return changes


@lru_cache(maxsize=4096)
def _keeps_stop(lang: str, word: str) -> bool:
    return _tokenize(lang, word)[-1].text != "."


def _suspects(text: str) -> Iterator[tuple[int, str]]:
    """The runs that may need other tokens, with their offsets."""
    if not is_clean(text):
        for match in _RUN.finditer(text):
            run = match[0]
            if len(run) <= _MAX_RUN and (not is_clean(run) or _SIGN.search(run)):
                yield match.start(), run
        return
    end = 0
    while sign := _SIGN.search(text, end):
        before = text[max(end, sign.start() - _MAX_RUN) : sign.end()].split()[-1]
        start, end = sign.end() - len(before), _REST.match(text, sign.end()).end()  # type: ignore[union-attr]
        if _BROKEN.match(text, end - 1) and (own := _RUN.match(text, start, start + _MAX_RUN + 1)):
            end = max(end, own.end())
        if end - start <= _MAX_RUN:
            yield start, text[start:end]


@lru_cache(maxsize=4096)
def _mended(lang: str, run: str) -> tuple[tuple[int, ...], _Tokens] | None:
    """Where the tokenizer starts the tokens of a run, and the tokens that it should have."""
    clean, places = _clean_form(lang, run)
    if is_blank(run) or (clean == run and not _WHOLE.search(run)) or not _has_tokenizer(lang):
        return None
    norms: dict[int, str] = {}
    wholes = {match.span() for match in _WHOLE.finditer(clean)}
    for start, end in pairwise(sorted({0, *(at for span in wholes for at in span), len(clean)})):
        tokens: Any = [] if (start, end) in wholes else _tokenize(lang, clean[start:end])
        norms.update({start + t.idx + len(t): t.norm_ for t in tokens} or {end: ""})
    # What is invisible goes to the left. A line break between two tokens is a third.
    ends = {}
    for end, norm in norms.items():
        piece = run[places[end - 1] : places[end]]
        ends[places[end]] = ""
        ends[places[end] if "\xad" in piece else places[end - 1] + len(piece.rstrip())] = norm
    given = _tokenize(lang, run)
    wanted = tuple(sorted(ends))
    if wanted == tuple(token.idx + len(token) for token in given):
        return None
    return tuple(token.idx for token in given), (wanted, tuple(map(ends.__getitem__, wanted)))


def _clean_form(lang: str, run: str) -> tuple[str, list[int]]:
    """A run as it is written on one line, and where each offset in that is in the run."""
    clean, start = "", 0
    places: list[int] = []
    for match in (*_HYPHEN_BREAK.finditer(run), None):
        end = match.start() if match else len(run)
        between = joint(run[:end], run[match.end() :], lang) if match else ""
        if between == "- ":
            return run, []
        piece = run[start:end] + between
        own = clean_text(piece)
        offsets = range(len(own)) if own == piece else _raw_offsets(piece, len(own))
        clean, places = clean + own, places + [start + offset for offset in offsets]
        start = match.end() if match else end
    if lang != "en":
        clean = _APOSTROPHE.sub("'", clean)
    return clean, [*places, len(run)]


def _raw_offsets(piece: str, length: int) -> list[int]:
    # A part of the whitespace after a soft hyphen is dropped like the whole of it.
    heads = (piece[:end] for end in range(len(piece) + 1))
    lengths = [len(clean_text(h.rstrip() if h.rstrip().endswith("\xad") else h)) for h in heads]
    return [bisect_right(lengths, offset) - 1 for offset in range(length)]


def _tokenize(lang: str, text: str) -> Doc:
    # All threads share this tokenizer, so it can have no memory zone: leaving one frees the words
    # that other threads are reading. A full one is dropped instead.
    if len((tokenizer := _tokenizer(lang)).vocab) > _MAX_LEXEMES:
        _tokenizer.cache_clear()
    return tokenizer(text)


@cache
def _has_tokenizer(lang: str) -> bool:
    """Whether the language's tokenizer is spaCy's own."""
    try:
        config: Any = spacy.util.get_lang_class(lang).default_config if lang else None
    except ImportError:
        return False
    return bool(config) and config["nlp"]["tokenizer"]["@tokenizers"] == "spacy.Tokenizer.v1"


@cache
def _tokenizer(lang: str) -> Tokenizer:
    # A whole `Language` would import every installed plugin.
    defaults = spacy.util.get_lang_class(lang).Defaults
    nlp: Any = SimpleNamespace(Defaults=defaults, vocab=create_vocab(lang, defaults))
    return create_tokenizer()(nlp)
