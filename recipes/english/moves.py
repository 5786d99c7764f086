"""Makes English trees with the rare kinds of gap, by moving a phrase in a tree that has none.

A moved phrase keeps its parent, so only the order of the words changes. Whether the result is good
English is for `judge` to say.
"""

from __future__ import annotations

import copy
import random
from collections.abc import Iterator, Sequence

from spacy_lcfrs.tree import Tree, Word
from spacy_lcfrs.treebank.formats.discbracket import parse_tree

from ..examples.moved import Moved, Question, end_of, has, is_a, phrase_of, renumbered
from .phrases import DEFINITE, is_object, is_short, kind_of_modifier, movable
from .swaps import Swaps

_LONGEST_SENTENCE = 26
_FINITE = ("VBD", "VBZ", "VBP", "MD")
_TIMES = {
    "VBD": ("yesterday", "today", "last week", "last year", "last night", "this morning"),
    "MD": ("tomorrow", "today", "next week", "next year", "this year", "tonight"),
    "": ("today", "today", "this week", "this year", "this month", "tonight"),
}
_THAN = (
    "(SBAR (IN 0=than) (S (NP-SBJ (PRP 1=we)) (VP (VBD 2=expected))))",
    "(SBAR (IN 0=than) (S (NP-SBJ (NN 1=anyone)) (VP (VBD 2=had) (VP (VBN 3=predicted)))))",
    "(SBAR (IN 0=than) (S (NP-SBJ (PRP 1=I)) (VP (MD 2=could) (VP (VB 3=count)))))",
    "(SBAR (IN 0=than) (S (NP-SBJ (PRP 1=you)) (VP (MD 2=might) (VP (VB 3=think)))))",
    "(SBAR (IN 0=than) (S (VP (VBD 1=were) (VP (VBN 2=needed)))))",
    "(PP (IN 0=than) (ADVP-TMP (RB 1=ever) (RB 2=before)))",
    "(PP (IN 0=than) (NP-TMP (JJ 1=last) (NN 2=year)))",
    "(PP (IN 0=than) (PP-TMP (IN 1=in) (NP (DT 2=the) (NN 3=past))))",
)
_PRONOUNS = {"i", "you", "he", "she", "we", "they"}


def moves(tree: Tree, chance: random.Random, swaps: Swaps | None = None) -> Iterator[Moved]:
    """Each tree that one move makes of this one, or of one that `swaps` gives another subject.

    Swapped subjects make gaps after short clauses common, so their look-alikes come with them.
    """
    top = tree.children[0]
    if not is_a(top, "S") or len(tree.words) > _LONGEST_SENTENCE:
        return
    for clause in tree.walk():
        if clause.label == "S" and (draft := _Draft(tree, clause, chance)).verbs:
            for move in (_from_subject, _compared, _from_object, _to_the_front, _without_gap):
                yield from move(draft)
            is_event = not any(has(child, "PRD") for child in draft.verbs[-1].children)
            if (
                swaps
                and draft.is_main
                and is_event
                and is_short(tree, end_of(draft.subject), end_of(draft.verbs[0]))
            ):
                for other, own in swaps.with_other_subjects(tree, clause, draft.subject):
                    yield from _from_subject(_Draft(other, own, chance))
                yield from _look_alike(draft)


class _Draft:
    """A clause of a tree. A move looks at the tree, and then changes a copy of it."""

    def __init__(self, tree: Tree, clause: Tree, chance: random.Random) -> None:
        self.tree, self.chance = tree, chance
        self.is_main = clause is tree.children[0] and clause.first == 0
        subjects = [c for c in clause.children if is_a(c, "NP") and has(c, "SBJ")]
        #: The verb phrases, from the finite one down to the main verb's; none if no move suits.
        self.verbs: list[Tree] = []
        if len(subjects) != 1 or clause.is_discontinuous:
            return
        self.subject = phrase_of(subjects[0])
        while len(below := [c for c in clause.children if is_a(c, "VP")]) == 1:
            self.verbs.append(clause := phrase_of(below[0]))
        first = self.verbs[0].children[0] if self.verbs else None
        self.tense = first.tag if isinstance(first, Word) else ""
        is_plain = not below and not any(p.is_discontinuous for p in [self.subject, *self.verbs])
        if not (is_plain and self.tense in _FINITE and self.subject.first < self.verbs[0].first):
            self.verbs = []

    def arranged(self, order: Sequence[int | None], topic: Tree | None = None) -> Tree:
        """A copy with the words in this order. None stands for an added adverbial of time."""
        tree = copy.copy(self.tree)
        twins = dict(zip(map(id, self.tree.walk()), tree.walk(), strict=True))
        old, words = tree.words, []
        for index in order:
            if index is not None:
                words.append(old[index])
                continue
            texts = self.chance.choice(_TIMES.get(self.tense, _TIMES[""])).split()
            tags = ["DT" if texts[0] == "this" else "JJ", "NN"][-len(texts) :]
            added = [Word(0, text, tag) for text, tag in zip(texts, tags, strict=True)]
            twins[id(self.verbs[-1])].children.append(Tree("NP", added, "TMP"))
            words += added
        if topic is not None:
            twins[id(topic)].function = "-".join(filter(None, [topic.function, "TPC"]))
            if old[0].text != "I" and not old[0].tag.startswith("NNP"):
                old[0].text = old[0].text.lower()
            words[0].text = words[0].text[0].upper() + words[0].text[1:]
            if self.chance.random() < 0.3:
                words.insert(len(topic.words), comma := Word(0, ",", ","))
                phrase_of(tree.children[0]).children.append(comma)
        return renumbered(tree, words)

    def to_the_right(self, host: Tree, to: int, *, time: int | None, where: str) -> Moved:
        """Put the last child of `host` before the word at `to`, with a time before or after it."""
        modifier, size = host.children[-1], len(self.tree.words)
        start, end = modifier.first, end_of(modifier)
        moved: list[int | None] = [*range(start, end)]
        if time is not None:
            moved.insert(time and len(moved), None)
        tree = self.arranged([*range(start), *range(end, to), *moved, *range(to, size)])
        words = tree.words
        texts = [word.text for word in words]
        at = to - (end - start) + (len(words) - size if time == 0 else 0)
        kind, rival = kind_of_modifier(modifier), None
        after_noun = time != 0 and words[at - 1].tag.startswith("NN")
        if kind == "phrase" or (kind == "clause" and after_noun):
            plural = "they" if host is self.subject else "them"
            pronoun = plural if words[start - 1].tag == "NNS" else "it"
            shorter = [*texts[: host.first], pronoun, *texts[start:]]
            shorter[0] = shorter[0][0].upper() + shorter[0][1:]
            rival = Question(shorter, at - (start - host.first) + 1)
        return Moved(f"{kind} {where}", tree, Question(texts, at), rival)


def _from_subject(draft: _Draft) -> Iterator[Moved]:
    """A man came in *who was wet*. A vote is due *on the plan* next week."""
    if not (kind := movable(draft.subject)):
        return
    lowest, start = draft.verbs[-1], end_of(draft.subject)
    passed = [c for c in lowest.children if not is_a(c, "PP", "NP", "ADVP") or has(c, "PRD")]
    rest = [c for c in lowest.children if passed and c.first > passed[-1].first]
    if any(is_a(c, "S", "SBAR") for c in passed) or any(is_object(c) for c in rest):
        return
    if not is_short(draft.tree, start, end := end_of(lowest)):
        # A long verb phrase can still take a short phrase before its adverbials.
        if kind != "phrase" or not rest or not all(has(c, "TMP", "LOC") for c in rest):
            return
    elif any(has(c, "TMP") for c in rest):
        yield draft.to_the_right(draft.subject, end, time=None, where="from a subject")
    else:
        for time in (None, draft.chance.choice([0, 1, 1]) if kind == "phrase" else 0):
            yield draft.to_the_right(draft.subject, end, time=time, where="from a subject")
    is_adverbial = rest and all(has(c, "TMP", "LOC") for c in rest)
    if kind == "phrase" and is_adverbial and is_short(draft.tree, start, rest[0].first):
        yield draft.to_the_right(draft.subject, rest[0].first, time=None, where="from a subject")


def _compared(draft: _Draft) -> Iterator[Moved]:
    """More people came *than we expected*. Text has too few such subjects, so they are made."""
    if (
        not draft.is_main
        or draft.subject.first
        or any(is_a(c, "NP") for c in draft.subject.children)
    ):
        return
    *adjectives, noun = draft.subject.words
    start, end = end_of(draft.subject), end_of(draft.verbs[0])
    is_bare = noun.tag == "NNS" and all(word.tag == "NN" for word in adjectives)
    if is_bare and is_short(draft.tree, start, end):
        tree = copy.copy(draft.tree)
        words, subject = tree.words, phrase_of(phrase_of(tree.children[0]).children[0])
        words[0].text = words[0].text.lower()
        more = Word(-1, draft.chance.choice(["More", "More", "Fewer"]), "JJR")
        than = phrase_of(parse_tree(f"(ROOT {draft.chance.choice(_THAN)})").children[0])
        subject.children = [Tree("NP", [more, *subject.children]), than]
        words = [more, *words[:end], *than.words, *words[end:]]
        seam = Question([word.text for word in words], end + 1)
        yield Moved("comparison from a subject", renumbered(tree, words), seam)


def _from_object(draft: _Draft) -> Iterator[Moved]:
    """We met a man today *who was wet*. It is warmer here *than at home*."""
    children = draft.verbs[-1].children
    for host, after in zip(children, [*children[1:], None], strict=False):
        if not isinstance(host, Tree) or not (kind := movable(host)):
            continue
        if kind != "comparison" and not is_object(host):
            continue
        if after is None and not any(has(child, "TMP") for child in children):
            yield draft.to_the_right(host, end_of(host), time=0, where="past a time")
        elif after is children[-1] and is_short(draft.tree, after.first, end_of(after)):
            is_adverbial = is_a(after, "PP", "ADVP", "NP", "PRT")
            if is_adverbial:
                yield draft.to_the_right(host, end_of(after), time=None, where="from an object")


def _to_the_front(draft: _Draft) -> Iterator[Moved]:
    """*That book* I like. *To him* we owe our thanks."""
    if not draft.is_main or draft.subject.first:
        return
    words = draft.tree.words
    if end_of(draft.subject) > 3 or not (
        words[0].text.lower() in _PRONOUNS or words[0].tag != "PRP"
    ):
        return
    lowest = draft.verbs[-1]
    # As in "That I tried to forget".
    while is_a(clause := lowest.children[-1], "S", "VP") and not clause.function:
        if is_a(phrase_of(lowest := phrase_of(clause)).children[0], "NP"):
            return
    for topic in lowest.children[1:]:
        if not isinstance(topic, Tree) or topic.is_discontinuous:
            continue
        start, end = topic.first, end_of(topic)
        is_definite = is_object(topic) and words[start].text.lower() in DEFINITE | {"some", "most"}
        is_complement = is_a(topic, "PP") and has(topic, "CLR", "DTV")
        if (is_definite or is_complement) and end < len(words) and is_short(draft.tree, start, end):
            tree = draft.arranged(
                [*range(start, end), *range(start), *range(end, len(words))], topic
            )
            texts = [word.text for word in tree.words]
            seam = Question(texts, end + len(texts) - len(words))
            yield Moved("fronted object" if is_definite else "fronted phrase", tree, seam)


def _without_gap(draft: _Draft) -> Iterator[Moved]:
    """It was held in May *this year*: so that an added time is no sign of a gap."""
    children = draft.verbs[-1].children
    if not is_a(last := children[-1], "PP"):
        return
    if is_short(draft.tree, last.first, end_of(last)) and not any(has(c, "TMP") for c in children):
        at = draft.chance.choice([last.first, end_of(last)])
        order = [*range(at), None, *range(at, len(draft.tree.words))]
        yield Moved("no gap", draft.arranged(order), None)


def _look_alike(draft: _Draft) -> Iterator[Moved]:
    """A man came *by bus* today: so that an indefinite subject is no sign of a gap."""
    subject, children = draft.subject, draft.verbs[-1].children
    words = subject.words
    is_plain = len(words) == len(subject.children) and words[-1].tag in ("NN", "NNS")
    is_indefinite = words[0].text.lower() not in DEFINITE | {"its", "your"}
    if is_plain and is_indefinite and not any(map(is_object, children)):
        yield from (moved._replace(kind="look-alike") for moved in _without_gap(draft))
