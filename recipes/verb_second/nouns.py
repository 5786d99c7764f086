"""What a corpus tells of its nouns: which stand for people, and what modifies them."""

from __future__ import annotations

import copy
import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

from spacy_lcfrs.tree import Tree, Word
from spacy_lcfrs.treebank.punctuation import is_punctuation

from ..examples.moved import has, words_of
from .clause import Clause, Node, noun_of, only_word
from .scheme import Scheme, filled

#: A noun selects a preposition that follows it so often, and so many times as often as others.
_SELECTED_COUNT, _SELECTED_SHARE, _SELECTED_LIFT = 3, 0.05, 5.0
_LONGEST_MODIFIER, _LONGEST_THING = 12, 3


class Nouns:
    def __init__(self, trees: Iterable[Tree], scheme: Scheme) -> None:
        self.scheme = scheme
        self._inside: Counter[str] = Counter()
        self._nouns: Counter[str] = Counter()
        self._after_article: Counter[str] = Counter()
        self._openers: Counter[str] = Counter()
        #: Prepositional phrases by noun and preposition, and clauses by the word that marks them.
        self._phrases: dict[str, dict[str, list[Tree]]] = defaultdict(dict)
        self._clauses: dict[str, list[Tree]] = {word: [] for word in scheme.clause_nouns.values()}
        #: Short subjects in the singular, of which only the things are kept in the end.
        self._things: list[Node] = []
        for tree in trees:
            self._note(tree)
        self._noun_count = self._nouns.total()
        phrases = map(filled, chain(*scheme.agents))
        self._agents = {words_of(phrase)[-1].text.lower() for phrase in phrases}
        self._agents.update(scheme.other_agents)
        self._things = list(filter(self.is_thing, self._things))

    def _note(self, tree: Tree) -> None:
        scheme, words = self.scheme, tree.words
        self._inside.update(word.text for word in words[1:])
        self._nouns.update(word.text.lower() for word in words if word.tag == scheme.noun_tag)
        self._after_article.update(
            word.text.lower()
            for one, word in pairwise(words)
            if one.text.lower() in scheme.articles
        )
        for phrase in tree.walk():
            self._things += _short_subjects(phrase, scheme)
            if len(phrase.children) < 2 or not (found := last_modifier(phrase, scheme)):
                continue
            kind, modifier = found
            first, before_last = (modifier.words[place].text.lower() for place in (0, -2))
            if kind == "phrase" and (noun := noun_of(phrase, scheme)):
                self._phrases[noun.text.lower()].setdefault(first, []).append(modifier)
                self._openers[first] += 1
            elif kind == "clause":
                # A finite clause has its mark first, and an infinitive has it before the verb.
                mark = first if modifier.label in scheme.clauses else before_last
                self._clauses.get(mark, []).append(modifier)

    def is_agent(self, node: Node) -> bool:
        noun = noun_of(node, self.scheme)
        return noun is not None and noun.text.lower() in self._agents

    def is_name(self, node: Node) -> bool:
        """Whether it is one word with a capital, that hardly follows an article."""
        word = only_word(node)
        if word is None or word.tag != self.scheme.name_tag or self.is_common(word):
            return False
        return self.inside_sentence(word)[0].isupper() and self._inside[word.text] > 0

    def is_thing(self, node: Node) -> bool:
        """Whether it is headed by a noun that nothing marks as a person's."""
        if (noun := noun_of(node, self.scheme)) is None or self.is_agent(node):
            return False
        if self.is_name(node):
            return False
        return not noun.text.lower().endswith(self.scheme.agent_endings)

    def is_common(self, noun: Word) -> bool:
        """Whether a noun often has an article, as names and parts of idioms have not."""
        return self._after_article[noun.text.lower()] >= _SELECTED_COUNT

    def selects(self, noun: Word, preposition: str) -> bool:
        """Whether a phrase with this preposition is known by the noun, and so can stand apart."""
        text = noun.text.lower()
        count = len(self._phrases.get(text, {}).get(preposition, ()))
        share = count / max(1, self._nouns[text])
        if preposition in self.scheme.bound_prepositions:
            return count >= 2 and share >= _SELECTED_SHARE / 2
        usual = self._openers[preposition] / max(1, self._noun_count)
        lift = 1.0 if preposition == self.scheme.of else _SELECTED_LIFT
        return count >= _SELECTED_COUNT and share >= max(_SELECTED_SHARE, lift * usual)

    def any_modifier(self, noun: Word, chance: random.Random) -> tuple[str, Tree] | None:
        """A copy of a clause that suits this noun, or of a phrase that it has somewhere else."""
        text = noun.text.lower()
        found = [
            ("phrase", phrases)
            for preposition, phrases in self._phrases.get(text, {}).items()
            if self.selects(noun, preposition)
        ]
        if clauses := self._clauses.get(self.scheme.clause_nouns.get(text, "")):
            found.append(("clause", clauses))
        if not found:
            return None
        kind, modifiers = chance.choice(found)
        return kind, copy.copy(chance.choice(modifiers))

    def any_thing(self, chance: random.Random) -> Node | None:
        """A copy of a short subject in the singular that stands for a thing."""
        return copy.copy(chance.choice(self._things)) if self._things else None

    def inside_sentence(self, word: Word) -> str:
        """How the first word of a sentence is spelled in any other place."""
        small = word.text[0].lower() + word.text[1:]
        return small if self._inside[small] > self._inside[word.text] else word.text


def last_modifier(host: Tree, scheme: Scheme) -> tuple[str, Tree] | None:
    """The kind of a phrase's last child, and that child, if it can stand apart."""
    *rest, last = [c for c in host.children if isinstance(c, Tree) or not is_punctuation(c)] or [
        host
    ]
    if not rest or not isinstance(last, Tree) or last.is_discontinuous:
        return None
    words = last.words
    if not 2 <= len(words) <= _LONGEST_MODIFIER or any(map(is_punctuation, words)):
        return None
    kind = scheme.modifiers.get((last.label, last.function or ""))
    return (kind, last) if kind else None


def _short_subjects(phrase: Tree, scheme: Scheme) -> Iterator[Tree]:
    """Those of a verb in the singular that have a determiner, and do not start their sentence."""
    verbs = [c for c in phrase.children if isinstance(c, Word) and has(c, scheme.head)]
    if phrase.label not in scheme.clauses or not verbs or _is_plural(verbs[0], scheme):
        return
    for child in phrase.children:
        if isinstance(child, Tree) and has(child, scheme.subject) and not child.is_discontinuous:
            words = child.words
            if (
                len(words) <= _LONGEST_THING
                and words[0].text in scheme.definite + scheme.indefinite
            ):
                yield child


def is_plural(clause: Clause) -> bool:
    return _is_plural(clause.verbs[0], clause.scheme)


def _is_plural(verb: Word, scheme: Scheme) -> bool:
    text = verb.text.lower()
    return text.endswith(scheme.plural_endings) and not text.endswith(scheme.singular_verbs)
