"""Lines of plain text as the pieces that are parsed one at a time.

No tokenizer takes part, so `parse-corpus` can cut a file into the very pieces that `parse` does
without loading a pipeline. Where the pieces end, how long they are and how long the errors' causes
are decide its shards, so a change to any of these keeps earlier folders from resuming.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ..errors import InputError
from .limits import MAX_WORDS
from .sources import OnError

#: A paragraph of more characters is cut, at the end of a sentence where it has one.
MAX_PASSAGE = 50_000
#: The most characters in a row without a space. spaCy's tokenizer can take quadratic time on them.
MAX_RUN = 10_000
#: The most characters of a line that is one sentence. They cannot make more than so many words.
MAX_SENTENCE = MAX_WORDS

COLOUR = re.compile(r"\x1b\[[0-9;]*[mK]")
_BROKEN_AT_HYPHEN = re.compile(r"\w-+$")
_AFTER_HYPHEN = re.compile(r"\w-{1,3}\n(?=[^\W_])")
_RUN_END = re.compile("[ 。！？]")
_STOP = re.compile(r"(?:[.?!؟।] |[。！？] ?)(?=\w)")
_LONGEST_ABBREVIATION = 6
_LONG_RUN = f"more than the limit of {MAX_RUN:,} characters in a row have no space"


def stop(error: InputError) -> None:
    """The `on_error` that goes no further."""
    raise error


def _tidy(line: str) -> str:
    """The line with single spaces, and without what a terminal, padding or DOS has left in it."""
    # No other space is printable.
    if line.isprintable() and "  " not in line:
        return line.strip()
    return " ".join(COLOUR.sub("", line).replace("\0", " ").removesuffix("\x1a").split())


def _has_long_run(line: str) -> bool:
    return len(line) > MAX_RUN and max(map(len, _RUN_END.split(line))) > MAX_RUN


def passages(
    lines: Iterable[str], source: str | None = None, on_error: OnError = stop
) -> Iterator[tuple[int, str]]:
    r"""Yield each paragraph, and a long one in parts, with the line where it starts.

    A line past a limit goes to `on_error`, and if that returns, it counts as blank.

    >>> list(passages(["A well-", "known  cat", "sleeps.", " ", "Title"]))
    [(1, 'A well-\nknown cat\nsleeps.'), (5, 'Title')]
    """
    text, first = "", 0
    # Where in `text` each of its lines ends.
    ends: list[int] = []
    for number, line in enumerate(lines, 1):
        line = _tidy(line)
        if _has_long_run(line):
            on_error(InputError(_LONG_RUN, source, number))
            line = ""
        if not line:
            if text:
                yield first, _with_breaks(text)
            text = ""
            continue
        if not text:
            text, first, ends = line, number, []
        elif text[-1] == "-" and line[0].isalnum() and _BROKEN_AT_HYPHEN.search(text[-4:]):
            # NUL stands for both the hyphen and the break, which counts toward no length.
            text = f"{text[:-1]}\0{line}"
        else:
            text += "\n" + line
        ends.append(len(text))
        start = 0
        while len(text) - start > MAX_PASSAGE:
            cut = start + _last_start(text[start : start + MAX_PASSAGE].replace("\n", " "))
            yield first, _with_breaks(text[start:cut].strip())
            start, ends = cut, [end for end in ends if end > cut]
            first = number + 1 - len(ends)
        if start:
            text, ends = text[start:], [end - start for end in ends]
    if text:
        yield first, _with_breaks(text)


def _with_breaks(text: str) -> str:
    return text.replace("\0", "-\n").rstrip()


def passage_size(text: str) -> int:
    """What a passage counts toward the size of a shard."""
    return len(text) - (len(_AFTER_HYPHEN.findall(text)) if "-\n" in text else 0)


def _last_start(text: str) -> int:
    """Where the last sure sentence starts, else the last likely one, else the last word."""
    stops = [match.span() for match in _STOP.finditer(text)]
    for mark, start in reversed(stops):
        word = text[text.rfind(" ", 0, mark) + 1 : mark]
        is_plain = len(word) > _LONGEST_ABBREVIATION and word.isalpha() and word.islower()
        if text[mark] != "." or not word or is_plain:
            return start
    return stops[-1][1] if stops else text.rfind(" ") + 1 or len(text)


def paragraph_lines(
    lines: Iterable[str], source: str | None = None, on_error: OnError = stop
) -> Iterator[tuple[int, str]]:
    """The passages of a text in which each line is a paragraph."""
    for number, line in enumerate(lines, 1):
        try:
            yield from ((number, text) for _, text in passages([line]))
        except InputError as error:
            on_error(InputError(error.cause, source, number))


def sentence_lines(
    lines: Iterable[str], source: str | None = None, on_error: OnError = stop
) -> Iterator[tuple[int, str]]:
    """Yield each line that is not blank, with its number, to be tokenized as one sentence."""
    for number, line in enumerate(map(_tidy, lines), 1):
        if len(line) > MAX_SENTENCE:
            cause = f"the sentence is longer than the limit of {MAX_SENTENCE:,} characters"
            on_error(InputError(f"{cause}; read paragraphs with --from text", source, number))
        elif _has_long_run(line):
            on_error(InputError(_LONG_RUN, source, number))
        elif line:
            yield number, line


def token_lines(
    lines: Iterable[str], source: str | None = None, on_error: OnError = stop
) -> Iterator[tuple[int, str]]:
    """Yield each line that has tokens, with its number.

    >>> list(token_lines(["It rains .", " ", "Yes"]))
    [(1, 'It rains .'), (3, 'Yes')]
    """
    for number, line in enumerate(lines, 1):
        line = _tidy(line)
        if line.count(" ") >= MAX_WORDS:
            cause = f"the sentence is longer than the limit of {MAX_WORDS:,} words"
            on_error(InputError(cause, source, number))
        elif line:
            yield number, line
