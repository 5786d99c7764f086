"""Parse input of any size in bounded memory: what `parse` and `parse-corpus` do."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import spacy
import torch
from spacy.language import Language
from spacy.tokens import Doc

from ..errors import InputError
from ..tree import Tree
from ..treebank import read_treebank, write_treebank
from ..treebank.formats import output_format
from ..treebank.output import open_output
from ..treebank.sources import open_sources
from ..treebank.text import read_lines
from . import notes
from .batches import BATCH_WORDS
from .borrowed import load_pipeline
from .constituent import roots
from .docbin import words_to_doc, write_docs
from .parser import Parser
from .passages import bounded_vocabulary, passages, token_lines
from .supertagger import Supertagger

#: What becomes one Doc: raw text, the tokens of a sentence, or a tree to take them from.
Item = str | list[str] | Tree


def load_model(name: str | Path | None, threads: int | None = None) -> Language:
    """The named pipeline, or the built-in English one, ready to parse.

    `threads` is for the search and for torch, whose setting holds for the whole process.
    """
    if threads is not None:
        torch.set_num_threads(threads)
    nlp = spacy.blank("en") if name is None else load_pipeline(name)
    pipes = [pipe for _, pipe in nlp.pipeline]
    if not any(isinstance(pipe, Parser) for pipe in pipes):
        if name is not None and not any(isinstance(pipe, Supertagger) for pipe in pipes):
            raise InputError("this pipeline has no lcfrs_parser or lcfrs_supertagger", str(name))
        nlp.add_pipe("lcfrs_parser")
    parser = _parser(nlp)
    parser.threads = torch.get_num_threads()
    parser._require_supertagger()
    return nlp


def _parser(nlp: Language) -> Parser:
    return next(pipe for _, pipe in reversed(nlp.pipeline) if isinstance(pipe, Parser))


def line_items(
    nlp: Language, lines: Iterable[str], format: str, source: str | None = None
) -> Iterator[Item]:
    """The items in the lines of one file, whose format is `text` or `tokens`."""
    if format == "tokens":
        return token_lines(lines, source)
    return passages(lines, nlp, source)


def read_items(
    nlp: Language, paths: Sequence[str], format: str, encoding: str | None = None
) -> Iterator[Item]:
    """The items in files, folders or archives. The end of a file ends a sentence."""
    if format in ("text", "tokens"):
        for source in open_sources(paths):
            yield from line_items(nlp, read_lines(source, encoding), format, source.name)
    else:
        yield from read_treebank(paths, format, encoding=encoding)


def parse_items(nlp: Language, items: Iterable[Item]) -> Iterator[Doc]:
    """Yield one parsed Doc for each item. Be done with a Doc before you ask for the next.

    So that the vocabulary stays bounded, spaCy may free the words of those before.
    """
    needs_tags = _parser(nlp)._require_supertagger().needs_tags
    for batch in _batches(items):
        with bounded_vocabulary(nlp):
            docs = [_to_doc(nlp, item, needs_tags) for item in batch]
            for item, doc in zip(batch, nlp.pipe(docs, batch_size=len(docs)), strict=True):
                if isinstance(item, Tree) and item.id is not None:
                    notes.set_id(doc, 0, item.id)
                yield doc


def _batches(items: Iterable[Item]) -> Iterator[list[Item]]:
    batch: list[Item] = []
    words = 0
    for item in items:
        batch.append(item)
        if isinstance(item, str):
            words += len(item) // 5 + 1
        else:
            words += len(item.words if isinstance(item, Tree) else item)
        # A Doc takes some kilobytes however short it is.
        if words >= BATCH_WORDS or len(batch) >= 1000:
            yield batch
            batch, words = [], 0
    if batch:
        yield batch


def _to_doc(nlp: Language, item: Item, needs_tags: bool) -> Doc:
    if isinstance(item, str):
        return nlp.make_doc(item)
    if isinstance(item, list):
        return words_to_doc(nlp.vocab, item)
    words = item.words
    tags = [word.tag for word in words] if needs_tags else None
    return words_to_doc(nlp.vocab, [word.text for word in words], tags)


def write_parses(
    docs: Iterable[Doc],
    path: str | os.PathLike[str] | None,
    format: str | None = None,
    *,
    functions: bool = False,
) -> None:
    """Write the trees of parsed Docs. The `spacy` format holds the Docs themselves."""
    if output_format(path, format) == "spacy":
        with open_output(path) as file:
            write_docs(docs, file)
    else:
        trees = (root.to_tree() for doc in docs for root in roots(doc))
        write_treebank(trees, path, format, functions=functions)
