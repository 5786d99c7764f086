"""Sentences that end in a full stop, a question mark or their like."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Sequence

from spacy.pipeline import Sentencizer

from .lexicon import LIKELY, POSSIBLE, Lexicon, Short

STOPS = "".join(sorted({*Sentencizer.default_punct_chars, "…"}))
EMOJI = (
    "\u2194-\u2199\u21a9\u21aa\u231a\u231b\u2328\u23cf\u23e9-\u23fa\u25fb-\u25fe\u2600-\u27bf"
    "\u2934\u2935\u2b05-\u2b07\u2b1b\u2b1c\u2b50\u2b55\u3297\u3299\U0001f000-\U0001faff"
)
EMOTICON = r"(?:[:;=]['-]?(?:\)+|\(+|[DPpO/])|<3|\^_*\^|[xX]D)(?!\S)"
FOOTNOTE = r"\[(?:\d{1,3}(?:[,–-][ ]?\d{1,3})*|[a-z]|(?:note|nb)[ ]\d+|[a-z]+[ ]needed)\]"
LIST_NUMBER = r"(?:\d{1,3}(?:\.\d{1,2})*|[a-zA-Z]|[ivx]{2,4}|[IVX]{2,4})"

# A class with characters past U+FFFF is searched far more slowly, so they go in as one range.
MAYBE_STOP = re.compile(f"[{''.join(s for s in STOPS if s <= chr(0xFFFF))}\U00010a56-\U0001da88]")
_END = re.compile(
    rf"""(.(?:[.?!…。！？]|\ [.?!…](?!\w))*)
    (   # What follows the stop and still belongs to its sentence.
        (?: [)\]}}”’»«›‹"'」』）】》][.?!]* | [“‘*_†‡]+(?!\w) | [¹²³⁰⁴-⁹™®]+
          | \ (?:[)\]}}”’»]|'')(?:\ ?[.?!])*(?!\w)
          | \ ?{FOOTNOTE} | (?<=[a-z]{{4}}\.)\d{{1,3}}(?:[,–-]\d{{1,3}})*(?=\s[A-Z])
          | \ ?(?:[{EMOJI}‼⁉]|[\d#*]\ufe0f?\u20e3)+ | \ ?{EMOTICON}
        )*
    )(\s?)""",
    re.VERBOSE,
)
# Most stops are of this kind, which needs only a look at the word before.
_COMMON = re.compile(r"(?<=[a-z]{3})(?<![ivx]{3})\. [A-W]")
_NEXT = re.compile(r"([^\w\n]{0,8})([^\W\d_]+|\w+)(.?)", re.DOTALL)
_LAST = re.compile(r"(?:[^\W_]+[.-]{1,2})*[^\W_]+$")
_LIST_NUMBER = re.compile(LIST_NUMBER)
_ORDINAL = re.compile(r"\d{1,3}|[IVX]+|\d\d?\.\d\d?|\d+\.?[-–/]\d{1,2}")
_LABEL = re.compile(r"[\[(#§]?(?:[A-Z]{0,2}\.?\d|(?:[IVX]{2,}|[B-HJ-Z])\b|[AI]\b(?!['’]|\s[a-z]))")
_SPEAKER = re.compile(r"(?:[A-Z][\w.]*\s){1,3}(\w+)")
_QUOTES = frozenset("”’»«›‹\"'“‘」』")
#: How far the rules look to either side, in characters.
_NEAR = 60


def after_stops(text: str, words: Lexicon, items: Sequence[int] = ()) -> dict[int, bool]:
    """For each stop inside a paragraph, where the text goes on, and whether a sentence starts.

    `items` are the places, in order, at which a line starts an item of a list.
    """
    found: dict[int, bool] = {}
    start = position = 0
    # A stop at the very end needs no look.
    while maybe := MAYBE_STOP.search(text, position, len(text) - 1):
        at = maybe.start()
        if _COMMON.match(text, at) and text.find(")", at, at + _NEAR) < 0:
            word = text[text.rfind(" ", position, at) + 1 or position : at]
            if word.isalpha() and not words.abbreviation(word):
                start = position = at + 2
                found[start] = True
                continue
        match = _END.match(text, at)
        assert match is not None
        if (position := match.end()) == len(text):
            break
        stop, tail, space = match.groups()
        if items and (item := bisect_right(items, match.start())):
            start = max(start, items[item - 1])
        if text[position] in "\"'" and space and _closes(text, position):
            tail += text[position]
            position += 2
        if stop[0] in STOPS and (after := _NEXT.match(text, position)):
            if not space:
                is_start = _ends_without_space(text, match, after, words)
            elif after[1][:1] in (",", ";", ":"):
                is_start = False
            elif stop == ".":
                is_start = _full_stop_ends(text, start, match, after, words)
            elif stop[-1] in ".…" and stop[0] in ".…":
                is_start = _dots_end(text, match, after, words)
            else:
                is_start = _mark_ends(text, match.start(), stop, tail, after, words)
            if is_start:
                start = position
            found[position] = is_start
    return found


def _closes(text: str, position: int) -> bool:
    """Whether the straight quote here stands between spaces, and one before it is still open."""
    if text[position + 1 : position + 2] not in ("", " ", "\n"):
        return False
    return text.count(text[position], max(0, position - 1000), position) % 2 == 1


def opens(after: re.Match[str] | None, words: Lexicon, share: float = LIKELY) -> bool:
    """Whether the word that `_NEXT` found is one that opens sentences."""
    if after is None:
        return False
    word = after[2]
    if len(word) == 1 and after[3] in (".", "-", "&", "/"):
        return False
    return words.openers.get(word, 0) >= share or (word == "I" and words.lang == "en")


def next_word(text: str, position: int) -> re.Match[str] | None:
    """The marks at a position, the word after them, and the character after that."""
    return _NEXT.match(text, position)


def last_word(text: str, end: int) -> str:
    """The word that ends at a position, with any stops and hyphens inside it."""
    chunk = text[max(0, end - 24) : end].rpartition(" ")[2]
    if chunk.isalnum():
        return chunk
    return match[0] if (match := _LAST.search(chunk)) else ""


def _ends_without_space(
    text: str, end: re.Match[str], after: re.Match[str], words: Lexicon
) -> bool:
    stop, tail, _ = end.groups()
    if stop[-1] not in ".?!…":
        # 「行こう。」と言った。
        return not (tail and after[2][0] in "とっ")
    word = last_word(text, end.start())
    if after[1] or not after[2].istitle() or words.abbreviation(word) or not word.isalpha():
        return False
    return opens(after, words) if words.openers else len(word) > 3


def _dots_end(text: str, end: re.Match[str], after: re.Match[str], words: Lexicon) -> bool:
    if text[end.start() - 1 : end.start()] in ("", "[", "("):
        return False
    if last_word(text, end.start()) in words.linking:
        return opens(after, words) and after[2] != "I"
    return after[2][0].isupper() or after[2] in ("http", "https")


def _mark_ends(
    text: str, at: int, stop: str, tail: str, after: re.Match[str], words: Lexicon
) -> bool:
    """Whether a sentence ends at a question mark, an exclamation mark or another script's stop."""
    is_lower = after[2][0].islower()
    if tail and tail[0] in ")]":
        return not is_lower and (opens(after, words) or not _opened_inside(text, at))
    if not _QUOTES.isdisjoint(tail):
        # "Why?" she asked. "Why?" Ann asked.
        speaker = _SPEAKER.match(text, after.start())
        is_named = speaker and (after[2] == "I" or not opens(after, words))
        return not is_lower and not (is_named and speaker and speaker[1] in words.saying)
    if stop in ("!", "?") and not tail:
        word = last_word(text, at)
        if stop == "!" and (word in words.names or _two_words(text, at) in words.names):
            return opens(after, words) and not text.startswith("At the Disco", after.start())
        if is_lower and after[1].strip() in ("-", "–", "—", "--"):
            return False
        if is_lower and word.istitle() and not _is_first(text, at - len(word)):
            # Whoever writes names with a capital would write the next sentence with one too.
            return False
        if is_lower and stop == "!" and word.istitle() and word not in words.openers:
            return after[2] not in words.linking
    return True


def _full_stop_ends(
    text: str, start: int, end: re.Match[str], after: re.Match[str], words: Lexicon
) -> bool:
    at, tail, following = end.start(), end[2], after[2]
    word = last_word(text, at)
    is_lower = following[0].islower()
    if tail and is_lower and (tail[0] in ")]" or not _QUOTES.isdisjoint(tail)):
        return False
    kind = words.abbreviation(word)
    if word == "al" and _two_words(text, at) == "et al":
        kind = Short.PLAIN
    elif len(word) < 9 and not tail:
        if _LIST_NUMBER.fullmatch(word) and _mark_before(text, at - len(word), start) == ":":
            return False
        if words.has_ordinal_stops and _ORDINAL.fullmatch(word):
            before = last_word(text, at - len(word) - 1).lower()
            return before not in words.linking and opens(after, words)
        if word == "I" and words.lang == "en" and last_word(text, at - 2).islower():
            kind = None
    if kind is Short.COUNTED or kind is Short.NUMBERED:
        if not tail and _LABEL.match(text, after.start()):
            return False
        if not is_lower or kind is Short.NUMBERED or len(word) == 1:
            return not is_lower
        # It is 3 in. wide.
        return not last_word(text, at - len(word) - 1).isdigit()
    if kind is not None:
        return _abbreviation_ends(text, start, end, kind, after, words)
    if is_lower and not tail and word.istitle() and len(word) <= 6 and following in words.linking:
        # No list has every abbreviation: Mercy Hosp. is near.
        return False
    if tail or not _in_brackets(text, at):
        return True
    return opens(after, words)


def _abbreviation_ends(
    text: str, start: int, end: re.Match[str], kind: Short, after: re.Match[str], words: Lexicon
) -> bool:
    following = after[2]
    if kind is Short.LEADING or not following[0].isupper() or after[1][:1] in ("(", "["):
        return False
    if end[2] and end[2][0] not in ")]":
        return True
    so_far = text[max(start, end.start() - _NEAR) : end.start()].split()
    if len(so_far) <= 3 and so_far and so_far[0].lower() in words.linking:
        # In the U.S. I work. At 5 p.m. Ann left.
        return opens(after, words) and following != "I" and len(so_far) > 2
    if kind is Short.INITIAL or kind is Short.PLAIN:
        return opens(after, words)
    if opens(after, words):
        return True
    is_alone = after[3] != "." and not text[after.end() : after.end() + 1].isupper()
    if kind is Short.DOTTED:
        return is_alone and opens(after, words, POSSIBLE)
    return is_alone and following.istitle() and following not in words.following


def _two_words(text: str, end: int) -> str:
    return " ".join(text[max(0, end - 24) : end].split()[-2:]).lstrip("(\"“'‘")


def _mark_before(text: str, position: int, start: int = 0) -> str:
    """The character before a word, past spaces, quotes and bullets. It is `:` at `start`."""
    return text[max(start, position - 8) : position].rstrip(" \n([\"“„'‘*#§•-")[-1:] or ":"


def _is_first(text: str, position: int) -> bool:
    return _mark_before(text, position) in ":.?!"


def _opened_inside(text: str, position: int) -> bool:
    """Whether a bracket is open here that was opened nearby, inside a sentence."""
    bracket = text.rfind("(", max(0, position - _NEAR), position)
    return bracket > 0 and ")" not in text[bracket:position] and not _is_first(text, bracket)


def _in_brackets(text: str, position: int) -> bool:
    return text.find(")", position, position + _NEAR) > 0 and _opened_inside(text, position)
