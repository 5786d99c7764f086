"""`token.head` and `token.dep_`, to and from trees."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from spacy.attrs import DEP, HEAD
from spacy.tokens import Doc, Token

from ..errors import InputError
from ..text.sentences import is_word
from ..tree import Tree, Word
from ..treebank.dependencies.arcs import arcs_of, tree_of_arcs
from ..treebank.formats import conllu
from ..treebank.punctuation import is_punctuation

_COLUMNS: Any = [HEAD, DEP]
#: spaCy's name for the relation of a root, and that of Universal Dependencies.
_ROOT, _UD_ROOT = "ROOT", "root"


def write_arcs(doc: Doc, trees: Iterable[tuple[Tree, Sequence[int]]]) -> None:
    """Give every token its arc. Each tree comes with the token indices of its words.

    Whitespace depends on the word before it, or at the start of a sentence on the word after.
    """
    heads, relations = list(range(len(doc))), [""] * len(doc)
    for tree, tokens in trees:
        for word, token, head, relation in zip(tree.words, tokens, *arcs_of(tree), strict=True):
            if head < 0:
                relations[token] = _ROOT
            else:
                heads[token] = tokens[head]
                relations[token] = relation or ("punct" if is_punctuation(word) else "dep")
    words = [i for i, relation in enumerate(relations) if relation]
    if not words:
        return
    seen, is_start = 0, True
    for i, own in enumerate(doc):
        if relations[i]:
            seen, is_start = seen + 1, False
        else:
            is_start = (is_start or bool(own.is_sent_start)) and seen < len(words)
            heads[i], relations[i] = words[seen if is_start else seen - 1], "dep"
    values = np.empty((len(doc), 2), dtype=np.uint64)
    values[:, 0] = (np.array(heads) - np.arange(len(doc))).astype(np.uint64)
    values[:, 1] = np.array([doc.vocab.strings.add(name) for name in relations], dtype=np.uint64)
    doc.from_array(_COLUMNS, values)  # type: ignore[arg-type]


def trees_of_arcs(doc: Doc) -> Iterator[Tree]:
    """The dependency tree of each sentence of a Doc that has arcs."""
    for sentence in doc.sents:
        tokens = [token for token in sentence if is_word(token)]
        places = {token.i: place for place, token in enumerate(tokens)}
        if not tokens:
            continue
        if bare := next((token for token in tokens if not token.dep_), None):
            raise InputError(f"token {bare.i}, {bare.text!r}, has no arc, although others have")
        words = [
            Word(n, t.text, t.pos_ or t.tag_, None, t.lemma_ or None, str(t.morph) or None)
            for n, t in enumerate(tokens)
        ]
        heads = [_head(token, places) for token in tokens]
        relations = [_UD_ROOT if token.dep_ == _ROOT else token.dep_ for token in tokens]
        tree = tree_of_arcs(words, heads, relations)
        spaces = [
            after is None or after.idx > token.idx + len(token)
            for token, after in zip(tokens, [*tokens[1:], None], strict=True)
        ]
        tree.conllu = conllu.lines_of(tree, [t.tag_ if t.pos_ else "" for t in tokens], spaces)
        yield tree


def _head(token: Token, places: dict[int, int]) -> int:
    """The nearest word above a token, since whitespace is none."""
    return next((places[above.i] for above in token.ancestors if above.i in places), -1)
