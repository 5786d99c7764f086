"""Makes comparisons whose second half follows the verbs. Text has few, so most are made up."""

from __future__ import annotations

import random
from collections.abc import Iterator

from spacy_lcfrs.tree import Tree, Word

from ..examples.moved import Moved, has, is_a, phrase_of, words_of
from .clause import Clause, Node, noun_of, only_word
from .draft import Draft
from .extraposing import is_near_the_end
from .nouns import Nouns
from .scheme import filled


def compared(clause: Clause, nouns: Nouns, chance: random.Random) -> Iterator[Moved]:
    scheme = clause.scheme
    if any(has(node, scheme.comparison) for node in clause.phrase.nodes()):
        yield from _moved(clause, nouns)
    elif clause.is_sentence or (clause.is_verb_last and _ends_sentence(clause)):
        moves = _Moves(clause, nouns, chance)
        for part in clause.parts:
            if is_near_the_end(part, clause) and (
                part is not clause.opener or part is clause.subject
            ):
                yield from moves.of_adjective(part)
                yield from moves.of_noun(part)
        yield from moves.of_added_adverb()


def _ends_sentence(clause: Clause) -> bool:
    return clause.bracket[-1].index == len(clause.tree.words) - 2


def _moved(clause: Clause, nouns: Nouns) -> Iterator[Moved]:
    """Es ist teurer geworden *als im Vorjahr*."""
    for part in clause.parts if clause.bracket else ():
        if not is_a(part, *clause.scheme.adverbial_phrases) or not is_near_the_end(part, clause):
            continue
        *rest, last = phrase_of(part).children
        if rest and has(last, clause.scheme.comparison) and part is not clause.opener:
            draft = Draft(clause, nouns)
            draft.put(draft.own(last), after=draft.clause.bracket[-1])
            if words_of(rest[-1])[-1].text != ",":
                yield draft.finished("extraposed comparison")


class _Moves:
    def __init__(self, clause: Clause, nouns: Nouns, chance: random.Random) -> None:
        self.clause, self.nouns, self.chance, self.scheme = clause, nouns, chance, clause.scheme

    def of_adjective(self, part: Node) -> Iterator[Moved]:
        """Es ist *teurer* geworden *als sonst*. Es ist *so teuer* geworden *wie sonst*."""
        scheme, word = self.scheme, only_word(part)
        if (
            word is None
            or word.tag not in scheme.adjective_tags
            or not self._follows_no_degree(word)
        ):
            return
        is_adjective = word.tag == scheme.adjective_tags[0]
        is_comparative = is_adjective and word.text in scheme.comparatives.values()
        if not has(part, scheme.adverbial, scheme.predicative):
            return
        if not is_comparative and word.text not in scheme.comparatives:
            return
        draft = Draft(self.clause, self.nouns)
        phrase, own = draft.wrap(draft.own(part), "AP"), words_of(draft.own(word))[0]
        if is_comparative or not self.clause.bracket or self.chance.random() < 0.75:
            own.text = scheme.comparatives.get(own.text, own.text)
            yield self._finished(draft, phrase, scheme.than, "adjective")
        else:
            degree = phrase_of(filled(self.chance.choice(scheme.equally)))
            draft.put(degree, before=phrase)
            phrase.children.append(degree)
            yield self._finished(draft, degree, scheme.same_as, "adjective")

    def of_noun(self, part: Node) -> Iterator[Moved]:
        """Er hat *mehr* Geld verdient *als wir*. Er hat ein *größeres* Haus gekauft *als wir*."""
        scheme, words = self.scheme, words_of(part)
        if words[-1] is not noun_of(part, scheme) or not self._follows_no_degree(words[0]):
            return
        if not has(part, scheme.direct_object, scheme.subject) or not self.clause.bracket:
            return
        *before, _ = [word.text.lower() for word in words]
        is_bare = not before and has(part, scheme.direct_object) and self.nouns.is_common(words[0])
        if is_bare or (len(before) == 1 and before[0] in scheme.much):
            draft = Draft(self.clause, self.nouns)
            phrase = draft.wrap(draft.own(part), "NP")
            if before:
                draft.remove(phrase.children[0])
            more = phrase_of(filled(self.chance.choice(scheme.more)))
            draft.put(more, before=phrase)
            phrase.children.append(more)
            yield self._finished(draft, more, scheme.than, "quantity")
        elif before and len(phrase_of(part).children) == len(words):
            is_indefinite = len(before) == 1 or (
                len(before) == 2 and before[0] in scheme.indefinite
            )
            if is_indefinite and (text := self._comparative(words[-2])):
                draft = Draft(self.clause, self.nouns)
                adjective = phrase_of(draft.own(part)).children[-2]
                words_of(adjective)[0].text = text
                yield self._finished(draft, draft.wrap(adjective, "AP"), scheme.than, "attribute")

    def of_added_adverb(self) -> Iterator[Moved]:
        """Er hat den Brief *früher* geschickt *als wir*."""
        clause, scheme = self.clause, self.scheme
        is_bare = all(has(p, scheme.subject, scheme.direct_object) for p in clause.parts)
        if not (is_bare and clause.bracket and clause.objects and clause.is_compound):
            return
        if words_of(clause.objects[0])[0].text.lower() in scheme.definite:
            draft = Draft(clause, self.nouns)
            phrase = phrase_of(filled(self.chance.choice(scheme.any_comparatives)))
            draft.put(phrase, before=draft.clause.bracket[0])
            draft.clause.lowest.children.append(phrase)
            yield self._finished(draft, phrase, scheme.than, "added adverb")

    def _comparative(self, word: Word) -> str | None:
        for ending in self.scheme.endings:
            stem = word.text.removesuffix(ending)
            if word.text.endswith(ending) and stem in self.scheme.comparatives:
                return self.scheme.comparatives[stem] + ending
        return None

    def _follows_no_degree(self, word: Word) -> bool:
        before = self.clause.tree.words[: word.index]
        return not before or before[-1].text.lower() not in self.scheme.degrees

    def _finished(self, draft: Draft, host: Tree, halves: tuple[str, ...], kind: str) -> Moved:
        """Give the host a second half, at the end of the clause."""
        half = phrase_of(filled(self.chance.choice(halves)))
        bracket = draft.clause.bracket
        is_next = not bracket and draft.words_in(host)[-1] is draft.words[-2]
        draft.put(half, after=bracket[-1] if bracket else draft.words[-2])
        host.children.append(half)
        if self.scheme.has_commas and half.label in self.scheme.clauses:
            draft.add_comma(before=half)
        return draft.finished("comparison in place" if is_next else f"compared {kind}")
