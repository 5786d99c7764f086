"""The text of a Doc as the splitter reads it: clean words, and one form for each kind of gap."""

from __future__ import annotations

import re

from ..files.characters import clean_word, is_blank

_LINE_BREAK = re.compile(r"\r\n?|\n")
_BROKEN_AT_HYPHEN = re.compile(r"\w-+$")


def tidy(texts: list[str], blanks: list[int], is_clean: bool) -> list[str]:
    r"""Each token in clean form, with a space, a line break or two for any longer gap after it.

    `blanks` are the indices of the tokens that are no words. They are left empty. A line break
    inside a word moves behind it.

    >>> texts = ["A ", " ", "well-", "\r\n", "known ", "ﬁsh", "\n", "\u200b", "\n", "Go"]
    >>> tidy(texts, [1, 3, 6, 7, 8], False)
    ['A ', '', 'well-', '', 'known\n', 'fish\n\n', '', '', '', 'Go']
    """
    tidied, broken = list(texts), []
    if not is_clean:
        for i, text in enumerate(texts):
            if not text.isascii() or not text.isprintable():
                tidied[i] = _clean(text)
                if _LINE_BREAK.search(text) and not is_blank(text):
                    broken.append(i)
    end = 0
    for start in blanks:
        if start < end:
            continue
        end = start + 1
        while end < len(texts) and is_blank(texts[end]):
            end += 1
        tidied[start:end] = [""] * (end - start)
        if start:
            word = tidied[start - 1].rstrip()
            gap = tidied[start - 1][len(word) :] + "".join(texts[start:end])
            breaks = len(_LINE_BREAK.findall(gap))
            last = tidied[start - 2] + word if start > 1 else word
            if end == len(texts):
                gap = ""
            elif not breaks:
                gap = " " if any(map(str.isspace, gap)) else ""
            elif breaks == 1 and texts[end][0].isalnum() and _BROKEN_AT_HYPHEN.search(last[-4:]):
                gap = ""
                broken.append(end)
            else:
                gap = "\n" * min(breaks, 2)
            tidied[start - 1] = word + gap
    reached = 0
    for start in sorted(broken):
        spaced = (i for i in range(max(start, reached), len(texts)) if tidied[i][-1:].isspace())
        if (reached := next(spaced, len(texts))) < len(texts) and tidied[reached][-1] == " ":
            tidied[reached] = tidied[reached][:-1] + "\n"
    return tidied


def _clean(text: str) -> str:
    return clean_word(text[:-1]) + " " if text[-1] == " " else clean_word(text)
