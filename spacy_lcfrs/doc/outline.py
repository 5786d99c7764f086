"""Reads all the trees of a Doc at once, to write them out, without an object for each phrase.

It takes only what a parser leaves. Whatever is unusual or damaged is left to `Constituent`.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from threading import local
from typing import Any

from spacy.attrs import IDX, LEMMA, LENGTH, MORPH, ORTH, TAG
from spacy.tokens import Doc

from ..files.characters import is_blank
from ..tree import Tree
from ..treebank.formats.brackets import SPECIAL_IN_WORD
from ..treebank.formats.escapes import HASHED, escape, unescape_word
from ..treebank.formats.labels import escape_label, join_label
from . import user_data
from ._outline import Outline
from .storage import CONSTITUENTS, WORD_FUNCTIONS, root_kb_id

_COLUMNS: Any = [int(name) for name in (IDX, LENGTH, ORTH, TAG, LEMMA, MORPH)]
_BLOCK = re.compile(r"([1-9][0-9]{0,3})/([1-9][0-9]{0,3})")
_KEPT_STRINGS = 30_000
_INVISIBLE = ("", "")


class _ById(dict[int, Any]):
    """What a function makes of each string. An id means the same in every vocabulary."""

    def __init__(self, function: Callable[[str], Any]) -> None:
        self.function = function
        self.strings: Any = None

    def __missing__(self, id: int) -> Any:
        if len(self) > _KEPT_STRINGS:
            self.clear()
        self[id] = value = self.function(self.strings[id])
        return value


def _word(text: str) -> tuple[str, str] | None:
    """A word and its spelling in brackets. Whitespace is none."""
    if is_blank(text):
        return None if text.isspace() else _INVISIBLE
    return text, escape(text, SPECIAL_IN_WORD, HASHED, unescape_word)


def _name(text: str) -> tuple[str, str, str | None]:
    """A name, its spelling as a label, and that as a tag if every sentence has the same."""
    label = join_label(text, None)
    return text, label, label if label == escape_label(text) else None


def _mark(kb_id: str) -> tuple[int, int, str | None, bool, bool] | None:
    """The number of a block, the fan-out, the function, and whether of a root and a fallback."""
    mark, colon, name = kb_id.partition(":")
    function = name if colon else None
    if match := _BLOCK.fullmatch(mark):
        return int(match[1]) - 1, int(match[2]), function, False, False
    if mark in (root_kb_id(False), root_kb_id(True)):
        return 0, 1, function, True, mark == root_kb_id(True)
    return None


class _Tables(local):
    def __init__(self) -> None:
        self.all = _ById(_word), _ById(_name), _ById(_mark)

    def of(self, doc: Doc) -> tuple[_ById, _ById, _ById]:
        for table in self.all:
            table.strings = doc.vocab.strings
        return self.all


_tables = _Tables()


def read_outline(doc: Doc) -> Outline | None:
    """The outline of a Doc's trees, unless the Doc has more to say of them, or is damaged."""
    words, names, marks = _tables.of(doc)
    offsets, lengths, orths, tags, lemmas, morphs = doc.to_array(_COLUMNS).T.tolist()
    texts = list(map(words.__getitem__, orths))
    if any(lemmas) or any(morphs) or _INVISIBLE in texts:
        return None
    outline, spans = Outline(), doc.spans.get(CONSTITUENTS, ())
    tags = list(map(names.__getitem__, tags))
    try:
        is_sound = outline.read(offsets, lengths, texts, tags, spans, names, marks)
    except IndexError:
        return None
    return outline if is_sound else None


def outline_trees(doc: Doc, outline: Outline) -> list[Tree] | None:
    """What `to_tree` gives for each root, unless the Doc is damaged."""
    try:
        trees = outline.trees(doc.spans.get(WORD_FUNCTIONS, ()), _tables.of(doc)[1])
    except IndexError:
        return None
    for tree, (offset, _, is_fallback) in zip(trees or (), outline.sentences(), strict=False):
        tree.score, tree.is_fallback = user_data.score(doc, offset), is_fallback
        user_data.restore_treebank(doc, offset, tree)
        if values := user_data.confidences(doc, offset):
            for phrase, value in zip(tree.walk(), values, strict=False):
                phrase.confidence = value
    return trees
