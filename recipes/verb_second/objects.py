"""Puts an object before a subject that is a full noun phrase.

Nothing but sense and case then tells the two apart. So the subject must be an agent and the object
a thing, or the object must show its case. Most subjects in text are pronouns, and get an agent.
"""

from __future__ import annotations

import random
from collections.abc import Iterator

from spacy_lcfrs.tree import Word
from spacy_lcfrs.treebank.punctuation import is_punctuation

from ..examples.moved import Moved, has, is_a, words_of
from .clause import Clause, Node, noun_of, only_word
from .draft import Draft
from .nouns import Nouns, is_plural
from .scheme import filled

THING_BEFORE_PERSON = "thing before person, no gap"
THING_BEFORE_PEOPLE = "one thing before people, no gap"
_LONGEST_OBJECT, _LONGEST_SCRAMBLED = 7, 3


def moved_objects(clause: Clause, nouns: Nouns, chance: random.Random) -> Iterator[Moved]:
    if not clause.objects or clause.objects[0].first < clause.subject.first:
        return
    if any(word.text.lower() in clause.scheme.reflexives for word in _beside_subject(clause)):
        return
    if not any(clause.subject is child for child in clause.phrase.children):
        return
    moves = _Moves(clause, nouns, chance)
    opener = clause.opener
    is_adverbial = opener is not None and has(opener, clause.scheme.adverbial)
    is_short = opener is not None and (is_a(opener, "PP") or only_word(opener) is not None)
    is_statement = clause.phrase.first == 0 and clause.tree.words[-1].text != "?"
    if is_statement and (opener is clause.subject or (is_adverbial and is_short)):
        yield from moves.fronted()
        yield from moves.look_alikes()
        yield from moves.thing_before_people()
        if clause.is_sentence and clause.is_compound:
            yield from moves.asked_for()
    if clause.is_compound:
        yield from moves.scrambled()


def _beside_subject(clause: Clause) -> list[Word]:
    return [word for part in clause.parts if part is not clause.subject for word in words_of(part)]


class _Moves:
    def __init__(self, clause: Clause, nouns: Nouns, chance: random.Random) -> None:
        self.clause, self.nouns, self.chance, self.scheme = clause, nouns, chance, clause.scheme
        self.object = chance.choice(clause.objects)
        words = words_of(self.object)
        self.first = words[0].text.lower()
        self.is_pronoun = len(words) == 1 and words[0].tag in self.scheme.pronoun_tags
        self.shows_case = self.first in self.scheme.object_cases
        is_short = len(words) <= _LONGEST_OBJECT and not any(map(is_punctuation, words))
        is_noun = is_short and noun_of(self.object, self.scheme) is not None
        self.is_clear = is_noun and (self.shows_case or nouns.is_thing(self.object))
        self.is_definite = self.first in self.scheme.definite

    def fronted(self) -> Iterator[Moved]:
        """*Die Rechnung* muss der Mieter bezahlen."""
        is_rare = self.first in self.scheme.indefinite and self.chance.random() < 0.3
        is_stressed = self.shows_case and self.is_pronoun and self.chance.random() < 0.3
        can_open = is_stressed or (self.is_clear and (self.is_definite or is_rare))
        if can_open and self.first not in self.scheme.weak_objects and (draft := self._draft()):
            self._open_with(draft, draft.own(self.object))
            is_compound = self.clause.is_compound
            yield draft.finished("fronted object" if is_compound else "fronted object, no gap")

    def look_alikes(self) -> Iterator[Moved]:
        """*Der Mieter* muss die Rechnung bezahlen. *Der Sturm* hat die Kinder geweckt."""
        clause = self.clause
        if clause.opener is not clause.subject or not clause.is_compound:
            return
        if self.nouns.is_thing(clause.subject):
            has_no_cases = not self.scheme.object_cases
            if has_no_cases and self.is_pronoun and self.first in self.scheme.object_pronouns:
                other = Draft(clause, self.nouns)
                person = filled(self.chance.choice(self.chance.choice(self.scheme.agents)))
                other.replace(other.own(self.object), person)
                yield other.finished("thing before a made person, no gap")
            is_even = self.nouns.is_thing(self.object)
            yield Moved("thing as subject, no gap" if is_even else THING_BEFORE_PERSON, clause.tree)
        elif self.is_clear and (draft := self._draft()):
            yield draft.finished("subject first, no gap")

    def thing_before_people(self) -> Iterator[Moved]:
        """*Der Streit* hat die Kinder geweckt. Only its number shows it to be the subject."""
        clause, scheme = self.clause, self.scheme
        if clause.opener is not clause.subject or not clause.is_compound or is_plural(clause):
            return
        is_pronoun = self.is_pronoun and self.first in scheme.object_pronouns
        if not ((is_pronoun or self.is_clear) and has(self.object, scheme.direct_object)):
            return
        if (finite := self._verb_for_noun()) and (thing := self.nouns.any_thing(self.chance)):
            draft = self._with_subject(thing, finite)
            draft.replace(draft.own(self.object), filled(self.chance.choice(scheme.agents[1])))
            yield draft.finished(THING_BEFORE_PEOPLE)

    def asked_for(self) -> Iterator[Moved]:
        """*Welche Rechnung* muss der Mieter bezahlen? Sie fragt, *wen* der Mieter gesehen hat."""
        words = words_of(self.object)
        is_bare = self.is_pronoun or (self.is_clear and len(words) == 2)
        key = self.first if self.is_pronoun else f"{self.first} _"
        if not is_bare or key not in self.scheme.wh_words or not (draft := self._draft()):
            return
        word = words_of(draft.own(self.object))[0]
        word.tag, word.text = self.scheme.wh_words[key]
        self._open_with(draft, draft.own(self.object))
        if self.chance.random() < 0.5:
            draft.ask()
        else:
            draft.embed(self.chance.choice(self.scheme.asking))
        yield draft.finished("wh-object")

    def scrambled(self) -> Iterator[Moved]:
        """Sie weiß, dass *ihm* der Arzt helfen kann. Hat *euch* der Lehrer gesehen?"""
        clause, scheme = self.clause, self.scheme
        if not (self.is_pronoun or (self.is_clear and self.is_definite)):
            return
        if self.object is not clause.objects[0]:
            return
        if scheme.object_cases:
            draft = self._draft(nobody=not is_plural(clause) and self.chance.random() < 0.15)
        elif self.is_pronoun:
            is_free = has(self.object, scheme.indirect_object) and len(clause.objects) == 1
            is_full = noun_of(clause.subject, scheme) is not None
            draft = Draft(clause, self.nouns) if is_free and is_full else None
        else:
            is_short = len(words_of(self.object)) <= _LONGEST_SCRAMBLED
            draft = self._draft(nobody=True) if is_short and not is_plural(clause) else None
        if draft is None:
            return
        subject = self._subject(draft)
        if clause.opener is clause.subject:
            if not clause.is_sentence:
                return
            draft.put(subject, after=draft.clause.verbs[0])
        elif (
            clause.opener is None
            and clause.parts[0] is clause.subject
            and not clause.phrase.function
        ):
            return
        is_moved = self.chance.random() < 0.75
        if is_moved:
            draft.put(draft.own(self.object), before=subject)
        if clause.opener is clause.subject:
            self._fill_opening(draft)
        kind = "scrambled pronoun" if self.is_pronoun else "scrambled object"
        yield draft.finished(kind if is_moved else "not scrambled")

    def _fill_opening(self, draft: Draft) -> None:
        """The subject has left the first place, so make a question or a subordinate clause."""
        scheme, phrase = self.scheme, draft.clause.phrase
        if scheme.saying and self.chance.random() < 0.6:
            that = filled(self.chance.choice(scheme.that))
            draft.put(that, before=draft.words[0])
            phrase.children.append(that)
            draft.embed(self.chance.choice(scheme.saying))
        else:
            phrase.label = scheme.question
            draft.ask()

    def _draft(self, *, nobody: bool = False) -> Draft | None:
        """A copy whose subject is an agent, if it is one or can become one."""
        clause, scheme = self.clause, self.scheme
        if (finite := self._verb_for_noun()) is None:
            is_full = noun_of(clause.subject, scheme) is not None
            is_clear = self.nouns.is_agent(clause.subject) or (self.shows_case and is_full)
            return Draft(clause, self.nouns) if is_clear and not nobody else None
        agents = [scheme.nobody] if nobody else scheme.agents[is_plural(clause)]
        return self._with_subject(filled(self.chance.choice(agents)), finite)

    def _verb_for_noun(self) -> str | None:
        """The form of the finite verb, if a noun can take the place of a pronoun or a name."""
        clause, scheme = self.clause, self.scheme
        word, finite = only_word(clause.subject), clause.verbs[0].text.lower()
        pronoun = word.text.lower() if word else ""
        if pronoun in scheme.speakers and finite in scheme.third_person_verbs:
            return scheme.third_person_verbs[finite]
        is_third = pronoun in scheme.third_person or self.nouns.is_name(clause.subject)
        return finite if is_third else None

    def _with_subject(self, subject: Node, finite: str) -> Draft:
        draft = Draft(self.clause, self.nouns)
        draft.clause.verbs[0].text = finite
        draft.replace(draft.own(self.clause.subject), subject)
        return draft

    def _subject(self, draft: Draft) -> Node:
        return next(c for c in draft.clause.phrase.children if has(c, self.scheme.subject))

    def _open_with(self, draft: Draft, phrase: Node) -> None:
        """Put a phrase first. What stood there follows the subject, which follows the verb."""
        clause, finite, subject = self.clause, draft.clause.verbs[0], self._subject(draft)
        if clause.opener is not None and clause.opener is not clause.subject:
            draft.put(draft.own(clause.opener), after=subject)
        else:
            draft.put(subject, after=finite)
        draft.put(phrase, before=finite)
