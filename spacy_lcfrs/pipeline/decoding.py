"""From the scores of a batch to the trees on its Docs, with no Python object for a phrase."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import IDX
from spacy.tokens import Doc

from ..decoder import Derivations
from ..grammar.unlexicalization import Phrases, restore_phrases
from . import notes, storage
from .alternatives import find_alternatives
from .predictions import Predictions

Array = NDArray[Any]


def parse_batch(
    docs: Sequence[Doc], predictions: Predictions, *, n_best: int, threads: int
) -> None:
    """Search all sentences at once, and replace the trees of each Doc."""
    inventory, lengths = predictions.inventory, predictions.scores.lengths
    found = predictions.decoder.search(predictions.scores, threads=threads)
    # The pieces of an overlong sentence are derivations side by side.
    piece_starts = np.concatenate([[0], lengths.cumsum()])
    firsts = predictions.starts_sentence.nonzero()[0]
    piece_counts = np.diff(firsts, append=len(lengths))
    starts = piece_starts[firsts]
    shifts = (piece_starts[:-1] - starts.repeat(piece_counts)).repeat(lengths)
    phrases = restore_phrases(
        np.diff(starts, append=piece_starts[-1]),
        parents=np.where(found.parents < 0, -1, found.parents + shifts),
        slots=found.slots,
        label_counts=inventory.supertag_labels.sizes[found.supertags],
        chain_lengths=inventory.chain_labels.sizes[predictions.chains],
        swapped=inventory.swapped[found.supertags],
    )
    is_fallback = found.is_fallback[firsts] | (piece_counts > 1)
    doc_starts = piece_starts[np.cumsum([0, *predictions.doc_pieces])]
    _store(docs, doc_starts, predictions, found, phrases, is_fallback)

    texts = inventory.supertag_texts[found.supertags].tolist()
    scores = np.add.reduceat(found.scores, firsts).tolist()
    others = find_alternatives(predictions, found, n_best, threads) if n_best > 1 else None
    words, sentences = doc_starts.tolist(), starts.searchsorted(doc_starts).tolist()
    bounds = [*starts.tolist(), words[-1]]
    for n, doc in enumerate(docs):
        notes.clear(doc)
        start, end = words[n : n + 2]
        offsets = doc.to_array(IDX)[predictions.tokens[start:end]].tolist()
        notes.set_supertags(doc, offsets, texts[start:end])
        for sentence in range(*sentences[n : n + 2]):
            notes.set_score(doc, offsets[bounds[sentence] - start], scores[sentence])
            if others and not is_fallback[sentence]:
                own = offsets[bounds[sentence] - start : bounds[sentence + 1] - start]
                notes.set_alternatives(doc, own, others[firsts[sentence]])


def _store(
    docs: Sequence[Doc],
    doc_starts: Array,
    predictions: Predictions,
    found: Derivations,
    phrases: Phrases,
    is_fallback: Array,
) -> None:
    inventory, tokens = predictions.inventory, predictions.tokens
    labels, functions = _name(predictions, found, phrases)
    roots = (phrases.places < 0).nonzero()[0]
    marks, kb_ids = _kb_ids(inventory.names, phrases, functions, roots, is_fallback)
    word_functions = inventory.word_functions.table.last(predictions.word_functions)
    with_function = word_functions.nonzero()[0]

    # Strings are hashed alike in every vocabulary, but each must know them.
    for vocab in {doc.vocab for doc in docs}:
        names = np.array([vocab.strings.add(name or "") for name in inventory.names], np.uint64)
        hashes = np.array([vocab.strings.add(mark) for mark in marks], np.uint64)
    rows = np.append(roots, len(labels))[phrases.starts[roots].searchsorted(doc_starts)]
    ids = np.concatenate([[0], (phrases.numbers == 0).cumsum()])
    columns = [
        array.tolist()
        for array in (
            tokens[phrases.starts],
            tokens[phrases.ends - 1] + 1,
            names[labels],
            hashes[kb_ids],
            ids[1:] - ids[rows[:-1]].repeat(np.diff(rows)),
            phrases.fan_outs > 1,
        )
    ]
    words, word_labels = (
        tokens[with_function].tolist(),
        names[word_functions[with_function]].tolist(),
    )
    rows, word_rows = rows.tolist(), with_function.searchsorted(doc_starts).tolist()
    for n, doc in enumerate(docs):
        blocks, own = slice(*rows[n : n + 2]), slice(*word_rows[n : n + 2])
        storage.write_spans(
            doc, [column[blocks] for column in columns], words[own], word_labels[own]
        )


def _name(predictions: Predictions, found: Derivations, phrases: Phrases) -> tuple[Array, Array]:
    """The label and the function of each block, as numbers of the inventory's names."""
    inventory, words, places = predictions.inventory, phrases.words, phrases.places
    supertags = found.supertags[words]
    in_chain = places - inventory.supertag_labels.sizes[supertags]
    classes = inventory.phrase_functions.best(predictions.phrase_function_logits[words], supertags)
    labels = np.where(
        in_chain < 0,
        inventory.supertag_labels.at(supertags, places),
        inventory.chain_labels.at(predictions.chains[words], in_chain),
    )
    functions = np.where(
        in_chain < 0,
        inventory.phrase_functions.table.at(classes, places),
        inventory.word_functions.table.at(predictions.word_functions[words], in_chain),
    )
    labels[places < 0], functions[places < 0] = inventory.ROOT, inventory.NONE
    return labels, functions


def _kb_ids(
    names: Sequence[str | None],
    phrases: Phrases,
    functions: Array,
    roots: Array,
    is_fallback: Array,
) -> tuple[list[str], Array]:
    """The distinct `kb_id`s, and which of them each block has."""
    # A root is told by a fan-out of 0, and then its number says whether it is a fallback.
    fan_outs, numbers = phrases.fan_outs.copy(), phrases.numbers.copy()
    fan_outs[roots], numbers[roots] = 0, is_fallback
    shape = (len(names), *[int(fan_outs.max(initial=1)) + 1] * 2)
    codes, which = np.unique(
        np.ravel_multi_index((functions, fan_outs, numbers), shape), return_inverse=True
    )
    marks = [
        storage.kb_id(number, fan_out, names[function]) if fan_out else storage.root_kb_id(number)
        for function, fan_out, number in np.transpose(np.unravel_index(codes, shape)).tolist()
    ]
    return marks, which
