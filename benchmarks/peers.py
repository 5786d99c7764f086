"""Other parsers, run through their own interfaces on the scores of our supertagger.

Each takes the k best supertags of every word, none of them left out, and no other score.
What a user would have ready before a sentence arrives is made when the peer is built, and
`parse` ends at the peer's own kind of tree. Only `parse` is meant to be timed.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from spacy_lcfrs.decoder import Scores
from spacy_lcfrs.grammar import Derivation, Supertag, unlexicalize
from spacy_lcfrs.grammar.supertag import START, WORD
from spacy_lcfrs.tree import ROOT, Tree, Word

Chain = tuple[str, ...]
Composition = tuple[tuple[int, ...], ...]


class Sentence(NamedTuple):
    """What a tree needs beside its derivation: each word, its tag and the phrases over it alone."""

    words: Sequence[str]
    tags: Sequence[str]
    chains: Sequence[Chain]

    def leaf(self, index: int) -> Tree | Word:
        node: Tree | Word = Word(index, self.words[index], self.tags[index])
        for label in reversed(self.chains[index]):
            node = Tree(label, [node])
        return node

    def flat(self) -> Tree:
        """The tree of a sentence for which a peer finds no derivation."""
        return Tree(ROOT, [Tree("NOPARSE", map(self.leaf, range(len(self.words))))])


def _sentences(scores: Scores) -> Iterator[tuple[Any, Any]]:
    if not np.isfinite(scores.log_probs).all():
        raise ValueError("the peers need k supertags for every word, with no margin applied")
    cuts = scores.lengths.cumsum()[:-1]
    return zip(np.split(scores.supertags, cuts), np.split(scores.log_probs, cuts), strict=True)


class Disutapa:
    """disutapa's parser with its default settings: steps of 2 nats, and 10 ms for each step."""

    name = "disutapa"
    modules = ("disutapa", "discodop", "sortedcontainers")

    def __init__(self, supertags: Sequence[Supertag], scores: Scores) -> None:
        from disutapa.grammar.sdcp import grammar
        from disutapa.tagging.parser_adapter import ParserAdapter

        self._nonterminals = {START: 0}
        self._labels: dict[str, int] = {}
        rules = grammar([self._rule(supertag) for supertag in supertags])
        self._parser = ParserAdapter(rules, total_limit=scores.supertags.shape[1])
        # Its own tagger hands over costs that are normalized over the k best.
        self._inputs = [
            (np.logaddexp.reduce(logs, axis=1, keepdims=True) - logs, ids.astype(np.int64))
            for ids, logs in _sentences(scores)
        ]

    def _rule(self, supertag: Supertag) -> Any:
        from disutapa.grammar.composition import Composition
        from disutapa.grammar.sdcp import rule, sdcp_clause

        def number(name: str) -> int:
            return self._nonterminals.setdefault(name, len(self._nonterminals))

        # It lists the word, as -1, among the successors, all in the order of their first blocks.
        order = list(dict.fromkeys(symbol for block in supertag.composition for symbol in block))
        rhs = tuple(-1 if symbol == WORD else number(supertag.rhs[symbol - 1]) for symbol in order)
        gap = 255
        variables = [n for block in supertag.composition for n in (*map(order.index, block), gap)]
        successors = [symbol for symbol in order if symbol != WORD]
        takes_word = successors.index(2) if 2 in successors else 0 if supertag.swapped else None
        # Labels go by number, since it reads `+` in one as a unary chain.
        chain = [self._labels.setdefault(label, len(self._labels)) for label in supertag.labels]
        clause = sdcp_clause.binary_node(
            "+".join(map(str, chain)) or None, len(successors), takes_word
        )
        return rule(number(supertag.lhs), rhs, Composition.lcfrs(variables[:-1]), clause)

    def parse(self) -> list[Any]:
        results = []
        for costs, ids in self._inputs:
            self._parser.fill_chart(len(ids), costs, ids)
            results.append(self._parser.get_best())
        return results

    def tree(self, result: Any, sentence: Sentence) -> Tree:
        labels = {str(number): label for label, number in self._labels.items()}

        def convert(node: Any) -> Tree | Word:
            if isinstance(node, int):
                return sentence.leaf(node)
            return Tree(labels.get(node.label, node.label), map(convert, node))

        return Tree(ROOT, map(convert, result))


class DiscoDop:
    """The paper's route: a grammar of each sentence's supertags, for disco-dop's chart parser.

    That parser takes binary rules, so the word of supertag `n` gets the preterminal `Tn`, and
    is first joined with one of two successors as `In`.
    """

    name = "disco-dop"
    modules = ("discodop",)
    #: Its sets of positions have a fixed size.
    MAX_WORDS = 127

    def __init__(self, supertags: Sequence[Supertag], scores: Scores) -> None:
        self._supertags = supertags
        self._nonterminals = {START: START}
        self._rules = [self._binarize(n, supertag) for n, supertag in enumerate(supertags)]
        self._inputs = [
            (ids.tolist(), np.exp(logs, dtype=np.float64).tolist())
            for ids, logs in _sentences(scores)
        ]

    def _binarize(self, number: int, supertag: Supertag) -> list[Any]:
        lhs, *rhs = (
            self._nonterminals.setdefault(name, f"N{len(self._nonterminals)}")
            for name in (supertag.lhs, *supertag.rhs)
        )
        names = dict(enumerate([f"T{number}", *rhs]))
        if len(rhs) < 2:
            return [_production(lhs, names, supertag.composition)]
        inner, outer = _factor(supertag.composition)
        return [
            _production(lhs, names | {WORD: f"I{number}"}, outer),
            _production(f"I{number}", names, inner),
        ]

    def parse(self) -> list[Any]:
        return [self._parse(*sentence) for sentence in self._inputs]

    def _parse(self, ids: list[list[int]], probabilities: list[list[float]]) -> Any:
        from discodop import containers, kbest, plcfrs, tree

        usable = self._usable({n for row in ids for n in row})
        if len(ids) > self.MAX_WORDS or not any(self._supertags[n].is_start for n in usable):
            return None
        rules = [(production, 1.0) for n in sorted(usable) for production in self._rules[n]]
        words = [str(position) for position in range(len(ids))]
        for word, row, weights in zip(words, ids, probabilities, strict=True):
            rules += [
                (((f"T{n}", "Epsilon"), (word,)), weight)
                for n, weight in zip(row, weights, strict=True)
                if n in usable
            ]
        # The weights that come with the rules are normalized; alternative ones are kept.
        given = {"given": np.array([weight for _, weight in rules])}
        grammar = containers.Grammar(rules, start=START, altweights=given)
        grammar.switch("given")
        chart, _ = plcfrs.parse(words, grammar, exhaustive=False)
        return tree.Tree(kbest.lazykbest(chart, 1)[0][0]) if chart else None

    def _usable(self, numbers: set[int]) -> set[int]:
        """Drop the supertags that need a nonterminal without a rule, which it would refuse."""
        while True:
            defined = {self._supertags[n].lhs for n in numbers}
            usable = {n for n in numbers if defined.issuperset(self._supertags[n].rhs)}
            if usable == numbers:
                return usable
            numbers = usable

    def tree(self, result: Any, sentence: Sentence) -> Tree:
        if result is None:
            return sentence.flat()
        size = len(sentence.words)
        supertags: list[Any] = [None] * size
        parents, slots = [-1] * size, [0] * size
        pending = [(result, -1, 0)]
        for node, parent, slot in pending:
            parts = [p for child in node for p in (child if child.label[0] == "I" else [child])]
            (own,) = (part for part in parts if part.label[0] == "T")
            word, supertag = own[0], self._supertags[int(own.label[1:])]
            supertags[word], parents[word], slots[word] = supertag, parent, slot
            below = sorted((p for p in parts if p is not own), key=lambda p: min(p.leaves()))
            order = dict.fromkeys(s for block in supertag.composition for s in block if s != WORD)
            pending += [(part, word, s - 1) for part, s in zip(below, order, strict=True)]
        return unlexicalize(
            Derivation(
                sentence.words,
                supertags,
                parents,
                slots,
                sentence.tags,
                sentence.chains,
                word_functions=[(None,) * (len(chain) + 1) for chain in sentence.chains],
                phrase_functions=[(None,) * len(supertag.labels) for supertag in supertags],
            )
        )


def _production(lhs: str, names: dict[int, str], composition: Composition) -> Any:
    """A rule with one or two successors, numbered in the order of their first blocks."""
    order = list(dict.fromkeys(symbol for block in composition for symbol in block))
    blocks = tuple(tuple(map(order.index, block)) for block in composition)
    return (lhs, *(names[symbol] for symbol in order)), blocks


def _factor(composition: Composition) -> tuple[Composition, Composition]:
    """Join the word with the successor that leaves the fewer gaps, and then with the other.

    In the second composition, the word stands for each block of the first.

    >>> _factor(((1,), (0, 2)))
    (((0, 2),), ((1,), (0,)))
    """

    def without(other: int) -> tuple[Composition, Composition]:
        runs = [[tuple(run) for _, run in groupby(block, other.__eq__)] for block in composition]
        inner = tuple(run for block in runs for run in block if run[0] != other)
        outer = tuple(tuple(other if run[0] == other else WORD for run in block) for block in runs)
        return inner, outer

    return min(without(1), without(2), key=lambda parts: len(parts[0]))


Peer = Disutapa | DiscoDop
PEERS: tuple[type[Peer], ...] = (Disutapa, DiscoDop)


def missing(peer: type[Peer]) -> list[str]:
    """The modules that a peer needs and that are not installed."""
    return [module for module in peer.modules if find_spec(module) is None]
