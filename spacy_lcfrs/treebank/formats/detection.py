"""How a format is told from the start of a file."""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterator

from .brackets import BEFORE_TREE, without_comments
from .conllu import has_rows

_XML_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_XML_ELEMENT = re.compile(r"<([^\W\d][\w.:-]{0,60})[\s/>]")
_EXPORT = re.compile(r"#(?:BOS|EOS|BOT|FORMAT)\b")
_NESTED = re.compile(r"\(\s*(?:[^\s()]+\s*)?\(")
_NESTED_LINE = re.compile("^" + _NESTED.pattern, re.MULTILINE)
_LEAF = re.compile(r"\(\s*[^\s()]+\s+([^\s()][^()]*)\)")
_NUMBERED = re.compile(r"[0-9]+=")
_SENTENCE_AFTER = re.compile(r"\)(?:\t|[ \t]+[^\s()])")
_BARE_LEAVES = re.compile(r"(?:\s*\([^\s()a-z]+\s+[^\s()]+\))+\s*")


def is_docbin(head: bytes) -> bool:
    """Whether a file starts as a DocBin does: with a MessagePack map, compressed by zlib."""
    try:
        return b"\xa7version" in zlib.decompressobj().decompress(head, 64)
    except zlib.error:
        return False


def detect(head: str) -> str | None:
    """The text format of a file that starts with `head`.

    >>> detect("(S (NN 0=Rain))"), detect("(S (NN Rain))"), detect("#BOS 1"), detect("Rain")
    ('discbracket', 'ptb', 'export', None)
    """
    head = head.lstrip()
    if head.startswith("<"):
        markup = _XML_COMMENT.sub("", head)
        if "<alpino_ds" in markup:
            return "alpino"
        if re.search(r"<(?:graph|terminals)\b", markup):
            return "tigerxml"
        text = "\n".join(line for line in _lines(without_comments(head)) if line[0] != "<")
        if _NESTED_LINE.search(text):
            return "ptb"
        return "tigerxml" if re.search(r"<(?:sub)?corpus\b", markup) else None
    if head.startswith("{"):
        return "jsonl"
    if has_rows(head):
        return "conllu"
    # Any line may show the format, so that a damaged first line gets its reader's message.
    lines = list(_lines(without_comments(head)))
    for number, line in enumerate(_lines(head)):
        if _EXPORT.match(line):
            return "export"
        if line.startswith('{"') and '"phrases"' in line:
            return "jsonl"
        if _NESTED.match(line) or (number == 0 and line[0] == "("):
            break
    else:
        if lines and lines[0][0] != "(":
            return None
    return _bracket_format("\n".join(lines))


def xml_root(head: str) -> str | None:
    """The name of the outermost element, if the text is XML.

    >>> xml_root('<?xml version="1.0"?><!-- <a> --><links/>'), xml_root("a <b>")
    ('links', None)
    """
    found = head.lstrip().startswith("<") and _XML_ELEMENT.search(_XML_COMMENT.sub("", head))
    return found[1] if found else None


def _bracket_format(head: str) -> str:
    leaves = _LEAF.findall(head)
    if not leaves:
        return "ptb"
    if 2 * sum(_NUMBERED.match(leaf) is not None for leaf in leaves) >= len(leaves):
        return "discbracket"
    are_bare = 2 * sum(leaf.strip().isdigit() for leaf in leaves) > len(leaves)
    # The sentence of a very long tree lies past the head.
    has_sentence = _SENTENCE_AFTER.search(head) or (len(leaves) > 1000 and "\n" not in head)
    return "discbracket" if are_bare and has_sentence else "ptb"


def is_treebank(head: str, format: str | None) -> bool:
    """Whether a file that `detect` gives this format is no other text that only starts alike.

    >>> is_treebank("(Reuters) Owls hunt (at night).", "ptb"), is_treebank("((N owls))", "ptb")
    (False, True)
    """
    if format == "jsonl":
        return '"words"' in head or '"phrases"' in head
    if format not in ("ptb", "discbracket"):
        return format is not None
    text = without_comments(head)
    if not text.strip() or _BARE_LEAVES.fullmatch(text):
        return True
    lines = list(_lines(text))
    starts = sum(_NESTED.match(line) is not None for line in lines)
    brackets = text.count("(") + text.count(")")
    words = len(text.replace("(", " ").replace(")", " ").split())
    is_dense = 2 * words <= 3 * brackets or head.lstrip().startswith("<")
    return 2 * starts >= len(lines) or (is_dense and _NESTED.search(text) is not None)


def _lines(text: str) -> Iterator[str]:
    """The lines that are not blank, each without what stands in front of its tree."""
    for line in filter(None, map(str.strip, text.split("\n"))):
        before = None if line[0] == "(" else BEFORE_TREE.match(line)
        yield line[before.end() :] if before else line
