"""The supertagger of another pipeline, which the parser's setting `supertagger` names."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import spacy
from spacy.attrs import NORM, SPACY, TAG
from spacy.language import Language
from spacy.tokens import Doc
from thinc.api import Config

from ..files.characters import clean_word
from ..text import sentences
from .loading import load_pipeline
from .predictions import Predictions, take_predictions
from .supertagger import first_supertagger


class BorrowedSupertagger:
    """Scores copies of the Docs, so that its vocabulary, vectors and tensors stay its own."""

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

    @classmethod
    def load(cls, name: str | Path) -> BorrowedSupertagger:
        return cls(load_pipeline(name), str(name))

    @classmethod
    def from_parts(cls, parts: Sequence[bytes], source: str) -> BorrowedSupertagger:
        config, data = parts
        nlp = spacy.util.load_model_from_config(Config().from_bytes(config, interpolate=False))
        return cls(nlp.from_bytes(data), source)

    def to_parts(self) -> list[bytes]:
        return [self.nlp.config.to_bytes(), self.nlp.to_bytes()]

    def predict(self, docs: Sequence[Doc]) -> Predictions:
        """Score the Docs, and tag their words that have no tag."""
        copies = list(self.nlp.pipe(self._copies(docs), batch_size=len(docs)))
        for doc, copy in zip(docs, copies, strict=True):
            for token, tagged in zip(doc, copy, strict=True):
                if not token.tag:
                    token.tag_ = tagged.tag_
        predictions = take_predictions(copies)
        predictions.rescore = self.supertagger._rescorer(copies, predictions)
        return predictions

    def _copies(self, docs: Iterable[Doc]) -> Iterable[Doc]:
        strings = self.nlp.vocab.strings
        for doc in docs:
            starts = [int(words[0]) for words in sentences.split(doc)[1:]]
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
