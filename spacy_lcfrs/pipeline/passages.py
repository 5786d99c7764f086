"""Lines of text as pieces of bounded size that hold whole sentences.

A piece depends only on the text since the last blank line, and not on how that is wrapped. So
a file gives the same pieces as its parts do when it is cut at blank lines.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext

from spacy.language import Language

from ..errors import InputError
from ..treebank.limits import MAX_WORDS
from .sentences import starts_after_stops

#: Text that runs for longer without the end of a sentence is cut at a space.
MAX_PASSAGE = 50_000

_MAX_LEXEMES = 100_000
_ODD_SPACE = re.compile(r"\s{2,}|[^\S ]")
_BROKEN_AT_HYPHEN = re.compile(r"\w-+$")


def bounded_vocabulary(nlp: Language) -> AbstractContextManager[object]:
    """A block whose new words are freed at its end, once the vocabulary is large.

    A small vocabulary may grow, because the tokenizer caches nothing in such a block.
    """
    return nlp.memory_zone() if len(nlp.vocab) > _MAX_LEXEMES else nullcontext()


def passages(
    lines: Iterable[str], nlp: Language, source: str | None = None
) -> Iterator[str]:
    """Yield each paragraph on one line, and a long one in parts that end with a sentence.

    >>> import spacy
    >>> lines = ["A well-", "known  cat", "sleeps.", " ", "Title"]
    >>> list(passages(lines, spacy.blank("en")))
    ['A well-known cat sleeps.', 'Title']
    """
    text = ""
    for number, line in enumerate(lines, 1):
        line = _ODD_SPACE.sub(" ", line).strip()
        if not line:
            if text:
                yield text
            text = ""
            continue
        is_one_word = line[0].isalnum() and _BROKEN_AT_HYPHEN.search(text[-4:])
        text += line if is_one_word or not text else " " + line
        start = 0
        while len(text) - start > MAX_PASSAGE:
            cut = _last_start(text[start : start + MAX_PASSAGE], nlp)
            if not cut:
                cause = f"over {MAX_PASSAGE:,} characters in a row have no space and no full stop"
                raise InputError(cause, source, number)
            yield text[start : start + cut].rstrip()
            start += cut
        text = text[start:]
    if text:
        yield text


def _last_start(text: str, nlp: Language) -> int:
    """Where the last sentence of a text starts, else its last word, else 0."""
    last_word = text.rfind(" ") + 1
    with bounded_vocabulary(nlp):
        # The last word may be cut short, and then be tokenized in another way.
        doc = nlp.make_doc(text[: last_word - 1] if last_word > len(text) // 2 else text)
        starts = [doc[i].idx for i in starts_after_stops(doc)]
    after_space = [start for start in starts if text[start - 1] == " "]
    return (after_space or starts or [last_word])[-1]


def token_lines(lines: Iterable[str], source: str | None = None) -> Iterator[list[str]]:
    """Yield the tokens of each line that has any.

    >>> list(token_lines(["It  rains\\t.", "", "Yes"]))
    [['It', 'rains', '.'], ['Yes']]
    """
    for number, line in enumerate(lines, 1):
        words = line.split(maxsplit=MAX_WORDS)
        if len(words) > MAX_WORDS:
            cause = f"the sentence is longer than the limit of {MAX_WORDS:,} words"
            raise InputError(cause, source, number)
        if words:
            yield words
