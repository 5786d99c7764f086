"""All that the splitter knows of the words of one language."""

from __future__ import annotations

import re
from enum import Enum, auto
from functools import cache, lru_cache

from spacy.util import get_lang_class

from ..vocabulary import LANGUAGES, read_list, vocabulary_of
from .languages import ORDINAL_STOPS, WORDS

# Of the uses of a word with a capital, the share that opens a sentence.
POSSIBLE, LIKELY = 0.5, 0.8

_DOTTED = re.compile(r"(?:[^\W\d_]{1,2}\.)+[^\W\d_]{1,2}")
_UNITS = ("km", "cm", "mm", "kg", "mg", "ml", "ha", "pct")
_CONSONANTS = "b-df-hj-np-tv-xz"
_NO_VOWEL = re.compile(f"[{_CONSONANTS.upper()}{_CONSONANTS}][{_CONSONANTS}]{{1,4}}")
_CUT_SHORT = re.compile(rf"[^\W\d_]+[{_CONSONANTS}]")
# No word of our languages ends so: gesetzl, Lindenstr, techn, BGBl.
_NO_ENDING = re.compile(r"(?:[bdfgkpstz]l|hrl|[^aeiouyh]r|chn|[A-Z]{2}[b-df-hj-np-rt])$")


class Short(Enum):
    """The kinds of abbreviation, of which `Words` describes the first four."""

    LEADING = auto()
    PLAIN = auto()
    CLOSING = auto()
    COUNTED = auto()
    #: A word that is an abbreviation only before a word in lower case.
    DOUBTFUL = auto()
    INITIAL = auto()
    #: Letters with stops between them, such as `U.S`.
    DOTTED = auto()


class Lexicon:
    def __init__(self, lang: str) -> None:
        self.lang = lang
        self.has_ordinal_stops = lang in ORDINAL_STOPS.split()
        self.names, self.linking = self._words("names"), self._words("linking")
        self.following, self.saying = self._words("following"), self._words("saying")
        self.greetings = tuple(self._words("greetings"))
        self.farewells = frozenset(map(str.lower, self._words("farewells")))
        rows = map(str.split, read_list(f"{lang}.tsv") if lang in LANGUAGES else ())
        self.openers = {word: int(a) / (int(a) + int(b)) for word, a, b in rows}
        #: Such as `am 1.` and `1. Mai`.
        self.ordinals = {f"{word} 1." for word in self._words("ordinal")}
        self.ordinals.update(read_list("de-ordinals.txt") if lang == "de" else ())
        self._spacy = _spacy_abbreviations(lang)
        self._short: dict[str, Short] = {}
        for kind in (Short.COUNTED, Short.PLAIN, Short.CLOSING, Short.LEADING):
            for word in self._words(kind.name.lower()):
                forms = (word, word.capitalize(), word.upper()) if word.islower() else (word,)
                # In capitals, one without stops is as likely to be another word: CA, ED, MS.
                self._short.update(dict.fromkeys(forms if "." in word else forms[:2], kind))
        self.abbreviation = lru_cache(maxsize=20_000)(self._abbreviation)

    def _words(self, name: str) -> frozenset[str]:
        lists = (getattr(WORDS[lang], name) for lang in ("", self.lang) if lang in WORDS)
        return frozenset(word.replace("_", " ") for words in lists for word in words.split())

    def _abbreviation(self, word: str) -> Short | None:
        """The kind of abbreviation that a word is if a stop follows it."""
        if len(word) == 1 and word.isupper():
            return Short.INITIAL
        if word in self._short:
            return self._short[word]
        if word in _UNITS:
            return Short.DOUBTFUL
        if len(word) == 1 and word.isalpha() and self.lang in ("de", "nl") and word != "u":
            return Short.PLAIN
        if ".-" in word:
            return Short.PLAIN
        if "." in word:
            return Short.DOTTED if _DOTTED.fullmatch(word) or word in self._spacy else None
        word = word.rpartition("-")[2]
        has_no_vowel, is_listed = _NO_VOWEL.fullmatch(word), word in self._spacy
        if self.lang not in LANGUAGES:
            if is_listed or (has_no_vowel and word.istitle()):
                return Short.PLAIN
            return Short.COUNTED if has_no_vowel else None
        if word in (vocabulary := vocabulary_of(self.lang)):
            return Short.DOUBTFUL if has_no_vowel or is_listed else None
        if not _CUT_SHORT.fullmatch(word):
            return Short.COUNTED if is_listed and not word.isupper() else None
        # A longer ending than an inflection's is missing.
        is_start = any(len(whole) > len(word) + 2 for whole in vocabulary.starting_with(word))
        if has_no_vowel or _NO_ENDING.search(word) or (is_start and word.islower()):
            # English has no nouns with a capital for an adjective to stand before.
            return Short.COUNTED if self.lang == "en" and word.islower() else Short.PLAIN
        if is_start or is_listed:
            return Short.PLAIN if is_listed and self.lang != "nl" else Short.COUNTED
        return Short.DOUBTFUL if len(word) <= 6 or self.lang != "en" else None


lexicon_of = cache(Lexicon)


def _spacy_abbreviations(lang: str) -> set[str]:
    try:
        exceptions = get_lang_class(lang).Defaults.tokenizer_exceptions if lang else {}
    except ImportError:
        return set()
    return {word[:-1] for word in exceptions or () if word.endswith(".") and word[0].isalpha()}
