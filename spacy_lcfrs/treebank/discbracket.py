"""Discbracket: one tree a line, with the position of each word before it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ..errors import InputError
from ..tree import Tree, Word
from .escapes import HASHED, escape, unescape_word
from .labels import as_root, join_label, read_tags, split_label, write_tags

TOKEN = re.compile(r"[()]|[^\s()](?:[^ \t\n\r\f\v()]*[^\s()])?")
SPECIAL_IN_WORD = re.compile(r"[() \t\n\r\f\v\x00\x1c-\x1f\x85\u2028\u2029]|\A\s|\s\Z")


def format_tree(tree: Tree, functions: bool = False) -> str:
    """The tree as one line, without a line ending."""
    words = [node for node in tree.nodes() if isinstance(node, Word)]
    tags = iter(write_tags(words, functions))
    parts: list[str] = []
    stack: list[Tree | Word | None] = [tree]
    while stack:
        node = stack.pop()
        if node is None:
            parts.append(")")
        elif isinstance(node, Word):
            text = escape(node.text, SPECIAL_IN_WORD, HASHED, unescape_word)
            parts.append(f" ({next(tags)} {node.index}={text})")
        else:
            parts.append(" (" + join_label(node.label, node.function if functions else None))
            stack.append(None)
            stack.extend(reversed(node.children))
    return "".join(parts)[1:]


def parse_tree(line: str) -> Tree:
    """Read one tree."""
    stack: list[list] = [[]]
    words = []
    for token in TOKEN.findall(line):
        if token == "(":
            stack.append([])
        elif token != ")":
            stack[-1].append(token)
        elif len(stack) == 1:
            raise InputError("unbalanced brackets")
        else:
            parts = stack.pop()
            label = parts.pop(0) if isinstance(parts[0], str) else ""
            if isinstance(parts[0], str):
                index, _, text = parts[0].partition("=")
                words.append(Word(int(index), unescape_word(text), label))
                stack[-1].append(words[-1])
            else:
                name, function = split_label(label)
                stack[-1].append(Tree(name, parts, function))
    if len(stack) > 1:
        raise InputError("unbalanced brackets")
    read_tags(words)
    return as_root(stack[0][0])


def read(lines: Iterable[str]) -> Iterator[Tree]:
    return (parse_tree(line) for line in lines if line.strip())
