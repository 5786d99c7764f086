"""Sentences that end in a full stop, a question mark or their like."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Sequence

from spacy.pipeline import Sentencizer

from .lexicon import LIKELY, POSSIBLE, Lexicon, Short

Found = re.Match[str]

STOPS = "".join(sorted({*Sentencizer.default_punct_chars, "…"}))
EMOJI = (
    "\u2194-\u2199\u21a9\u21aa\u231a\u231b\u2328\u23cf\u23e9-\u23fa\u25fb-\u25fe\u2600-\u27bf"
    "\u2934\u2935\u2b05-\u2b07\u2b1b\u2b1c\u2b50\u2b55\u3297\u3299\U0001f000-\U0001faff"
)
EMOTICON = r"(?:[:;=]['-]?(?:\)+|\(+|[DPpO/])|<3|\^_*\^|[xX]D)(?!\S)"
FOOTNOTE = r"\[(?:\d{1,3}(?:[,–-][ ]?\d{1,3})*|[a-z]|(?:note|nb)[ ]\d+|[a-z]+[ ]needed)\]"
LIST_NUMBER = r"(?:\d{1,3}(?:[a-z]|(?:\.\d{1,2})*)|[a-zA-Z]|[ivx]{2,4}|[IVX]{2,4})"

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
#: Gives the marks at a position, the word after them, and the character after that.
next_word = re.compile(r"([^\w\n]{0,8})([^\W\d_]+|\w+)(.?)", re.DOTALL).match
_LAST = re.compile(r"(?:[^\W_]+[.-]{1,2})*[^\W_]+$")
_LIST_NUMBER = re.compile(LIST_NUMBER)
_ORDINAL = re.compile(r"\d+|[IVX]+|[0-3]?\d\.[01]?\d|\d+\.[-–/]\d{1,2}")
_ORDINAL_AND = re.compile(r"\d\.(?:,? \w{1,4}\.? |, | ?[–/-] ?)$")
_ORDINAL_BEFORE = re.compile(r"\d\. $")
_UNIT = re.compile(r"(?:\d |\w/)[ghlmt]$")
_BEFORE_ADJECTIVE = re.compile(r"\b([a-z]+|[AI]m|Zu[mr]|Beim) [a-zäöü]\w+en? $")
_LABEL = re.compile(r"[\[(#§]?(?:[A-Z]{0,2}\.?\d|(?:[IVX]{2,}|[B-HJ-Z])\b|[AI]\b(?!['’]|\s[a-z]))")
_SPEAKER = re.compile(r"(?:[A-Z][\w.]*\s){1,3}(\w+)")
_QUOTES = frozenset("”’»«›‹\"'“‘」』")
#: How far the rules look to either side, in characters.
_NEAR = 60


def read_stops(
    text: str, words: Lexicon, items: Sequence[int] = ()
) -> tuple[dict[int, bool], dict[int, bool]]:
    """Whether a sentence starts where the text goes on after each stop, and which are in words.

    The second result leaves out a full stop that is both. `items` are the places, in order, at
    which a line starts an item of a list.
    """
    ends: dict[int, bool] = {}
    in_word: dict[int, bool] = {}
    start = position = 0
    while maybe := MAYBE_STOP.search(text, position):
        at = maybe.start()
        if _COMMON.match(text, at) and text.find(")", at, at + _NEAR) < 0:
            word = text[text.rfind(" ", position, at) + 1 or position : at]
            if word.isalpha() and not words.abbreviation(word):
                start = position = at + 2
                ends[start], in_word[at] = True, False
                continue
        match = _END.match(text, at)
        assert match is not None
        (stop, tail, space), position = match.groups(), match.end()
        if items and (item := bisect_right(items, at)):
            start = max(start, items[item - 1])
        if space and text[position : position + 1] in ('"', "'") and _closes(text, position):
            tail += text[position]
            position += 2
        after = next_word(text, position) if stop[0] in STOPS else None
        is_full_stop = stop == "." and not (after and not space and not tail + after[1])
        kind = _abbreviation(text, start, at, tail, after, words) if is_full_stop else None
        if after is None:
            is_end = True
        elif not space:
            is_end = _ends_without_space(text, match, after, words)
        elif after[1][:1] in (",", ";", ":") and after[1][:2] != ",,":
            is_end = False
        elif stop == ".":
            is_end = _full_stop_ends(text, start, at, tail, kind, after, words)
        elif stop[-1] in ".…" and stop[0] in ".…":
            is_end = _dots_end(text, match, after, words)
        else:
            is_end = _mark_ends(text, at, stop, tail, after, words)
        if is_full_stop and (kind is None or (kind is Short.INITIAL and is_end)):
            in_word[at] = False
        elif is_full_stop and not is_end and (words.has_ordinal_stops or text[at - 1].isalpha()):
            in_word[at] = True
        if after is not None:
            start, ends[position] = position if is_end else start, is_end
    return ends, in_word


def _closes(text: str, position: int) -> bool:
    """Whether the straight quote here stands between spaces, and one before it is still open."""
    if text[position + 1 : position + 2] not in ("", " ", "\n"):
        return False
    return text.count(text[position], max(0, position - 1000), position) % 2 == 1


def opens(after: Found | None, words: Lexicon, share: float = LIKELY) -> bool:
    """Whether the word that `next_word` found is one that opens sentences."""
    if after is None:
        return False
    word = after[2]
    if len(word) == 1 and after[3] in (".", "-", "&", "/"):
        return False
    return words.openers.get(word, 0) >= share or (word == "I" and words.lang == "en")


def last_word(text: str, end: int) -> str:
    """The word that ends at a position, with any stops and hyphens inside it."""
    chunk = text[max(0, end - 24) : end].rpartition(" ")[2]
    if chunk.isalnum():
        return chunk
    return match[0] if (match := _LAST.search(chunk)) else ""


def _ends_without_space(text: str, end: Found, after: Found, words: Lexicon) -> bool:
    stop, tail, _ = end.groups()
    if stop[-1] not in ".?!…":
        # 「行こう。」と言った。
        return not (tail and after[2][0] in "とっ")
    word = last_word(text, end.start())
    if after[1] or not after[2].istitle() or words.abbreviation(word) or not word.isalpha():
        return False
    return opens(after, words) if words.openers else len(word) > 3


def _dots_end(text: str, end: Found, after: Found, words: Lexicon) -> bool:
    if text[end.start() - 1 : end.start()] in ("", "[", "("):
        return False
    if last_word(text, end.start()) in words.linking:
        return opens(after, words) and after[2] != "I"
    return after[2][0].isupper() or after[2] in ("http", "https")


def _mark_ends(text: str, at: int, stop: str, tail: str, after: Found, words: Lexicon) -> bool:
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


def _abbreviation(
    text: str, start: int, at: int, tail: str, after: Found | None, words: Lexicon
) -> Short | None:
    """What makes a full stop part of the word before it, if anything does in this place."""
    word = last_word(text, at)
    first = at - len(word)
    before = last_word(text, max(0, first - 1))
    is_first = _mark_before(text, first, start) == ":" and not text.endswith(":", 0, first)
    if is_first and after and not tail and _LIST_NUMBER.fullmatch(word):
        return Short.LEADING
    if words.has_ordinal_stops and _ORDINAL.fullmatch(word):
        return Short.PLAIN if _is_ordinal(text, at, word, before, after, words) else None
    if (before, word) == ("et", "al"):
        return Short.PLAIN
    if word == "I" and words.lang == "en" and before.islower():
        return None
    kind = words.abbreviation(word)
    if len(word) == 1 and _UNIT.search(text, max(0, first - 2), at):
        kind = Short.DOUBTFUL
    elif kind is Short.COUNTED and _ORDINAL_BEFORE.search(text, max(0, first - 3), first):
        kind = Short.PLAIN if words.has_ordinal_stops else kind
    if kind is not Short.COUNTED and kind is not Short.DOUBTFUL:
        return kind
    if after is None or tail:
        return None
    if kind is Short.COUNTED and _LABEL.match(text, after.start()):
        return Short.LEADING
    # Whoever starts a sentence without a capital may start the next one so too.
    is_inside = _is_lower(after) and (not text[start].islower() or before.isdigit())
    return Short.LEADING if is_inside or after[1][:2] in (", ", "; ", ": ") else None


def _is_ordinal(
    text: str, at: int, word: str, before: str, after: Found | None, words: Lexicon
) -> bool:
    near = text, max(0, at - _NEAR), at - len(word)
    leading = (before, article[1] if (article := _BEFORE_ADJECTIVE.search(*near)) else "")
    is_led = any(f"{w.lower()} 1." in words.ordinals for w in leading) or _ORDINAL_AND.search(*near)
    is_followed = after is not None and f"1. {after[2]}" in words.ordinals
    if word.isdigit() and len(word) > 3:
        return bool(is_led) and (is_followed or (word.endswith("000") and word != "2000"))
    if text[at - len(word) - 1 : at - len(word)] in (":", ","):
        return False
    if is_led or is_followed or not word.isdigit() or not words.openers:
        return True
    if after is None or opens(after, words):
        return False
    is_inside = _is_lower(after) or after[1][:1] in (",", "-", "–", "/")
    # 2. Aufl. 1999
    is_inside |= after[3] == "." and words.abbreviation(after[2]) is Short.COUNTED and len(word) < 3
    return is_inside or (word in ("1", "2") and before in words.linking)


def _is_lower(after: Found) -> bool:
    # 's Avonds
    return after[2][0].islower() and not (after[1] in ("'", "’", "‘") and len(after[2]) == 1)


def _full_stop_ends(
    text: str, start: int, at: int, tail: str, kind: Short | None, after: Found, words: Lexicon
) -> bool:
    following = after[2]
    if tail and _is_lower(after) and (tail[0] in ")]" or not _QUOTES.isdisjoint(tail)):
        return False
    if kind is None:
        is_enclosed = text.find(")", at, at + _NEAR) > 0 and _opened_inside(text, at)
        return bool(tail) or not is_enclosed or opens(after, words)
    if kind is Short.LEADING or not following[0].isupper() or after[1][:1] in ("(", "["):
        return False
    if tail and tail[0] not in ")]":
        return True
    is_name = text[after.end() : after.end() + 1].isupper()
    if following in words.following and is_name:
        return False
    so_far = text[max(start, at - _NEAR) : at].split()
    if len(so_far) <= 3 and so_far and so_far[0].lower() in words.linking:
        # In the U.S. I work. At 5 p.m. Ann left.
        return opens(after, words) and following != "I" and len(so_far) > 2
    if kind is Short.INITIAL or kind is Short.PLAIN or opens(after, words):
        return opens(after, words)
    is_alone = after[3] != "." and (not is_name or words.lang == "de")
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
