"""What the moves need to know of a language and its treebank."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count

from spacy_lcfrs.tree import Tree, Word
from spacy_lcfrs.treebank.formats.discbracket import parse_tree

Names = tuple[str, ...]
_BEFORE_WORD = re.compile(r" (?=[^ (])")


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """Words are in lower case. A template is a phrase in brackets, with its function."""

    # Labels.
    clauses: Names
    verb_phrases: Names
    adverbial_phrases: Names
    #: Of a clause that starts with its verb.
    question: str

    # Functions.
    head: str
    subject: str
    direct_object: str
    indirect_object: str
    #: Of a verb phrase or a verb below another verb, and of a verb's particle.
    verbal: Names
    particle: str
    adverbial: str
    #: Of an adjective after a copula, and of a prepositional phrase that a verb selects.
    predicative: str
    selected: str
    #: Of a noun's prepositional phrase, relative clause and complement clause.
    modifiers: Mapping[tuple[str, str], str]
    comparison: str

    # Tags.
    comma: str
    verb_tags: Names
    noun_tag: str
    name_tag: str
    pronoun_tags: Names
    #: That of an adjective, and that of an adverb.
    adjective_tags: tuple[str, str]

    # Words.
    #: The definite articles, all definite determiners, and the indefinite ones.
    articles: Names
    definite: Names
    indefinite: Names
    #: Nouns for people beside those in `agents`, and the endings that such nouns often have.
    other_agents: Names
    agent_endings: Names
    #: The pronouns for people whose verb suits a noun too.
    third_person: Names
    #: The other ones, and the form of their verbs that suits a noun.
    speakers: Names
    third_person_verbs: Mapping[str, str]
    #: The endings of plural verbs, and the verbs with such an ending that are singular.
    plural_endings: Names
    singular_verbs: Names
    #: Objects that cannot start a clause, and pronouns that tie a clause to its subject.
    weak_objects: Names
    reflexives: Names
    #: The preposition that stands for a genitive, which any noun can take.
    of: str
    #: The prepositions that seldom tell a place or a time.
    bound_prepositions: Names
    #: Each adjective with its comparative, and the endings that both take before a noun.
    comparatives: Mapping[str, str]
    endings: Names
    #: Words such as *much*, and such as *very*.
    much: Names
    degrees: Names

    # Templates.
    #: Subjects that stand for people, in the singular and in the plural.
    agents: tuple[Names, Names]
    nobody: str
    more: Names
    #: Comparatives that suit most verbs, and the words *as* in "as fast as".
    any_comparatives: Names
    equally: Names
    than: Names
    same_as: Names
    #: Whether a comma stands before a clause that has moved.
    has_commas: bool

    #: The determiners that show which phrase is the object. A language with cases scrambles freely.
    object_cases: Names = ()
    #: The pronouns for people that can only be objects.
    object_pronouns: Names = ()
    #: The tag and the wh-word for each pronoun, and for each determiner, written as `das _`.
    wh_words: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    #: The nouns that take a clause, each with the word that marks such a clause.
    clause_nouns: Mapping[str, str] = field(default_factory=dict)
    #: Clauses that take an indirect question or a *that* clause, and words such as *that*.
    asking: Names = ()
    saying: Names = ()
    that: Names = ()


def names(text: str) -> Names:
    return tuple(text.split())


def forms(regular: str, others: str, ending: str = "") -> dict[str, str]:
    """A form of each word: with the ending, or as a pair such as `gut:besser` gives it."""
    pairs = (pair.partition(":")[::2] for pair in others.split())
    return {word: word + ending for word in regular.split()} | dict(pairs)


def filled(template: str) -> Tree | Word:
    """A new phrase or word from its template."""
    places = count()
    numbered = _BEFORE_WORD.sub(lambda _: f" {next(places)}=", template)
    return parse_tree(f"(ROOT {numbered})").children[0]
