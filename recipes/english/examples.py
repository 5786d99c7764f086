"""Chooses the examples of rare gaps from which the English models learn."""

from __future__ import annotations

import random
import re
from collections.abc import Container, Iterable, Iterator

from spacy_lcfrs.tree import Tree

from ..examples.samples import Samples
from .judge import Judge
from .moves import moves
from .swaps import Swaps

#: How many trees of a kind are put to the judge, at most.
_TRIED = {
    "phrase from a subject": 2500,
    "clause from a subject": 1200,
    "fronted object": 800,
    "look-alike": 250,
}
_TRIED_OF_OTHERS = 450
_INDEFINITE = re.compile(
    r"(?:^|(?<=[.!?] ))(?:An?|Some|Several|Many|No|Another|Few|Two|Three|New)"
    r"(?: [\w’'-]+,?){4,19}(?<=[a-z]{3})(?<!Mrs)[.!](?= [A-Z]|$)"
)
_STATEMENT = re.compile(r"(?:^|(?<=[.!?] ))[A-Z][\w’'-]*(?: [\w’'-]+,?){1,21}[.!](?= [A-Z]|$)")
_RELATIVE = re.compile(
    r"\b(?:an?|some|several|many|no|any) (?:\w+ ){1,2}(?:who|that|which)\b"
    r"|(?<!the )\b[a-z]+(?:s|one|thing|ople) who\b"
)
_PICTURE = re.compile(r"hearing|schedul|issue")


def synthetic_trees(
    trees: Iterable[Tree], judge: Judge, *, many: bool = False, kinds: Container[str] | None = None
) -> list[Tree]:
    """Trees with a moved phrase that the judge finds good, of each kind a random sample.

    A model without a pretrained encoder needs `many`: twice the sample, swapped subjects, and
    trees without a gap that look like those. `kinds` names the only moves to keep.
    """
    swaps = Swaps() if many else None
    chance = random.Random(0)
    samples = Samples(lambda kind: _TRIED.get(kind, _TRIED_OF_OTHERS) * (1 + many), chance)
    for tree in trees:
        for moved in moves(tree, chance, swaps):
            if kinds is None or moved.kind in kinds:
                samples.offer(moved)
        if swaps:
            swaps.note(tree)
    kept = []
    for kind, sample in samples.by_kind():
        good = [moved.tree for moved in judge.good(sample) if not is_like_the_picture(moved.tree)]
        print(f"{kind}: kept {len(good):,} of {len(sample):,}", flush=True)
        kept += good
    return kept


def indefinite_statements(lines: Iterable[str]) -> Iterator[str]:
    """The short sentences that start with an indefinite phrase, which may have a part moved.

    >>> list(indefinite_statements(["It rained. A man who sells maps came home. He left."]))
    ['A man who sells maps came home.']
    """
    for line in lines:
        yield from _INDEFINITE.findall(line.strip())


def parts_for_swaps(lines: Iterable[str]) -> Iterator[str]:
    """The sentences that may have a short predicate, or a relative clause to lend to one.

    >>> list(parts_for_swaps(["A man came. We met a man who sells maps at the edge of the town."]))
    ['A man came.', 'We met a man who sells maps at the edge of the town.']
    """
    for line in lines:
        for found in _STATEMENT.findall(line.strip()):
            is_short = found.count(" ") < 8 and not re.match(
                r"(I|We|You|S?he|It|They)\b", found, re.I
            )
            if is_short or _RELATIVE.search(found):
                yield found


def extraposed_from_subjects(trees: Iterable[Tree], judge: Judge) -> list[Tree]:
    """More of the rarest moves."""
    kinds = ("clause from a subject", "phrase from a subject")
    return synthetic_trees(trees, judge, many=True, kinds=kinds)


def is_like_the_picture(tree: Tree) -> bool:
    """The README's sentence shows what the model can do, so no added tree may resemble it."""
    text = " ".join(word.text for word in tree.words).lower()
    return len(set(_PICTURE.findall(text))) > 1
