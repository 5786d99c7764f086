"""Penn brackets."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from ..errors import InputError
from ..tree import ROOT, Tree, Word
from .discbracket import TOKEN
from .escapes import unescape_word
from .labels import as_root, read_tags
from .traces import Bracket, Trace, resolve

_TRACE = re.compile(r"\*(?:T|ICH|EXP|RNR)\*(?:-(\d+))?")


@lru_cache(maxsize=4096)
def _label(text: str) -> tuple[str, str | None, str | None]:
    label, *parts = re.sub(r"=\d+", "", text).split("-")
    indexes = [part for part in parts if part.isdigit()]
    function = "-".join(part for part in parts if not part.isdigit())
    return label, function or None, indexes[-1] if indexes else None


def read(lines: Iterable[str]) -> Iterator[Tree]:
    node = None
    for number, line in enumerate(lines, 1):
        for token in TOKEN.findall(line):
            if token == "(":
                if node is None:
                    words, traces, indexed = [], [], []
                node = Bracket(parent=node, start=len(words))
                atoms = []
            elif token != ")":
                if not atoms:
                    node.label = token
                atoms.append(token)
            else:
                parent = node.parent
                if len(atoms) > 2:
                    raise InputError(f"several words under one tag: {atoms}", line=number)
                if len(atoms) == 2:
                    if atoms[0] == "-NONE-":
                        if match := _TRACE.fullmatch(atoms[1]):
                            traces.append(Trace(match[1], parent, len(words)))
                    elif atoms[0] not in ("CODE", "ID"):
                        words.append(Word(len(words), unescape_word(atoms[1]), atoms[0]))
                        parent.children.append(words[-1])
                else:
                    node.label, node.function, node.index = _label(node.label)
                    node.end = len(words)
                    if node.index:
                        indexed.append(node)
                    if parent is not None:
                        parent.children.append(node)
                    elif words:
                        resolve(indexed, traces)
                        read_tags(words)
                        yield _freeze(node)
                atoms = []
                node = parent


def _freeze(top: Bracket) -> Tree:
    order = [top]
    for node in order:
        order += [child for child in node.children if isinstance(child, Bracket)]
    done = {}
    for node in reversed(order):
        children = []
        for child in node.children:
            children += done[child] if isinstance(child, Bracket) else [child]
        if children and not node.is_wrapper:
            children = [Tree(node.label, children, node.function)]
        done[node] = children
    return as_root(done[top][0])
