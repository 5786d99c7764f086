"""The `spacy` treebank format: a DocBin whose Docs hold trees."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import IO

from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

from ..errors import InputError
from ..text.sentences import set_starts, word_indices
from ..tree import Tree
from . import user_data
from .arcs import trees_of_arcs
from .constituent import plain_trees
from .plugins import settle_msgpack_plugins
from .storage import write_trees

_FEATURES = re.compile(r"[^=|]+=[^=|]+(\|[^=|]+=[^=|]+)*")

settle_msgpack_plugins()


def words_to_doc(vocab: Vocab, words: list[str], tags: list[str] | None = None) -> Doc:
    """A Doc of one sentence. Its spaces are unknown, so that spaCy keeps its tokens."""
    for number, word in enumerate(words, 1):
        if not word or word.isspace():
            start = " ".join(words[:8])
            raise InputError(f"word {number} of the sentence {start!r} is blank: {word!r}")
    doc = Doc(vocab, words=words)
    set_starts(doc, [])
    if tags is not None:
        for token, tag in zip(doc, tags, strict=True):
            token.tag_ = tag
    return doc


def tree_to_doc(vocab: Vocab, tree: Tree) -> Doc:
    """A Doc of one sentence that holds this tree."""
    words = tree.words
    if words[0].index != 0 or words[-1].index != len(words) - 1:
        raise InputError(f"the words of a sentence must count from 0 without a gap: {tree}")
    doc = words_to_doc(vocab, [word.text for word in words], [word.tag for word in words])
    for token, word in zip(doc, words, strict=True):
        if word.lemma:
            token.lemma_ = word.lemma
        # spaCy takes only Feature=Value pairs. `user_data` keeps any morphology as it was written.
        if word.morph and _FEATURES.fullmatch(word.morph):
            token.set_morph(word.morph)  # type: ignore[attr-defined]
    write_trees(doc, [tree], [range(len(words))])
    user_data.set_treebank(doc, 0, tree)
    return doc


def read(data: bytes, source: str) -> Iterator[Tree]:
    """Yield the trees of every Doc. One that has arcs but no trees gives dependency trees."""
    count = 0
    for number, doc in enumerate(read_docs(data, source, Vocab()), 1):
        try:
            trees = plain_trees(doc)
            from_arcs = list(trees_of_arcs(doc)) if not trees and doc.has_annotation("DEP") else []
        except (ValueError, KeyError) as error:
            raise InputError(f"Doc {number}: {error}", source) from None
        for tree in from_arcs:
            tree.id = str(count := count + 1)
            yield tree
        if not from_arcs and sum(len(indices) for _, indices in trees) < len(word_indices(doc)):
            cause = "has words outside its trees" if trees else "has no trees"
            raise InputError(
                f'Doc {number} {cause} in doc.spans["constituents"]: make the file with '
                "`spacy-lcfrs convert` or `spacy-lcfrs parse`",
                source,
            )
        yield from (tree for tree, _ in trees)


def read_docs(data: bytes, source: str, vocab: Vocab) -> Iterator[Doc]:
    """Yield the Docs of a DocBin, with or without trees."""
    try:
        yield from DocBin().from_bytes(data).get_docs(vocab)
    except (ValueError, KeyError, TypeError, IndexError, AssertionError):
        raise InputError("this is not a spaCy DocBin, or it is cut short", source) from None


def write(trees: Iterable[Tree], file: IO[bytes]) -> None:
    """Write one Doc for each tree."""
    vocab = Vocab()
    # Only what a treebank knows is stored: norms come from the language that loads the file.
    write_docs((tree_to_doc(vocab, tree) for tree in trees), file, _TREEBANK_ATTRIBUTES)


_TREEBANK_ATTRIBUTES = ("ORTH", "TAG", "LEMMA", "MORPH", "SENT_START")


def write_docs(
    docs: Iterable[Doc], file: IO[bytes], attributes: Iterable[str] | None = None
) -> None:
    """Write Docs with their `user_data`, and by default with all token attributes."""
    options = {} if attributes is None else {"attrs": attributes}
    file.write(DocBin(store_user_data=True, docs=map(_lightened, docs), **options).to_bytes())


def _lightened(doc: Doc) -> Doc:
    """Take off what a transformer has left for its listeners, which is kilobytes for each word."""
    doc.user_data.pop(("._.", "trf_data", None, None), None)  # type: ignore[call-overload]
    return doc
