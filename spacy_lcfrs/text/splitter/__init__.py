"""Finds the sentences of raw text by rules over lists of words: see docs/reference/text.md."""

from __future__ import annotations

from itertools import accumulate, compress

from .lexicon import lexicon_of
from .lines import at_line_breaks, list_items
from .stops import read_stops
from .unmarked import after_heading, without_stops

__all__ = ["read_text", "sentence_starts"]


def sentence_starts(text: str, lang: str, has_signs: bool = True) -> list[int]:
    return read_text(text, lang, has_signs)[0]


def read_text(text: str, lang: str, has_signs: bool = True) -> tuple[list[int], dict[int, bool]]:
    r"""The offset of each sentence but the first, and for full stops whether they are in a word.

    The text is clean, and between two words it has a space, a line break or two line breaks.
    `has_signs` may say that `without_stops` has nothing to find, which saves its search.

    >>> read_text("News\n\nSee Fig. 3. It shows the U.S. We live there", "en")
    ([6, 18, 36], {13: True, 16: False})
    """
    words = lexicon_of(lang)
    found: list[int] = []
    in_word: dict[int, bool] = {}
    offset = 0
    for paragraph in text.split("\n\n"):
        lines = paragraph.split("\n")
        items = list_items(lines, words) if len(lines) > 1 else []
        firsts = compress(accumulate((len(line) + 1 for line in lines), initial=0), items)
        ends, own = read_stops(paragraph, words, list(firsts))
        starts = set(compress(ends, ends.values()))
        if has_signs:
            starts.update(at for at in without_stops(paragraph, words) if at not in ends)
        if items:
            starts.update(list(at_line_breaks(lines, items, words, starts, ends)))
        if lang == "de":
            starts |= {after_heading(paragraph, start, words) for start in (0, *starts)} - {0}
        found += [offset + start for start in (0, *sorted(starts))]
        in_word.update({offset + at: value for at, value in own.items()} if offset else own)
        offset += len(paragraph) + 2
    return found[1:], in_word
