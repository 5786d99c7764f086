"""One model with its sentences, and the runs that `speed.py` times for it."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from functools import partial
from itertools import cycle
from pathlib import Path

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from spacy_lcfrs import Tree
from spacy_lcfrs.about import builtin_languages

from . import limit, startup
from .dependencies import train_dependency_parser
from .timing import parse_texts, set_threads, supertagger_of

_PARAGRAPH = 5


def load(model: str) -> Language:
    """The built-in model of a language, as the README loads it, or else a pipeline."""
    if model not in builtin_languages():
        return spacy.load(model)
    nlp = spacy.blank(model)
    nlp.add_pipe("lcfrs_parser")
    return nlp


class Subject:
    def __init__(self, model: str, gold: Sequence[Tree]) -> None:
        self.model, self.gold, self.nlp = model, gold, load(model)
        self.sentences = [[word.text for word in tree.words] for tree in gold]
        self.texts = [" ".join(words) for words in self.sentences]
        self.runs: dict[str, Callable[[], object]] = {}
        #: The seconds of each run in each round.
        self.seconds: dict[str, list[float]] = {}
        set_threads(self.nlp, 1)

    def add_spacy(self, words: int) -> None:
        """Both pipelines get one string for each sentence, of about `words` in all."""
        ratio = sum(map(len, self.sentences)) / words
        texts = self.texts[:: round(ratio)] if ratio >= 1 else self.texts * round(1 / ratio)
        theirs = train_dependency_parser(self.nlp.lang or "xx", self.gold)
        # This also fills the caches of both tokenizers, and ours of words.
        parse_texts(theirs.tokenizer, texts)
        parse_texts(theirs, texts[:100])
        docs = list(self.nlp.pipe(texts))
        self.tokens = sum(map(len, docs))
        self.products = self.count_products(docs)
        self.runs["ours"] = partial(parse_texts, self.nlp, texts)
        self.runs["spacy"] = partial(parse_texts, theirs, texts)

    def count_products(self, docs: Sequence[Doc]) -> float:
        """The multiply-adds for each word of some parsed Docs."""
        own, lengths = supertagger_of(self.nlp), [len(span) for doc in docs for span in doc.sents]
        return limit.products_per_word(own, lengths, limit.rare_share(own, docs))

    def add_large_text(self, seconds: float) -> None:
        """Paragraphs of the sentences, again and again, for about `seconds` on one thread."""
        starts = range(0, len(self.texts), _PARAGRAPH)
        distinct = [" ".join(self.texts[start : start + _PARAGRAPH]) for start in starts]
        parse_texts(self.nlp, distinct)
        sample, start = distinct[:: 1 + len(distinct) // 200], time.perf_counter()
        parse_texts(self.nlp, sample)
        characters = seconds * sum(map(len, sample)) / (time.perf_counter() - start)
        self.paragraphs = []
        for paragraph in cycle(distinct):
            self.paragraphs.append(paragraph)
            if (characters := characters - len(paragraph)) <= 0:
                break
        self.large_tokens = sum(map(len, self.nlp.tokenizer.pipe(self.paragraphs)))
        self.runs["one thread"] = partial(parse_texts, self.nlp, self.paragraphs)

    def add_two_threads(self) -> None:
        def run() -> None:
            set_threads(self.nlp, 2)
            parse_texts(self.nlp, self.paragraphs)
            set_threads(self.nlp, 1)

        self.runs["two threads"] = run

    def add_command(self, folder: Path, *, large: bool) -> None:
        """`parse` in a new process, from raw text to discbracket."""
        option = "--lang" if self.model in builtin_languages() else "--model"
        command = ["-m", "spacy_lcfrs", "parse", option, self.model]
        self.runs["one sentence"] = partial(startup.run, command, self.texts[0])
        if large:
            folder.mkdir()
            (folder / "text").write_text("\n\n".join(self.paragraphs), encoding="utf-8")
            files = [str(folder / "text"), "-o", str(folder / "trees"), "--threads", "1"]
            self.runs["large file"] = partial(startup.run, [*command, *files])
