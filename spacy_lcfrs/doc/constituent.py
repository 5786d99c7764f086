"""`Constituent`, the view of a stored phrase, and the extensions that lead to it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from operator import attrgetter
from typing import Any

from spacy.tokens import Doc, Span, SpanGroup, Token

from ..text.sentences import is_word
from ..threads import lazy
from ..tree import Tree, Word
from ..treebank.heads import head_children
from . import user_data
from .storage import (
    Blocks,
    FlatTree,
    StaleTreesError,
    StoredTree,
    damaged,
    stored_tree_at,
    stored_trees,
)


class _Sentence:
    """One decoded tree. Phrases go by their number, parents first, and word n by `~n`."""

    def __init__(
        self,
        doc: Doc,
        indices: list[int],
        flat: FlatTree,
        score: float | None,
        spans: list[Span] | None = None,
    ) -> None:
        self.doc = doc
        #: As they are stored. An alternative has none.
        self.spans = spans
        self.indices, self.flat, self.score = indices, flat, score
        self.words = [(token.idx, token.orth) for token in map(self.doc.__getitem__, indices)]
        self.offsets = [offset for offset, _ in self.words]
        self.views: dict[int, Constituent] = {}
        self.parents: list[int] = []
        #: The lowest phrase above each word.
        self.owners = owners = [-1] * len(indices)
        for number, (label, _, blocks) in enumerate(flat.phrases):
            parent, reached = owners[blocks[0][0]], -1
            for start, end in blocks:
                if not reached < start < end or owners[start:end].count(parent) != end - start:
                    raise damaged(label, indices[start])
                owners[start:end] = [number] * (end - start)
                reached = end
            self.parents.append(parent)

    @lazy
    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in self.parents]
        for word, phrase in enumerate(self.owners):
            node = ~word
            # A phrase is met first at its first word, and joins its parent then.
            while phrase >= 0:
                children[phrase].append(node)
                if len(children[phrase]) > 1:
                    break
                node, phrase = phrase, self.parents[phrase]
        return children

    @lazy
    def first_spans(self) -> list[int]:
        return list(accumulate((len(blocks) for _, _, blocks in self.flat.phrases), initial=0))

    @lazy
    def confidences(self) -> Sequence[float | None]:
        kept = () if self.spans is None else user_data.confidences(self.doc, self.offsets[0])
        return kept if len(kept) == len(self.parents) else [None] * len(self.parents)

    @lazy
    def heads(self) -> list[int]:
        """The word that heads each phrase."""
        tree = self.view(0).to_tree()
        children = head_children(tree)
        words: dict[int, int] = {}
        heads = [0] * len(self.parents)
        for number, phrase in reversed(list(zip(self.below(0), tree.walk(), strict=True))):
            child = children[id(phrase)]
            heads[number] = child.index if isinstance(child, Word) else words[id(child)]
            words[id(phrase)] = heads[number]
        return heads

    def below(self, number: int) -> Iterator[int]:
        stack = [number]
        while stack:
            yield (number := stack.pop())
            stack += [child for child in reversed(self.children[number]) if child >= 0]

    def view(self, number: int) -> Constituent:
        if number not in self.views:
            self.views[number] = Constituent(self, number)
        return self.views[number]

    def token(self, word: int) -> Token:
        # The Doc may have been retokenized since this tree was read.
        if self.indices[word] < len(self.doc):
            token = self.doc[self.indices[word]]
            if (token.idx, token.orth) == self.words[word]:
                return token
        raise StaleTreesError


def _decode(stored: StoredTree) -> _Sentence:
    root = stored.spans[0]
    return _Sentence(
        root.doc, *stored.read(), user_data.score(root.doc, root.start_char), stored.spans
    )


class Constituent:
    """A phrase of a parsed Doc, whose words need not be adjacent.

    Get one from `doc._.trees`, `span._.tree` or `token._.constituent`. It keeps its Doc alive.

    >>> import spacy
    >>> from spacy_lcfrs.doc.docbin import tree_to_doc
    >>> from spacy_lcfrs.treebank.formats.discbracket import parse_tree
    >>> tree = parse_tree("(ROOT (VP (VB 0=Look) (RP 2=up)) (PRP 1=it))")
    >>> doc = tree_to_doc(spacy.blank("en").vocab, tree)
    >>> phrase, word = doc._.trees[0].children
    >>> phrase.label, phrase.text, list(phrase.spans), word
    ('VP', 'Look up', [Look, up], it)
    """

    __slots__ = ("_number", "_source")

    def __init__(self, source: StoredTree | _Sentence, number: int = 0) -> None:
        self._source = source
        self._number = number

    @property
    def _sentence(self) -> _Sentence:
        if isinstance(self._source, StoredTree):
            self._source = _decode(self._source)
            self._source.views[0] = self
        return self._source

    @property
    def _blocks(self) -> Blocks:
        return self._sentence.flat.phrases[self._number][2]

    @property
    def label(self) -> str:
        """The category, such as `"NP"`. That of a root is `"ROOT"`."""
        return self._sentence.flat.phrases[self._number][0]

    @property
    def function(self) -> str | None:
        """The function label, such as `"SBJ"`."""
        return self._sentence.flat.phrases[self._number][1]

    @property
    def children(self) -> list[Constituent | Token]:
        """The phrases and words directly below, in the order of their first words."""
        sentence = self._sentence
        return [
            sentence.view(child) if child >= 0 else sentence.token(~child)
            for child in sentence.children[self._number]
        ]

    @property
    def parent(self) -> Constituent | None:
        """The phrase directly above."""
        return self._sentence.view(self._sentence.parents[self._number]) if self._number else None

    @property
    def head(self) -> Token:
        """The word that heads the phrase, by the treebank's marks or else by head rules."""
        return self._sentence.token(self._sentence.heads[self._number])

    @property
    def tokens(self) -> list[Token]:
        """The words, in sentence order and without whitespace tokens."""
        token = self._sentence.token
        return [token(word) for start, end in self._blocks for word in range(start, end)]

    @property
    def text(self) -> str:
        """The words, with one space for each gap and for any whitespace between two."""
        return text_of(self.tokens)

    @property
    def spans(self) -> SpanGroup:
        """One span for each run of adjacent words."""
        sentence = self._sentence
        ends = [(sentence.token(start), sentence.token(end - 1)) for start, end in self._blocks]
        if sentence.spans is None:
            spans = [Span(sentence.doc, first.i, last.i + 1, self.label) for first, last in ends]
        else:
            position = sentence.first_spans[self._number]
            spans = sentence.spans[position : position + len(ends)]
        return OwningGroup(sentence.doc, name=self.label, spans=spans)

    @property
    def is_discontinuous(self) -> bool:
        """Whether the phrase has a gap."""
        return len(self._blocks) > 1

    @property
    def score(self) -> float | None:
        """On a root, the log-probability of the tree, if the Doc has kept its `user_data`."""
        return None if self._number else self._sentence.score

    @property
    def confidence(self) -> float | None:
        """The probability that the right tree has a phrase with this label and these words."""
        return self._sentence.confidences[self._number]

    @property
    def is_fallback(self) -> bool:
        """Whether this is the root of a tree that was pieced together from partial ones."""
        return not self._number and self._sentence.flat.is_fallback

    @property
    def alternatives(self) -> list[Constituent]:
        """On the root of the best tree, the roots of the next best ones, best first."""
        best = self._sentence
        if self._number or best.spans is None:
            return []
        for word in range(len(best.indices)):
            best.token(word)
        return [
            _Sentence(best.doc, best.indices, flat, score).view(0)
            for score, flat in user_data.alternatives(best.doc, best.offsets)
        ]

    def walk(self) -> Iterator[Constituent]:
        """Yield this phrase and every phrase below it, parents first."""
        return map(self._sentence.view, self._sentence.below(self._number))

    def to_tree(self) -> Tree:
        """A plain tree with no tie to the Doc. Words count from 0 in the sentence."""
        sentence = self._sentence
        phrases, word_functions, _ = sentence.flat

        def word(n: int) -> Word:
            token = sentence.token(n)
            lemma, morph = token.lemma_ or None, str(token.morph) if token.has_morph() else ""
            return Word(n, token.text, token.tag_, word_functions[n], lemma, morph or None)

        built: dict[int, Tree] = {}
        for number in reversed(list(sentence.below(self._number))):
            children = [built.pop(n) if n >= 0 else word(~n) for n in sentence.children[number]]
            built[number] = Tree(phrases[number][0], children, phrases[number][1])
            built[number].confidence = sentence.confidences[number]
        if not self._number:
            built[0].score, built[0].is_fallback = self.score, self.is_fallback
            user_data.restore_treebank(sentence.doc, sentence.offsets[0], built[0])
        return built[self._number]

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, as docs/reference/python.md describes it."""
        sentence = self._sentence
        phrases, word_functions, _ = sentence.flat

        def word(n: int) -> dict[str, Any]:
            token = sentence.token(n)
            return {
                "text": token.text,
                "tag": token.tag_,
                "function": word_functions[n],
                "index": n,
                "token": token.i,
                "start_char": token.idx,
                "end_char": token.idx + len(token),
            }

        built: dict[int, dict[str, Any]] = {}
        for number in reversed(list(sentence.below(self._number))):
            label, function, blocks = phrases[number]
            built[number] = {
                "label": label,
                "function": function,
                "spans": [[sentence.indices[a], sentence.indices[b - 1] + 1] for a, b in blocks],
                "children": [
                    built.pop(n) if n >= 0 else word(~n) for n in sentence.children[number]
                ],
            }
            if (confidence := sentence.confidences[number]) is not None:
                built[number]["confidence"] = confidence
        if not self._number:
            built[0].update(score=self.score, is_fallback=self.is_fallback)
        return built[self._number]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Constituent):
            return NotImplemented
        mine, theirs = self._sentence, other._sentence
        return self._key() == other._key() and (mine is theirs or mine.flat == theirs.flat)

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[int, ...]:
        return id(self._sentence.doc), self._sentence.indices[0], self._number

    def __str__(self) -> str:
        return str(self.to_tree())

    def __repr__(self) -> str:
        return f"<Constituent {self}>"

    def _repr_html_(self) -> str:
        return self.to_tree()._repr_html_()


class OwningGroup(SpanGroup):
    """A span group that keeps its Doc alive, which a plain one does not."""

    def __init__(self, doc: Doc, *, name: str, spans: Iterable[Span]) -> None:
        super().__init__(doc, name=name, spans=spans)
        self._kept_doc = doc


def text_of(tokens: Iterable[Token]) -> str:
    parts, reached = [], None
    for token in tokens:
        parts.append(token.text if reached in (None, token.idx) else " " + token.text)
        reached = token.idx + len(token)
    return "".join(parts)


def roots(doc: Doc) -> list[Constituent]:
    """`doc._.trees`: the root of each sentence, in order."""
    return [Constituent(stored) for stored in stored_trees(doc)]


def _words(span: Span) -> list[Token]:
    if span.end > len(span.doc) or (len(span) and span[0].idx != span.start_char):
        raise StaleTreesError
    return [token for token in span if is_word(token)]


def covering(span: Span) -> Constituent | None:
    """`span._.tree`: the smallest phrase over the words of a span; for a sentence, its root."""
    words = _words(span)
    stored = stored_tree_at(span.doc, words[0].idx) if words else None
    if stored is None:
        return None
    sentence = _decode(stored)
    if words[-1].i > sentence.indices[-1]:
        return None
    if len(words) == len(sentence.indices):
        return sentence.view(0)
    first = sentence.indices.index(words[0].i)
    last, number = first + len(words), sentence.owners[first]
    while not any(a <= first and last <= b for a, b in sentence.flat.phrases[number][2]):
        number = sentence.parents[number]
    return sentence.view(number)


def above(token: Token) -> Constituent | None:
    """`token._.constituent`: the lowest phrase above a word."""
    stored = stored_tree_at(token.doc, token.idx) if is_word(token) else None
    if stored is None:
        return None
    sentence = _decode(stored)
    return sentence.view(sentence.owners[sentence.indices.index(token.i)])


def of_block(span: Span) -> Constituent | None:
    """`span._.constituent`: the phrase that a span of the stored groups is a block of."""
    words = _words(span)
    stored = stored_tree_at(span.doc, words[0].idx) if words else None
    if stored is None:
        return None
    alike = [n for n, block in enumerate(stored.spans) if _look(block) == _look(span)]
    if not alike:
        return None
    # Only the id tells the blocks of NP over NP apart, and JSON does not keep it.
    position = next((n for n in alike if stored.spans[n].id == span.id), alike[0])
    sentence = _decode(stored)
    return sentence.view(bisect_right(sentence.first_spans, position) - 1)


_look = attrgetter("start", "end", "label", "kb_id")


def plain_trees(doc: Doc) -> list[tuple[Tree, list[int]]]:
    """Each tree of a Doc as a plain one, with the token indices of its words."""
    return [(root.to_tree(), root._sentence.indices) for root in roots(doc)]


def set_extensions() -> None:
    """Register the extensions. Merely being installed must not take a name from anyone."""
    if not Doc.has_extension("trees"):
        Doc.set_extension("trees", getter=roots)
    if not Span.has_extension("tree"):
        Span.set_extension("tree", getter=covering)
    if not Span.has_extension("constituent"):
        Span.set_extension("constituent", getter=of_block)
    if not Token.has_extension("constituent"):
        Token.set_extension("constituent", getter=above)
    if not Token.has_extension(user_data.SUPERTAG):
        Token.set_extension(user_data.SUPERTAG, default=None)
