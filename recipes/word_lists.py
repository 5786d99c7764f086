"""Counts in plain text what the tokens and sentences of raw text are found with.

`python -m recipes.word_lists LANG FILE...` rewrites that language's lists in `data/sentences/`.
"""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from spacy_lcfrs.files.sources import open_sources
from spacy_lcfrs.files.text import read_lines
from spacy_lcfrs.text.splitter.languages import ORDINAL_STOPS
from spacy_lcfrs.text.splitter.lexicon import LIKELY, POSSIBLE
from spacy_lcfrs.text.vocabulary import LISTS

_MIN_COUNT = 4
#: A word is kept if it is more than this share of its text, and occurs at least twice.
_MIN_SHARE = 5e-7
# A capitalized word after a line's start or a sure stop, or else after a word.
_CAPITALIZED = re.compile(r"(?:(^|[a-z]{4} ?[.?!] )|(?<=[\w,] ))([A-ZÄÖÜÉ][^\W\dA-Z_]*)\b")
_WORD = re.compile(r"[^\W\d_]+(?:-[^\W\d_]+)?")
_GOES_ON = re.compile(r"(?<![\w.'’-])([^\W\d_]{1,6})\.(?:,| [a-zäöü\d])")
_NUMBER = re.compile(r"(?<!\d\. )\b(\w+) \d{1,3}\. (?=([A-ZÄÖÜ]\w+))")


def count_openers(text: str) -> list[tuple[str, int, int]]:
    r"""The words whose capital mostly opens a sentence, and how often it does and does not.

    A word that is never written without a capital is a name, wherever it stands.

    >>> count_openers("Then Ann left. Bob left, and then Ann came back.\n" * 4)
    [('Then', 4, 0)]
    """
    first: Counter[str] = Counter()
    inside: Counter[str] = Counter()
    words: Counter[str] = Counter()
    for line in text.splitlines():
        words.update(line.replace("’", " ").replace("'", " ").split())
        for match in _CAPITALIZED.finditer(line):
            (inside if match[1] is None else first)[match[2]] += 1
    return sorted(
        (word, count, inside[word])
        for word, count in first.items()
        if count >= max(_MIN_COUNT, POSSIBLE * (count + inside[word]))
        and words[word.lower()] > inside[word]
    )


def whole_words(text: str) -> list[str]:
    """The words that need no stop, in lower case. One with a hyphen is mostly written with it."""
    chunks = Counter(text.lower().split())
    least = max(2, _MIN_SHARE * chunks.total())
    bare: Counter[str] = Counter()
    stopped: Counter[str] = Counter()
    for chunk, count in chunks.items():
        word = chunk.strip("\"'()[]“”„‘’«»,;:?!")
        if _WORD.fullmatch(word):
            bare[word] += count
        elif word.endswith("."):
            stopped[word[:-1]] += count
    goes_on = Counter(map(str.lower, _GOES_ON.findall(text)))
    return sorted(
        word
        for word, count in bare.items()
        if count + stopped[word] >= least
        and stopped[word] < 5 * count
        and (goes_on[word] < 2 or goes_on[word] < 0.03 * count)
        and ("-" not in word or bare[word.replace("-", "")] < count)
    )


def around_ordinals(text: str, openers: Iterable[str]) -> list[str]:
    """The words before an ordinal, as `word 1.`, and the nouns after one, as `1. Word`.

    A number with a stop is an ordinal after those words after which no opener ever follows it.
    """
    openers = set(openers)
    pairs = [(before.lower(), after) for before, after in _NUMBER.findall(text.replace("\n", " "))]
    uses = Counter(before for before, _ in pairs)
    ends = Counter(before for before, after in pairs if after in openers)
    leading = {word for word, n in uses.items() if n >= _MIN_COUNT and ends[word] < 0.05 * n}
    nouns = Counter(after for before, after in pairs if before in leading and after not in openers)
    return sorted(
        [f"{word} 1." for word in leading if word.isalpha()]
        + [f"1. {noun}" for noun, count in nouns.items() if count >= 2]
    )


def write_lists(lang: str, text: str, folder: Path) -> None:
    rows = count_openers(text)
    lists = {
        f"{lang}.tsv": [f"{word}\t{first}\t{inside}" for word, first, inside in rows],
        f"{lang}-words.txt": whole_words(text),
    }
    if lang in ORDINAL_STOPS.split():
        likely = (word for word, first, inside in rows if first >= LIKELY * (first + inside))
        lists[f"{lang}-ordinals.txt"] = around_ordinals(text, likely)
    for name, lines in lists.items():
        (folder / name).write_text("\n".join([*lines, ""]), encoding="utf-8", newline="\n")
        print(f"Wrote {len(lines):,} lines to {folder / name}")


if __name__ == "__main__":
    sources = open_sources(sys.argv[2:])
    write_lists(sys.argv[1], "\n".join(line for s in sources for line in read_lines(s)), LISTS)
