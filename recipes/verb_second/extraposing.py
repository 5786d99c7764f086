"""Moves a noun's modifier behind the verbs that close its clause."""

from __future__ import annotations

import random
from collections.abc import Iterator

from spacy_lcfrs.tree import Tree, Word
from spacy_lcfrs.treebank.punctuation import is_punctuation

from ..examples.moved import Moved, end_of, has, is_a, phrase_of, words_of
from .clause import Clause, Node, noun_of
from .draft import Draft
from .nouns import Nouns, last_modifier

_LONGEST_PASSED = 7


def extraposed(clause: Clause, nouns: Nouns, chance: random.Random) -> Iterator[Moved]:
    for part in clause.parts if clause.bracket else ():
        if not is_near_the_end(part, clause):
            continue
        if is_a(part, "PP"):
            yield from _look_alike(clause, phrase_of(part), nouns)
        elif (noun := noun_of(part, clause.scheme)) and not _has_rival(part, clause):
            if isinstance(part, Tree) and (found := last_modifier(part, clause.scheme)):
                yield from _own_modifier(clause, part, noun, found, nouns)
            elif words_of(part)[-1] is noun and has(part, *_hosts(clause)):
                yield from _borrowed_modifier(clause, part, noun, nouns, chance)


def is_near_the_end(part: Node, clause: Clause) -> bool:
    """Whether few words and no punctuation but a comma follow it in its clause."""
    end = clause.bracket[-1].index + 1 if clause.bracket else end_of(clause.parts[-1])
    passed = clause.tree.words[end_of(part) : end]
    inner = passed[1:] if passed and passed[0].text == "," else passed
    return len(passed) <= _LONGEST_PASSED and not any(map(is_punctuation, inner))


def _has_rival(host: Node, clause: Clause) -> bool:
    """Whether a later noun phrase would seem to be the one that is modified."""
    later = [part for part in clause.parts if part.first > host.first]
    return any(noun_of(part, clause.scheme) for part in later)


def _own_modifier(
    clause: Clause, host: Tree, noun: Word, found: tuple[str, Tree], nouns: Nouns
) -> Iterator[Moved]:
    """Die Nachfrage ist gestiegen *nach Wohnungen*. Er hat ein Haus gekauft, *das leer stand*."""
    kind, modifier = found
    first = modifier.words[0].text.lower()
    is_bound = first in clause.scheme.bound_prepositions or nouns.selects(noun, first)
    if kind == "phrase" and not is_bound:
        return
    draft, words = Draft(clause, nouns), clause.tree.words
    for place in (modifier.first - 1, end_of(modifier)):
        if words[place].text == ",":
            draft.remove(draft.own(words[place]))
    name = _to_the_end(draft, phrase_of(draft.own(modifier)), kind)
    yield draft.finished(name)
    yield Moved(f"{kind} in place", clause.tree)


def _borrowed_modifier(
    clause: Clause, host: Node, noun: Word, nouns: Nouns, chance: random.Random
) -> Iterator[Moved]:
    """Er hat die Frage gestellt, *ob das reicht*: the noun has that clause in another sentence."""
    first = words_of(host)[0].text.lower()
    scheme = clause.scheme
    if first != noun.text.lower() and first not in scheme.indefinite + scheme.articles:
        return
    if not clause.is_sentence or not (found := nouns.any_modifier(noun, chance)):
        return
    kind, modifier = found
    draft = Draft(clause, nouns)
    phrase = draft.wrap(draft.own(host), "NP")
    name = _to_the_end(draft, modifier, kind)
    phrase.children.append(modifier)
    yield draft.finished(f"{name}, borrowed")


def _to_the_end(draft: Draft, modifier: Tree, kind: str) -> str:
    scheme = draft.clause.scheme
    draft.put(modifier, after=draft.clause.bracket[-1])
    if kind != "phrase" and scheme.has_commas:
        draft.add_comma(before=modifier)
        draft.close_with_comma(modifier)
    is_genitive = kind == "phrase" and modifier.words[0].text.lower() == scheme.of
    return "extraposed genitive" if is_genitive else f"extraposed {kind}"


def _look_alike(clause: Clause, phrase: Tree, nouns: Nouns) -> Iterator[Moved]:
    """Er hat den Brief geschickt *an seine Tante*: the phrase belongs to the verb."""
    scheme, words = clause.scheme, phrase.words
    if phrase is not clause.parts[-1] or phrase is clause.opener or len(words) < 3:
        return
    if not has(phrase, scheme.selected, scheme.adverbial) or any(map(is_punctuation, words)):
        return
    found = [noun for part in clause.parts if (noun := noun_of(part, scheme))]
    preposition = words[0].text.lower()
    if found and not any(nouns.selects(noun, preposition) for noun in found):
        draft = Draft(clause, nouns)
        draft.put(draft.own(phrase), after=draft.clause.bracket[-1])
        is_selected = has(phrase, scheme.selected)
        yield draft.finished("verb's complement last" if is_selected else "verb's adverbial last")


def _hosts(clause: Clause) -> tuple[str, ...]:
    """A modifier leaves an object, or the subject of a clause that has none."""
    scheme = clause.scheme
    return (scheme.direct_object,) if clause.objects else (scheme.subject,)
