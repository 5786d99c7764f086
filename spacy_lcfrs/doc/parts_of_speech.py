"""`token.pos` for each tag that has a universal part of speech."""

from __future__ import annotations

from spacy.parts_of_speech import IDS

from ..treebank.dependencies.tags import BY_TAG, BY_WORD

#: For each tag: spaCy's number of its part of speech, and that of the words which differ from it.
PARTS = {
    tag: (int(IDS[pos]), {word: int(IDS[own]) for (of, word), own in BY_WORD.items() if of == tag})
    for tag, pos in BY_TAG.items()
}
