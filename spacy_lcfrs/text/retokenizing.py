"""Gives raw text the tokens that its clean form has, where spaCy's tokenizer has cut it otherwise.

The characters of the Doc, and so its offsets, stay as they are.
"""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import accumulate, pairwise
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
import spacy
from spacy.attrs import IDX, SENT_START
from spacy.language import create_tokenizer
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc
from spacy.vocab import create_vocab

from ..files.characters import clean_text, is_blank, is_clean

#: A longer run without a space is an address or data, and keeps its tokens.
_MAX_RUN = 300
_ANNOTATIONS = ("TAG", "POS", "MORPH", "LEMMA", "DEP", "ENT_IOB")

_DASH = r"(?:[—–―…]+|--+|\.\.\.+)"
# What spaCy leaves on a word beside it: a dash at a contraction, and a footnote mark after a stop.
_CUT = re.compile(
    rf"""(?:(?<=\w['’][^\W\d])|(?<=\w['’][^\W\d]{{2}})|(?<=[Cc]annot))(?:{_DASH}|-(?!\w))
      | {_DASH}(?=[^\W\d]+['’]\w|[Cc]annot)
      | (?:(?<=\w[.,;:?!])|(?<=\w[.,;:?!]["”’)])|(?<=\w\]))\[(?=\w)
    """,
    re.VERBOSE,
)
_SIGN = re.compile(r"[—–―…\[.-](?:(?<![.-])|(?<=\.)\.\.|(?<=-)(?!\w))")
# Characters up to the next space. A word that a line break has cut at a hyphen is one run.
_RUN = re.compile(r"(?:\S*(?:\xad|\w-)[ \t]*(?:\r\n?|\n)[ \t]*(?=\w))?\S+")
_AFTER_HYPHEN = re.compile(r"(?<=-)\s+")
_REST = re.compile(r"\S*")


class _Tokens(NamedTuple):
    #: Where each token of a run ends.
    ends: tuple[int, ...]
    norms: tuple[str, ...]


def mend_tokens(doc: Doc, texts: list[str]) -> bool:
    """Retokenize in place, and say whether anything changed. `texts` are the tokens, with spaces.

    Tokens stay if they are not those of the language's tokenizer, or if a pipe has annotated them.
    """
    changes = []
    offsets: list[int] = []
    for start, run in _suspects("".join(texts)):
        if (tokens := _retokenized(doc.lang_, run)) is not None:
            offsets = offsets or [0, *accumulate(map(len, texts))]
            first, last = bisect_left(offsets, start), bisect_left(offsets, start + len(run))
            if tuple(offset - start for offset in offsets[first:last]) == tokens[0]:
                changes.append((first, last, start, run, tokens[1]))
    if not changes or _is_annotated(doc):
        return False
    _apply(doc, changes)
    return True


def _suspects(text: str) -> Iterator[tuple[int, str]]:
    """The runs that may need other tokens, with their offsets."""
    if not is_clean(text) or "-\n" in text or "-\r" in text:
        for match in _RUN.finditer(text):
            run = match[0]
            if len(run) <= _MAX_RUN and (not is_clean(run) or _SIGN.search(run)):
                yield match.start(), run
        return
    end = 0
    while sign := _SIGN.search(text, end):
        before = text[max(end, sign.start() - _MAX_RUN) : sign.end()].split()[-1]
        start, end = sign.end() - len(before), _REST.match(text, sign.end()).end()  # type: ignore[union-attr]
        if end - start <= _MAX_RUN:
            yield start, text[start:end]


@lru_cache(maxsize=4096)
def _retokenized(lang: str, run: str) -> tuple[tuple[int, ...], _Tokens] | None:
    """Where the tokenizer starts the tokens of a run, and the tokens that it should have."""
    clean = clean_text(run)
    if is_blank(run) or (clean == run and not _CUT.search(run) and len(run.split()) == 1):
        return None
    if (tokenizer := _tokenizer(lang)) is None:
        return None
    # The break after a hyphen stays a token, but the word is cut as if it stood on one line.
    gap = _AFTER_HYPHEN.search(clean)
    joined = _AFTER_HYPHEN.sub("", clean)
    cuts = sorted({0, *(at for cut in _CUT.finditer(joined) for at in cut.span()), len(joined)})
    with tokenizer.vocab.memory_zone():
        given = tokenizer(run)
        starts = tuple(token.idx for token in given)
        given_ends = tuple(token.idx + len(token) for token in given)
        norms = {
            start + token.idx + len(token): token.norm_
            for start, end in pairwise(cuts)
            for token in tokenizer(joined[start:end])
        }
    if gap:
        if gap.start() not in norms:
            return None
        norms = {end + len(gap[0]) * (end > gap.start()): norm for end, norm in norms.items()}
    ends = {_raw_offset(run, end): norm for end, norm in norms.items()}
    if gap:
        ends = {**ends, _raw_offset(run, gap.end()): ""}
    wanted = tuple(sorted(ends))
    if wanted == given_ends or (gap and " " in gap[0][0]):
        return None
    return starts, _Tokens(wanted, tuple(ends[end] for end in wanted))


def _raw_offset(run: str, offset: int) -> int:
    """An offset in the clean form as one in the run. What is invisible goes to the left."""
    return bisect_right(range(len(run) + 1), offset, key=lambda end: _clean_length(run, end)) - 1


def _clean_length(run: str, end: int) -> int:
    # A part of the whitespace after a soft hyphen is dropped like the whole of it.
    head = run[:end]
    return len(clean_text(head.rstrip() if head.rstrip().endswith("\xad") else head))


@cache
def _tokenizer(lang: str) -> Tokenizer | None:
    """The language's tokenizer, if that is spaCy's own."""
    try:
        config: Any = spacy.util.get_lang_class(lang).default_config if lang else None
    except ImportError:
        return None
    if config is None or config["nlp"]["tokenizer"]["@tokenizers"] != "spacy.Tokenizer.v1":
        return None
    defaults = spacy.util.get_lang_class(lang).Defaults
    nlp: Any = SimpleNamespace(Defaults=defaults, vocab=create_vocab(lang, defaults))
    return create_tokenizer()(nlp)


def _is_annotated(doc: Doc) -> bool:
    return (
        any(map(doc.has_annotation, _ANNOTATIONS))
        or any(map(len, doc.spans.values()))
        or bool(doc.tensor.size)
        or "sents" in doc.user_hooks
        or doc.user_data.get(("._.", "trf_data", None, None)) is not None  # type: ignore[call-overload]
    )


def _apply(doc: Doc, changes: list[tuple[int, int, int, str, _Tokens]]) -> None:
    marks = dict(doc.to_array([IDX, SENT_START]).tolist())
    with doc.retokenize() as retokenizer:
        for first, last, *_ in changes:
            if last - first > 1:
                retokenizer.merge(doc[first:last])
    indices = doc.to_array(IDX).searchsorted([start for _, _, start, _, _ in changes]).tolist()
    with doc.retokenize() as retokenizer:
        for index, (*_, run, tokens) in zip(indices, changes, strict=True):
            token = doc[index]
            words = [run[start:end] for start, end in pairwise((0, *tokens.ends))]
            if len(words) == 1:
                token.norm_ = tokens.norms[0]
            else:
                heads: Any = [(token, number) for number in range(len(words))]
                retokenizer.split(token, words, heads, {"NORM": list(tokens.norms)})
    # A new token starts no sentence.
    inside = np.uint64(-1 % 2**64) if any(list(marks.values())[1:]) else np.uint64(0)
    kept = [marks.get(offset, inside) for offset in doc.to_array(IDX).tolist()]
    doc.from_array([SENT_START], np.array(kept, dtype=np.uint64))  # type: ignore[arg-type]
