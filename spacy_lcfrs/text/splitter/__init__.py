"""Finds the sentences of raw text by rules over lists of words: see docs/reference/text.md."""

from __future__ import annotations

from itertools import accumulate, compress

from .lexicon import Lexicon, lexicon_of
from .lines import at_line_breaks, list_items
from .stops import after_stops
from .unmarked import without_stops

__all__ = ["sentence_starts"]


def sentence_starts(text: str, lang: str, has_signs: bool = True) -> list[int]:
    r"""The offset of each sentence but the first.

    The text is clean, and between two words it has a space, a line break or two line breaks.
    `has_signs` may say that `without_stops` has nothing to find, which saves its search.

    >>> sentence_starts("News\n\nSee Fig. 3. It shows the U.S. We live there.", "en")
    [6, 18, 36]
    """
    words = lexicon_of(lang)
    if "\n" not in text:
        return _in_line(text, words, has_signs)
    found: list[int] = []
    offset = 0
    for paragraph in text.split("\n\n"):
        if offset:
            found.append(offset)
        starts = (_in_lines if "\n" in paragraph else _in_line)(paragraph, words)
        found += [offset + start for start in starts]
        offset += len(paragraph) + 2
    return found


def _in_line(text: str, words: Lexicon, has_signs: bool = True) -> list[int]:
    stops = after_stops(text, words)
    starts = list(compress(stops, stops.values())) if stops else []
    if has_signs and (others := without_stops(text, words)):
        return sorted({*starts, *(start for start in others if start not in stops)})
    return starts


def _in_lines(text: str, words: Lexicon) -> list[int]:
    lines = text.split("\n")
    items = list_items(lines, words)
    offsets = accumulate((len(line) + 1 for line in lines), initial=0)
    stops = after_stops(text, words, list(compress(offsets, items)))
    starts = set(compress(stops, stops.values()))
    starts.update(start for start in without_stops(text, words) if start not in stops)
    return sorted({*starts, *at_line_breaks(lines, items, words, starts, stops)})
