"""Parse input of any size in bounded memory: what `parse` and `parse-corpus` share."""

from __future__ import annotations

import gc
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from itertools import chain
from pathlib import Path

import spacy
from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc

from ..doc import batches, user_data
from ..doc.docbin import words_to_doc
from ..engine.tiers import tier_of
from ..errors import InputError
from ..files.offsets import input_offset
from ..text.hyphens import join_lines
from ..text.sentences import set_starts
from ..tree import Tree
from ..treebank.formats import conllu
from ..treebank.records import Item, Passage, Record
from .cores import default_threads, set_torch_threads
from .loading import load_quickly
from .parsed import Parsed
from .parsed import write_parses as write_parses
from .parser import Parser
from .supertagger import Supertagger

_MAX_LEXEMES = 100_000
# A Doc takes some kilobytes however short it is.
_BATCH_DOCS = 1000
#: The batches in one call of `nlp.pipe`, at the start and the end of which threads have to wait.
_RUN_BATCHES = 16


def load_model(
    name: str | Path | None,
    threads: int | None = None,
    *,
    lang: str | None = None,
    gpu_id: int = -1,
) -> Language:
    """The named pipeline, or a built-in model of `lang` or of English, ready to parse.

    This is for a process that does nothing else: `threads` is set for the model and for the
    search, and the garbage collector is told to pass over all that is loaded.
    """
    gc.unfreeze()
    if threads is not None:
        set_torch_threads(threads)
    if gpu_id >= 0:
        _use_gpu(gpu_id)
    is_builtin = tier_of(name) is not None
    nlp = load_quickly(None if is_builtin else name, lang or "en")
    if lang not in (None, nlp.lang):
        raise InputError(f"this pipeline is for {nlp.lang!r}, but --lang is {lang!r}", str(name))
    pipes = [pipe for _, pipe in nlp.pipeline]
    if not any(isinstance(pipe, Parser) for pipe in pipes):
        if not is_builtin and not any(isinstance(pipe, Supertagger) for pipe in pipes):
            raise InputError("this pipeline has no lcfrs_parser or lcfrs_supertagger", str(name))
        nlp.add_pipe("lcfrs_parser", config={"supertagger": name} if is_builtin else {})
    if isinstance(nlp.tokenizer, Tokenizer):
        # spaCy's own limit is reached within the first pages.
        nlp.tokenizer.max_cache_size = max(nlp.tokenizer.max_cache_size, _MAX_LEXEMES)
    parser = _parser(nlp)
    parser.threads = parser.supertagger.threads = threads or default_threads()
    parser.supertagger.fetch()
    gc.freeze()
    return nlp


def _use_gpu(gpu_id: int) -> None:
    try:
        spacy.require_gpu(gpu_id)
    # CuPy and torch have errors of their own for a device that is not there.
    except Exception as error:
        raise InputError(f"--gpu-id {gpu_id} cannot be used: {error}") from error


def _parser(nlp: Language) -> Parser:
    return next(pipe for _, pipe in reversed(nlp.pipeline) if isinstance(pipe, Parser))


def parse_records(nlp: Language, records: Iterable[Record]) -> Iterator[tuple[Record, Parsed]]:
    """`parse_items` on the items of records. The sentences of a text are numbered after its id."""
    owners: deque[Record] = deque()

    def items() -> Iterator[Item]:
        for record in records:
            for item in record.items:
                owners.append(record)
                yield item

    last, count = None, 0
    for parsed in parse_items(nlp, items()):
        record = owners.popleft()
        if record.id and not isinstance(record.items[0], Tree):
            last, count = record, count if record is last else 0
            for offset, _, _ in parsed.sentences:
                count += 1
                user_data.set_id(parsed.doc, offset, f"{record.id}-{count}")
        yield record, parsed


def parse_items(nlp: Language, items: Iterable[Item]) -> Iterator[Parsed]:
    """Yield one parsed Doc for each item. Be done with a Doc before you ask for the next.

    So that the vocabulary stays bounded, spaCy may free the words of those before.
    """
    needs_tags = _parser(nlp).supertagger.needs_tags
    # Our pipes bound their batches in words. Others would take a thousand long paragraphs at once.
    is_ours = all(isinstance(pipe, Parser | Supertagger) for _, pipe in nlp.pipeline)
    waiting: deque[Item] = deque()

    def docs(run: Iterable[Item], size: int) -> Iterator[Doc]:
        words = 0
        for count, item in enumerate(run, 1):
            if isinstance(item, Passage):
                text, anchors = join_lines(item.text, item.anchors, nlp.lang or "xx")
                item = item._replace(text=text, anchors=anchors)
            waiting.append(item)
            yield _to_doc(nlp, item, needs_tags)
            words += _count_words(item)
            if count >= size * _BATCH_DOCS or words >= size * batches.BATCH_WORDS:
                return

    for first in (stream := iter(items)):
        # A small vocabulary may grow, because the tokenizer caches nothing in a memory zone.
        with nlp.memory_zone() if len(nlp.vocab) > _MAX_LEXEMES else nullcontext():
            run = docs(chain([first], stream), _RUN_BATCHES if is_ours else 1)
            for doc in nlp.pipe(run, batch_size=_BATCH_DOCS):
                _note_origin(waiting.popleft(), parsed := Parsed(doc))
                yield parsed
            if waiting:
                raise ValueError("a pipe has left out a Doc")


def _note_origin(item: Item, parsed: Parsed) -> None:
    """Give the sentences the ids and the offsets that they have in the input."""
    if isinstance(item, Passage) and (anchors := item.anchors):
        for places in parsed.places():
            offsets: list[int] = []
            for start, end in places:
                offsets += input_offset(anchors, start), input_offset(anchors, end - 1) + 1
            user_data.set_offsets(parsed.doc, places[0][0], offsets, item.file)
    elif isinstance(item, Tree) and parsed.sentences:
        offsets = user_data.word_offsets(item)
        first = parsed.sentences[0][0]
        if item.id is not None:
            user_data.set_id(parsed.doc, first, item.id)
        if item.conllu:
            user_data.set_conllu(parsed.doc, first, conllu.without_analysis(item.conllu))
        if offsets:
            user_data.set_offsets(parsed.doc, first, offsets, item.file)


def _count_words(item: Item) -> int:
    if isinstance(item, str | Passage):
        return len(item if isinstance(item, str) else item.text) // 5 + 1
    return len(item.words if isinstance(item, Tree) else item)


def _to_doc(nlp: Language, item: Item, needs_tags: bool) -> Doc:
    if isinstance(item, str):
        return nlp.make_doc(item)
    if isinstance(item, Passage):
        doc = nlp.make_doc(item.text)
        if item.is_sentence and len(doc):
            set_starts(doc, [])
        return doc
    if isinstance(item, list):
        return words_to_doc(nlp.vocab, item)
    words = item.words
    tags = [word.tag for word in words] if needs_tags else None
    return words_to_doc(nlp.vocab, [word.text for word in words], tags)
