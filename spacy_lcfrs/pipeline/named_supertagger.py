"""The supertagger of another pipeline, which the parser's setting `supertagger` names."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import spacy
from spacy.attrs import NORM, SPACY, TAG
from spacy.language import Language
from spacy.tokens import Doc
from spacy.vocab import Vocab
from thinc.api import Config

from ..files.characters import clean_word
from ..files.output import writing
from ..text import sentences
from .loading import load_pipeline
from .supertagger import first_supertagger


class BorrowedSupertagger:
    """Keeps of its pipeline the supertagger, and the pipes that it needs."""

    KIND = "pipeline"

    def __init__(self, nlp: Language, source: str) -> None:
        name, self.supertagger = first_supertagger(nlp, source)
        needed = {name}
        for earlier, pipe in reversed(nlp.components[: nlp.component_names.index(name)]):
            tags = self.supertagger.needs_tags and "token.tag" in nlp.get_pipe_meta(earlier).assigns
            if tags or needed.intersection(getattr(pipe, "listening_components", ())):
                needed.add(earlier)
        for other in list(nlp.component_names):
            if other in needed:
                nlp.enable_pipe(other)
            else:
                nlp.remove_pipe(other)
        self.nlp = nlp
        self.supertagger.prepare = self._prepare

    @classmethod
    def load(cls, name: str | Path) -> BorrowedSupertagger:
        return cls(load_pipeline(name), str(name))

    @classmethod
    def from_disk(cls, vocab: Vocab, folder: Path) -> BorrowedSupertagger:
        return cls.load(folder)

    @classmethod
    def from_parts(cls, vocab: Vocab, parts: Sequence[bytes], source: str) -> BorrowedSupertagger:
        config, data = parts
        nlp = spacy.util.load_model_from_config(Config().from_bytes(config, interpolate=False))
        return cls(nlp.from_bytes(data), source)

    def to_disk(self, folder: Path) -> None:
        with writing(folder):
            self.nlp.to_disk(folder)

    def to_parts(self) -> list[bytes]:
        return [self.nlp.config.to_bytes(), self.nlp.to_bytes()]

    def to_pipeline(self, lang: str) -> Language:
        """Its own pipeline, which the caller takes over."""
        self.supertagger.prepare = None
        return self.nlp

    def _prepare(self, docs: Sequence[Doc]) -> list[Doc]:
        """Copies of the Docs, so that the model's vocabulary, vectors and tensors stay its own."""
        copies = list(self.nlp.pipe(self._copies(docs), disable=[self.supertagger.name]))
        for doc, copy in zip(docs, copies, strict=True) if self.supertagger.needs_tags else ():
            for token, tagged in zip(doc, copy, strict=True):
                token.tag_ = tagged.tag_ if not token.tag else token.tag_
        return copies

    def _copies(self, docs: Iterable[Doc]) -> Iterable[Doc]:
        strings = self.nlp.vocab.strings
        for doc in docs:
            starts = [int(own[0]) for own in sentences.split_all([doc], segment=False)[0][1:]]
            words = [clean_word(token.text) if sentences.is_word(token) else " " for token in doc]
            spaces = doc.to_array(SPACY).astype(bool).tolist()
            copy = Doc(self.nlp.vocab, words=words, spaces=spaces)
            # So its tokens are kept, like those of a list of words.
            copy.has_unknown_spaces = True
            if len(doc):
                values: Any = doc.to_array([NORM, TAG])
                for value in set(values.ravel().tolist()):
                    strings.add(doc.vocab.strings[value])
                sentences.set_starts(copy.from_array([NORM, TAG], values), starts)
            yield copy
