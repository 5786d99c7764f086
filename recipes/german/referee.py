"""A second opinion on German trees, from a spaCy pipeline that learned from TIGER."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import spacy

from spacy_lcfrs.doc.docbin import words_to_doc
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.tree import Tree, Word
from spacy_lcfrs.treebank.punctuation import is_punctuation

from ..examples.moved import has, words_of
from .attachments import COMPLEMENTS, head_word, verb_chain

_UNUSED = ("tagger", "morphologizer", "lemmatizer", "attribute_ruler", "senter", "ner")
_ROLES = {"SB": "sb", "OA": "oa", "DA": "da"}


class Opinion(NamedTuple):
    """For each word, the position of its head, and its relation to that."""

    heads: Sequence[int]
    relations: Sequence[str]


class Referee:
    def __init__(self, name: str) -> None:
        try:
            self._nlp = spacy.load(name, exclude=_UNUSED)
        except OSError as error:
            cause = "this referee is neither an installed pipeline nor a folder"
            raise InputError(f"{cause}. `python -m spacy download` installs one", name) from error
        if not self._nlp.has_pipe("parser"):
            raise InputError("the referee needs a dependency parser, and this has none", name)

    def opinions(self, trees: Iterable[Tree]) -> Iterator[tuple[Tree, Opinion]]:
        vocab = self._nlp.vocab
        pairs = ((words_to_doc(vocab, [word.text for word in t.words]), t) for t in trees)
        for doc, tree in self._nlp.pipe(pairs, as_tuples=True):
            yield tree, Opinion([token.head.i for token in doc], [token.dep_ for token in doc])


def agrees(tree: Tree, opinion: Opinion) -> bool:
    """Whether the referee has every phrase of a corrected tree, and its subjects and objects."""
    heads = _with_objects_lowered(tree, opinion.heads)
    tops: dict[int, int] = {}
    for node in reversed(list(tree.nodes())):
        if isinstance(node, Word):
            if not is_punctuation(node):
                tops[id(node)] = node.index
            continue
        own = {tops[id(child)]: child for child in node.children if id(child) in tops}
        outward = [top for top in own if heads[top] == top or heads[top] not in own]
        if len(outward) != 1:
            return False
        tops[id(node)] = outward[0]
        for top, child in own.items():
            if (role := _ROLES.get(child.function or "")) and opinion.relations[top] != role:
                return False
    return True


def _with_objects_lowered(tree: Tree, heads: Sequence[int]) -> list[int]:
    """The referee's heads, with the main verb for each phrase that is placed without asking it."""
    lowered = list(heads)
    for clause in tree.walk():
        if clause.label != "S" or len(chain := verb_chain(clause)) < 2:
            continue
        verbs = [word for node in chain if (word := head_word(node))]
        places = {verb.index for verb in verbs}
        for child in chain[-1].children if isinstance(chain[-1], Tree) else ():
            if has(child, *COMPLEMENTS) or (has(child, "MO") and verbs[0].tag == "VAFIN"):
                for word in words_of(child):
                    if heads[word.index] in places and word.tag != "ADV":
                        lowered[word.index] = verbs[-1].index
    return lowered
