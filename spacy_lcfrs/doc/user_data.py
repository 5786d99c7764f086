"""What is known of a sentence beside its tree, kept in `doc.user_data` as plain data.

The keys have the shape that spaCy gives the extension values of a token, because only those
are carried over by `Doc.from_docs`. A sentence is named by the offset of its first word.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from spacy.tokens import Doc

from ..grammar.forest import Forest
from ..tree import Tree
from . import _bulk
from .batches import Sentences
from .storage import FlatTree, StaleTreesError

SUPERTAG = "supertag"
_SCORE = "lcfrs.score.v1"
_ALTERNATIVES = "lcfrs.alternatives.v1"
_CONFIDENCES = "lcfrs.confidences.v1"
_TREEBANK = "lcfrs.treebank.v1"


def _key(name: str, offset: int) -> Any:
    return "._.", name, offset, None


def clear(doc: Doc) -> None:
    """Forget all that belonged to the trees of the Doc."""
    if doc.user_data:
        _bulk.drop_extensions(
            doc.user_data, (SUPERTAG, _SCORE, _ALTERNATIVES, _CONFIDENCES, _TREEBANK)
        )


#: All Docs share the keys of the supertags at the first offsets.
_SUPERTAG_KEYS = [_key(SUPERTAG, offset) for offset in range(2048)]


def set_batch(sentences: Sentences, supertags: list[str | None], scores: list[float]) -> None:
    """Clear the Docs. Give each word its supertag, and each sentence its score."""
    for doc in sentences.docs:
        clear(doc)
    _bulk.fill_extension(sentences, _SUPERTAG_KEYS, supertags)
    for piece, value in zip(sentences.firsts, scores, strict=True):
        offset = sentences.start_chars[sentences.piece_bounds[piece]]
        set_score(sentences.docs[sentences.owners[piece]], offset, value)


def set_batch_confidences(sentences: Sentences, forest: Forest, values: list[Any]) -> None:
    """Give each sentence those of its phrases. A root has none, whatever `values` holds for it."""
    # The first root is the first phrase, so a single sentence needs no counting.
    starts = forest.roots.tolist()
    if len(starts) > 1:
        starts = ((forest.numbers == 0).cumsum()[forest.roots] - 1).tolist()
    docs, offsets, bounds = sentences.docs, sentences.start_chars, sentences.piece_bounds
    for piece, start, end in zip(sentences.firsts, starts, [*starts[1:], None], strict=True):
        values[start] = None
        key = _key(_CONFIDENCES, offsets[bounds[piece]])
        docs[sentences.owners[piece]].user_data[key] = values[start:end]


def set_score(doc: Doc, offset: int, score: float) -> None:
    doc.user_data[_key(_SCORE, offset)] = score


def score(doc: Doc, offset: int) -> float | None:
    return doc.user_data.get(_key(_SCORE, offset))


def set_confidences(doc: Doc, offset: int, values: list[float | None]) -> None:
    """Keep the confidence of each phrase of a sentence, in the order in which they are stored."""
    doc.user_data[_key(_CONFIDENCES, offset)] = values


def confidences(doc: Doc, offset: int) -> Sequence[float | None]:
    """What `set_confidences` kept, or nothing."""
    return doc.user_data.get(_key(_CONFIDENCES, offset), ())


def set_alternatives(
    doc: Doc, offsets: Sequence[int], trees: Iterable[tuple[float, FlatTree]]
) -> None:
    """Keep the further trees of the sentence whose words are at `offsets`."""
    rows = [[value, list(tree.phrases), list(tree.word_functions)] for value, tree in trees]
    doc.user_data[_key(_ALTERNATIVES, offsets[0])] = [_relative(offsets), rows]


def alternatives(doc: Doc, offsets: Sequence[int]) -> list[tuple[float, FlatTree]]:
    entry = doc.user_data.get(_key(_ALTERNATIVES, offsets[0]))
    if entry is None:
        return []
    if list(entry[0]) != _relative(offsets):
        raise StaleTreesError
    return [(value, FlatTree(phrases, functions)) for value, phrases, functions in entry[1]]


def set_treebank(doc: Doc, offset: int, tree: Tree) -> None:
    """Keep what a treebank says of a sentence that neither spans nor tokens can hold."""
    nodes = list(tree.nodes())
    number = {id(node): n for n, node in enumerate(nodes)}
    entry = {
        "id": tree.id,
        "comment": tree.comment,
        "file": tree.file,
        "conllu": list(tree.conllu or ()),
        "offsets": word_offsets(tree),
        "morph": [[n, node.morph] for n, node in enumerate(nodes) if node.morph is not None],
        "secondary": [
            [n, function, number[id(parent)]]
            for n, node in enumerate(nodes)
            for function, parent in node.secondary
            if id(parent) in number
        ],
    }
    if entry := {name: value for name, value in entry.items() if value not in (None, [])}:
        doc.user_data[_key(_TREEBANK, offset)] = {**entry, "nodes": len(nodes)}
    if tree.score is not None:
        set_score(doc, offset, tree.score)
    values = [node.confidence for node in nodes if isinstance(node, Tree)]
    if any(value is not None for value in values):
        set_confidences(doc, offset, values)


def word_offsets(tree: Tree) -> list[int]:
    """The start and the end of each word in its raw text, if all words have them."""
    found = [at for word in tree.words for at in (word.start_char, word.end_char)]
    return [] if None in found else found  # type: ignore[return-value]


def set_id(doc: Doc, offset: int, id: str) -> None:
    doc.user_data.setdefault(_key(_TREEBANK, offset), {})["id"] = id


def set_conllu(doc: Doc, offset: int, lines: Sequence[str]) -> None:
    doc.user_data.setdefault(_key(_TREEBANK, offset), {})["conllu"] = list(lines)


def set_offsets(doc: Doc, offset: int, offsets: list[int], file: str | None) -> None:
    """Keep where the words of a sentence stood in the input: the start and the end of each."""
    doc.user_data.setdefault(_key(_TREEBANK, offset), {}).update(offsets=offsets, file=file)


def treebank_fields(doc: Doc, offset: int) -> set[str]:
    """The names of what `restore_treebank` has for a sentence."""
    entry = doc.user_data.get(_key(_TREEBANK, offset))
    return {name for name, value in entry.items() if value} if entry else set()


def restore_treebank(doc: Doc, offset: int, tree: Tree) -> None:
    """Give the plain tree of a sentence what `set_treebank` kept."""
    entry: dict[str, Any] = doc.user_data.get(_key(_TREEBANK, offset), {})
    tree.id, tree.comment = entry.get("id"), entry.get("comment")
    tree.conllu = tuple(entry.get("conllu", ())) or None
    if (offsets := entry.get("offsets")) and len(offsets) == 2 * len(words := tree.words):
        tree.file = entry.get("file")
        for word, start, end in zip(words, offsets[::2], offsets[1::2], strict=True):
            word.start_char, word.end_char = start, end
    if "morph" in entry or "secondary" in entry:
        nodes: list[Any] = list(tree.nodes())
        if len(nodes) == entry["nodes"]:
            for n, morph in entry.get("morph", ()):
                nodes[n].morph = morph
            for n, function, parent in entry.get("secondary", ()):
                nodes[n].secondary += ((function, nodes[parent]),)


def _relative(offsets: Sequence[int]) -> list[int]:
    return [offset - offsets[0] for offset in offsets]
