"""Learns from plain text which words have a capital mostly where they open a sentence.

`python -m spacy_lcfrs.text.splitter.learning LANG FILE...` rewrites the list of that language.
"""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Iterable

from ...files.sources import open_sources
from ...files.text import read_lines
from .lexicon import OPENERS, POSSIBLE

_MIN_COUNT = 4
# A capitalized word after a line's start or a sure stop, or else after a word.
_CAPITALIZED = re.compile(r"(?:(^|[a-z]{4} ?[.?!] )|(?<=[\w,] ))([A-ZÄÖÜÉ][^\W\dA-Z_]*)\b")


def count_openers(lines: Iterable[str]) -> list[tuple[str, int, int]]:
    """Each such word, with how often it has a capital at the start of a sentence and inside one.

    A word that is never written without a capital is a name, wherever it stands.

    >>> count_openers(["Then Ann left. Bob left, and then Ann came back."] * 4)
    [('Then', 4, 0)]
    """
    first: Counter[str] = Counter()
    inside: Counter[str] = Counter()
    words: Counter[str] = Counter()
    for line in lines:
        words.update(line.replace("’", " ").replace("'", " ").split())
        for match in _CAPITALIZED.finditer(line):
            (inside if match[1] is None else first)[match[2]] += 1
    return sorted(
        (word, count, inside[word])
        for word, count in first.items()
        if count >= max(_MIN_COUNT, POSSIBLE * (count + inside[word]))
        and words[word.lower()] > inside[word]
    )


def main(lang: str, *paths: str) -> None:
    rows = count_openers(line for source in open_sources(paths) for line in read_lines(source))
    table = "".join(f"{word}\t{first}\t{inside}\n" for word, first, inside in rows)
    (OPENERS / f"{lang}.tsv").write_text(table, encoding="utf-8", newline="\n")
    print(f"Wrote {len(rows):,} words to {OPENERS / lang}.tsv")


if __name__ == "__main__":
    main(*sys.argv[1:])
