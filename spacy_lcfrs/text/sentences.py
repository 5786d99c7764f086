"""Where the sentences of a Doc are, and which of their tokens are words."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, compress, count, pairwise

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import IDX, SENT_START
from spacy.tokens import Doc, Token

from ..files.characters import is_blank, is_clean
from .retokenizing import may_retokenize, retokenize
from .running_text import tidy
from .splitter import read_text
from .splitter.lexicon import lexicon_of
from .splitter.unmarked import after_heading
from .token_texts import BLANK, DOTTED, GLUED, MARKED, SIGN, STOP, UNCLEAN, UNSPACED, read_tokens
from .tokens import stop_changes, word_changes

Indices = NDArray[np.intp]

_NOTABLE = BLANK | UNCLEAN | GLUED | STOP | SIGN | DOTTED
_INSIDE = np.array([-1]).astype(np.uint64)


def split(doc: Doc) -> list[Indices]:
    """The token indices of the words of each sentence that has any.

    A Doc of raw text has its tokens mended here, and gets sentence boundaries if it has none.

    >>> import spacy
    >>> doc = spacy.blank("en")('It rains.\\n"Why?" she asked.')
    >>> [" ".join(doc[int(i)].text for i in words) for words in split(doc)]
    ['It rains .', '" Why ? " she asked .']
    """
    return split_all([doc])[0]


def split_all(docs: Sequence[Doc], *, segment: bool = True) -> list[list[Indices]]:
    """`split` for each Doc.

    Without `segment`, no Doc changes, and one that has no boundaries is one sentence.
    """
    found: dict[int, list[Indices]] = {}
    for doc in docs:
        if len(doc) and id(doc) not in found:
            found[id(doc)] = _split(doc, segment)
    return [found.get(id(doc), []) for doc in docs]


def _split(doc: Doc, segment: bool) -> list[Indices]:
    texts, traits = read_tokens(doc)
    has_starts = bool(traits & MARKED) or "sents" in doc.user_hooks
    # spaCy's corpus reader copies a list of words with a space after every word, the last one
    # included, and forgets that the spaces were unknown.
    is_raw = segment and traits & UNSPACED and not doc.has_unknown_spaces
    starts: list[int] = []
    # A German heading needs no mark.
    is_notable = traits & _NOTABLE or (
        is_raw and doc.lang_ == "de" and after_heading("".join(texts[:8]), 0, lexicon_of("de"))
    )
    if is_raw and is_notable and (not has_starts or may_retokenize(doc)):
        starts, texts, traits = _segment(doc, texts, traits)
    if "sents" in doc.user_hooks:
        starts = [sentence.start for sentence in doc.sents][1:]
    elif has_starts:
        starts = ((doc.to_array(SENT_START)[1:] == 1).nonzero()[0] + 1).tolist()
    elif segment:
        set_starts(doc, starts)
    words = np.arange(len(doc))
    if traits & BLANK:
        words = np.delete(words, _blanks(doc, texts))
        starts = words.searchsorted(starts).tolist()
    return [words[start:end] for start, end in pairwise([0, *starts, len(words)]) if start < end]


def _segment(doc: Doc, texts: list[str], traits: int) -> tuple[list[int], list[str], int]:
    """Mend the tokens. Gives those that start a sentence, and all their texts and traits."""
    if traits & (UNCLEAN | GLUED) and retokenize(doc, word_changes(doc.lang_, texts)):
        texts, traits = _texts_of(doc), _NOTABLE
    tidied = texts
    if traits & (BLANK | UNCLEAN):
        tidied = tidy(texts, _blanks(doc, texts) if traits & BLANK else [], not traits & UNCLEAN)
    offsets, in_word = read_text("".join(tidied).rstrip(), doc.lang_, bool(traits & SIGN))
    starts = offsets and _tokens_at(offsets, tidied)
    if (traits & DOTTED or any(in_word.values())) and (
        changes := stop_changes(doc, tidied, in_word)
    ):
        places = doc.to_array(IDX)[starts]
        if retokenize(doc, changes):
            starts = doc.to_array(IDX).searchsorted(places).tolist()
            texts = _texts_of(doc) if traits & BLANK else []
    return starts, texts, traits


def _texts_of(doc: Doc) -> list[str]:
    return read_tokens(doc)[0]


def _tokens_at(offsets: list[int], texts: list[str]) -> list[int]:
    """The tokens that start at these offsets. No sentence starts inside a token."""
    ends = list(accumulate(map(len, texts)))
    indices = [bisect_right(ends, offset) for offset in offsets]
    return [i for i, offset in zip(indices, offsets, strict=True) if i and ends[i - 1] == offset]


def is_word(token: Token) -> bool:
    """Whether a token is a leaf of its sentence's tree.

    Whitespace is not. Nor is an invisible token, or the mark before a further line of a quotation,
    unless it has a tag or is one of a list of words.
    """
    text = token.text
    if text.isascii() and text[-1] != ">":
        return not text.isspace()
    if not is_blank(text):
        return True
    return not text.isspace() and bool(token.tag or token.doc.has_unknown_spaces)


def word_indices(doc: Doc) -> Indices:
    """The indices of the tokens that are words."""
    return np.delete(np.arange(len(doc)), _blanks(doc, _texts_of(doc)))


def _blanks(doc: Doc, texts: list[str]) -> list[int]:
    """The indices of the tokens that are no words."""
    if is_clean(text := "".join(texts)) and ">" not in text:
        return list(compress(count(), map(str.isspace, texts)))
    return [i for i in compress(count(), map(is_blank, texts)) if not is_word(doc[i])]


def set_starts(doc: Doc, starts: list[int]) -> None:
    """Make the first token and the given ones, and no others, start a sentence."""
    marks = _INSIDE.repeat(len(doc))
    for start in (0, *starts):
        marks[start] = 1
    doc.from_array([SENT_START], marks)  # type: ignore[arg-type]
