"""Makes new sentences of trees, for a language or a genre with too little text.

A student that sees the same sentences for many epochs learns them by heart. In a variant, some
phrases and words give way to their likes from other sentences, and the teacher parses it anew.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from spacy_lcfrs.files.output import open_output
from spacy_lcfrs.tree import Tree, Word, phrase_blocks
from spacy_lcfrs.workflow.distill import labelled_trees
from spacy_lcfrs.workflow.results import best_model, labelled_file

from .moved import has

_SHORTEST_SENTENCE, _LONGEST_SENTENCE, _LONGEST_PHRASE = 12, 50, 12
#: The share of the phrases that is replaced, and that of the nouns and adjectives.
_PHRASES, _WORDS = 0.25, 0.35


class Parts(NamedTuple):
    """How a treebank names the parts that stay, and the words that may be replaced."""

    subject: str
    verb_phrases: tuple[str, ...]
    open_tags: tuple[str, ...]


class _Slot(NamedTuple):
    start: int
    end: int
    kind: Hashable
    share: float


def variants(trees: Iterable[Tree], parts: Parts, times: float) -> Iterator[list[str]]:
    """The words of new sentences, about `times` as many as the trees have."""
    chance, size = random.Random(0), 0.0
    frames: list[tuple[list[str], list[_Slot]]] = []
    found: dict[Hashable, dict[tuple[str, ...], None]] = defaultdict(dict)
    for tree in trees:
        words, slots = [word.text for word in tree.words], list(_slots(tree, parts))
        size += times * len(words)
        for slot in slots:
            found[slot.kind][tuple(words[slot.start : slot.end])] = None
        if _SHORTEST_SENTENCE <= len(words) <= _LONGEST_SENTENCE:
            frames.append((words, sorted(slots, key=lambda slot: (slot.start, -slot.end))))
    # Each counts once, so the rare ones come up more often than in the text.
    fillers = {kind: list(own) for kind, own in found.items()}
    while frames and size > 0:
        words, slots = chance.choice(frames)
        made: list[str] = []
        reached = 0
        for slot in slots:
            if slot.start >= reached and chance.random() < slot.share:
                made += [*words[reached : slot.start], *chance.choice(fillers[slot.kind])]
                reached = slot.end
        made += words[reached:]
        size -= len(made)
        yield made


def parsed_variants(
    sentences: Iterable[list[str]],
    corpus: str,
    teacher: str,
    gpu: int,
    workers: int | None,
    scheduler: str | None,
) -> Iterator[Tree]:
    """The trees that the run `teacher` gives them, for a student of the corpus."""
    if text := "".join(" ".join(words) + "\n" for words in sentences):
        path = labelled_file(corpus).with_name("variants.tokens.txt")
        with open_output(path) as file:
            file.write(text.encode())
        yield from labelled_trees(best_model(teacher), str(path), corpus, gpu, workers, scheduler)


def _slots(tree: Tree, parts: Parts) -> Iterator[_Slot]:
    """The first word stays for its capital, and a subject for its number."""
    blocks = phrase_blocks(tree)
    for parent in tree.walk():
        for child in parent.children:
            if not child.first or has(child, parts.subject):
                continue
            if isinstance(child, Word):
                text = child.text
                if child.tag in parts.open_tags and len(text) > 3:
                    kind = child.tag, child.function, parent.label, text[-2:], text.islower()
                    yield _Slot(child.index, child.index + 1, kind, _WORDS)
            elif child.label not in parts.verb_phrases:
                (start, end), *others = blocks[id(child)]
                if not others and end - start <= _LONGEST_PHRASE:
                    yield _Slot(start, end, (child.label, child.function, parent.label), _PHRASES)
