"""All that the splitter knows of the words of one language."""

from __future__ import annotations

import re
from enum import Enum, auto
from functools import cache

from spacy.util import get_lang_class

from ...about import DATA
from .languages import ORDINAL_STOPS, WORDS

OPENERS = DATA / "sentences"

# Of the uses of a word with a capital, the share that opens a sentence.
POSSIBLE, LIKELY = 0.5, 0.8

_DOTTED = re.compile(r"(?:[^\W\d_]{1,2}\.)+[^\W\d_]{1,2}")
_NO_VOWEL = re.compile(r"[B-DF-HJ-NP-TV-XZb-df-hj-np-tv-xz][b-df-hj-np-tv-xz]{1,4}")


class Short(Enum):
    """The kinds of abbreviation, as `Words` describes them."""

    LEADING = auto()
    PLAIN = auto()
    CLOSING = auto()
    NUMBERED = auto()
    COUNTED = auto()
    INITIAL = auto()
    #: Letters with stops between them, such as `U.S`.
    DOTTED = auto()


class Lexicon:
    def __init__(self, lang: str) -> None:
        self.lang = lang
        self.has_ordinal_stops = lang in ORDINAL_STOPS.split()
        self.names = self._words("names")
        self.linking = self._words("linking")
        self.following = self._words("following")
        self.saying = self._words("saying")
        self.greetings = tuple(self._words("greetings"))
        self.farewells = frozenset(map(str.lower, self._words("farewells")))
        self.openers = _read_openers(lang)
        # spaCy's lists for our three languages hold ordinary words too.
        kind = Short.NUMBERED if lang in WORDS else Short.PLAIN
        self._short = dict.fromkeys(_spacy_abbreviations(lang), kind)
        for kind in (Short.COUNTED, Short.NUMBERED, Short.PLAIN, Short.CLOSING, Short.LEADING):
            for word in self._words(kind.name.lower()):
                forms = (word, word.capitalize(), word.upper()) if word.islower() else (word,)
                # In capitals, one without stops is as likely to be another word: CA, ED, MS.
                self._short.update(dict.fromkeys(forms if "." in word else forms[:2], kind))

    def _words(self, name: str) -> frozenset[str]:
        lists = (getattr(WORDS[lang], name) for lang in ("", self.lang) if lang in WORDS)
        return frozenset(word.replace("_", " ") for words in lists for word in words.split())

    def abbreviation(self, word: str) -> Short | None:
        """The kind of abbreviation that a word is if a stop follows it."""
        if len(word) == 1 and word.isupper():
            return Short.INITIAL
        kind = self._short.get(word)
        if kind is None or kind is Short.NUMBERED:
            if "." in word and _DOTTED.fullmatch(word):
                return Short.DOTTED
            if len(word) < 6 and _NO_VOWEL.fullmatch(word):
                return Short.NUMBERED if word.islower() else kind or Short.PLAIN
            if word.endswith("str"):
                return Short.NUMBERED
        return kind


@cache
def lexicon_of(lang: str) -> Lexicon:
    return Lexicon(lang)


def _read_openers(lang: str) -> dict[str, float]:
    if not lang or lang not in WORDS:
        return {}
    openers = {}
    for line in (OPENERS / f"{lang}.tsv").read_text(encoding="utf-8").splitlines():
        word, first, inside = line.split("\t")
        openers[word] = int(first) / (int(first) + int(inside))
    return openers


def _spacy_abbreviations(lang: str) -> list[str]:
    try:
        exceptions = get_lang_class(lang).Defaults.tokenizer_exceptions if lang else {}
    except ImportError:
        return []
    return [word[:-1] for word in exceptions or () if word.endswith(".") and word[0].isalpha()]
