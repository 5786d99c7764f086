"""A German or Dutch clause, seen as its verbs and the phrases that can change places among them."""

from __future__ import annotations

import copy
from collections.abc import Iterator

from spacy_lcfrs.tree import Tree, Word
from spacy_lcfrs.treebank.punctuation import is_punctuation

from ..examples.moved import end_of, has, is_a, words_of
from .scheme import Scheme

Node = Tree | Word


class Clause:
    """`parts` are the subject, objects and adverbials, in order, whichever verb they hang from."""

    def __init__(self, tree: Tree, phrase: Tree, scheme: Scheme) -> None:
        self.tree, self.phrase, self.scheme = tree, phrase, scheme
        #: The finite verb first. The others and a particle follow the parts, if all is plain.
        self.verbs: list[Word] = []
        self.parts: list[Node] = []
        #: The phrase that holds the main verb.
        self.lowest = phrase
        below = [phrase]
        while below:
            self.lowest = below.pop()
            for child in self.lowest.children:
                if is_a(child, *scheme.verb_phrases) and has(child, *scheme.verbal):
                    assert isinstance(child, Tree)
                    below.append(child)
                elif isinstance(child, Word) and self._is_verb(child):
                    self.verbs.append(child)
                elif isinstance(child, Tree) or not is_punctuation(child):
                    self.parts.append(child)
        self.parts.sort(key=lambda part: part.first)
        self.verbs.sort(key=lambda verb: not any(verb is own for own in _heads(phrase, scheme)))

    def _is_verb(self, word: Word) -> bool:
        scheme = self.scheme
        is_verb = word.tag in scheme.verb_tags and has(word, scheme.head, *scheme.verbal)
        return is_verb or has(word, scheme.particle)

    @property
    def is_plain(self) -> bool:
        """Whether it has one subject, no gap but a verb phrase's, and nothing after its verbs."""
        if not self.verbs or not _heads(self.phrase, self.scheme) or self.phrase.is_discontinuous:
            return False
        if any(isinstance(part, Tree) and part.is_discontinuous for part in self.parts):
            return False
        if sum(has(part, self.scheme.subject) for part in self.parts) != 1:
            return False
        return all(verb.index > self.parts[-1].first for verb in self.bracket)

    @property
    def subject(self) -> Node:
        return next(part for part in self.parts if has(part, self.scheme.subject))

    @property
    def objects(self) -> list[Node]:
        functions = self.scheme.direct_object, self.scheme.indirect_object
        return [part for part in self.parts if has(part, *functions)]

    @property
    def is_verb_last(self) -> bool:
        return len(self.parts) > 1 and self.verbs[0].index > self.parts[-1].first

    @property
    def opener(self) -> Node | None:
        """The one phrase before the finite verb of a main clause."""
        before = [part for part in self.parts if part.first < self.verbs[0].index]
        is_main = not self.is_verb_last and self.phrase.function is None
        return before[0] if is_main and len(before) == 1 else None

    @property
    def bracket(self) -> list[Word]:
        """The verbs and the particle that close the clause, in order."""
        closing = self.verbs if self.is_verb_last else self.verbs[1:]
        return sorted(closing, key=lambda word: word.index)

    @property
    def is_compound(self) -> bool:
        """Whether the main verb has a phrase of its own, in which a move can leave a gap."""
        return self.lowest is not self.phrase

    @property
    def is_sentence(self) -> bool:
        """Whether only a full stop lies outside it, and no other punctuation inside."""
        *words, last = self.tree.words
        is_whole = self.phrase.first == 0 and end_of(self.phrase) == len(words)
        return is_whole and last.text == "." and not any(map(is_punctuation, words))

    def twin(self) -> Clause:
        """The same clause in a copy of the tree."""
        tree = copy.copy(self.tree)
        pairs = zip(self.tree.walk(), tree.walk(), strict=True)
        return Clause(tree, next(new for old, new in pairs if old is self.phrase), self.scheme)


def plain_clauses(tree: Tree, scheme: Scheme) -> Iterator[Clause]:
    for phrase in tree.walk():
        if phrase.label in scheme.clauses and (clause := Clause(tree, phrase, scheme)).is_plain:
            yield clause


def only_word(node: Node) -> Word | None:
    words = words_of(node)
    return words[0] if len(words) == 1 else None


def noun_of(node: Node, scheme: Scheme) -> Word | None:
    """The common noun that heads a noun phrase, or is all of it."""
    heads = [node] if isinstance(node, Word) else _heads(node, scheme) if is_a(node, "NP") else []
    return heads[0] if len(heads) == 1 and heads[0].tag == scheme.noun_tag else None


def _heads(phrase: Tree, scheme: Scheme) -> list[Word]:
    return [c for c in phrase.children if isinstance(c, Word) and has(c, scheme.head)]
