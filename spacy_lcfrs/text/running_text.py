"""The text of a Doc as the splitter reads it: clean words, and one form for each kind of gap."""

from __future__ import annotations

import re

from ..files.characters import clean_word, is_blank

_LINE_BREAK = re.compile(r"\r\n?|\n")
_BROKEN_AT_HYPHEN = re.compile(r"\w-+$")


def tidy(texts: list[str], blanks: list[int], is_clean: bool) -> list[str]:
    r"""Each token in clean form, with a space, a line break or two for any longer gap after it.

    `blanks` are the indices of the tokens that are no words. They are left empty.

    >>> texts = ["A ", " ", "well-", "\r\n", "known", "\n", "\u200b", "\n", "ﬁsh"]
    >>> tidy(texts, [1, 3, 5, 6, 7], False)
    ['A ', '', 'well-', '', 'known\n\n', '', '', '', 'fish']
    """
    tidied = list(texts) if is_clean else [t if t.isascii() else _clean(t) for t in texts]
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
            if end == len(texts):
                gap = ""
            elif not breaks:
                gap = " " if any(map(str.isspace, gap)) else ""
            elif breaks == 1 and texts[end][0].isalnum() and _BROKEN_AT_HYPHEN.search(word[-4:]):
                gap = ""
            else:
                gap = "\n" * min(breaks, 2)
            tidied[start - 1] = word + gap
    return tidied


def _clean(text: str) -> str:
    return clean_word(text[:-1]) + " " if text[-1] == " " else clean_word(text)
