"""The plain tree that everything else speaks.

Trees can be thousands of levels deep, so nothing here recurses.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, Literal

ROOT = "ROOT"
#: How a tree shows itself as "text" and as "html". The package's `__init__` fills this in, since
#: the writers and the pictures are built on this module.
VIEWS: dict[str, Callable[[Tree], str]] = {}
#: Likewise "binarize" and "unbinarize", which need the head rules.
TRANSFORMS: dict[str, Callable[..., Tree]] = {}


@dataclass(slots=True)
class Word:
    """A leaf: the word at position `index` of its sentence, with its part of speech.

    `secondary` holds the secondary edges that leave it, each a function and a parent.
    """

    index: int
    text: str
    tag: str
    function: str | None = None
    lemma: str | None = field(default=None, compare=False)
    morph: str | None = field(default=None, compare=False)
    secondary: tuple[tuple[str, Tree], ...] = field(default=(), compare=False, repr=False)
    #: Its place in the raw text that it was read from, where that is known.
    start_char: int | None = field(default=None, compare=False, repr=False)
    end_char: int | None = field(default=None, compare=False, repr=False)

    @property
    def first(self) -> int:
        """The position of the word, under the name that a phrase gives its first one."""
        return self.index


class Tree:
    """A phrase, whose words need not be adjacent. The root of a sentence is labelled `ROOT`.

    The children are put in the order of their first words, so a tree is built from the
    words up. `id` and `comment` belong to the sentence and are set on its root. `confidence`
    is the parser's probability that the right tree has this phrase. Two trees are equal when
    their structure, labels, functions, words and tags are.

    >>> up = Tree("VP", [Word(0, "Look", "VB"), Word(2, "up", "RP")])
    >>> tree = Tree("ROOT", [Word(1, "it", "PRP"), up])
    >>> print(tree)
    (ROOT (VP (VB 0=Look) (RP 2=up)) (PRP 1=it))
    >>> up.blocks, up.is_discontinuous
    ([(0, 1), (2, 3)], True)
    """

    __slots__ = (
        *("children", "confidence", "first", "function", "label", "morph", "secondary"),
        *("comment", "conllu", "file", "id", "is_fallback", "score"),
    )

    def __init__(
        self,
        label: str,
        children: Iterable[Tree | Word],
        function: str | None = None,
        *,
        morph: str | None = None,
        id: str | None = None,
        comment: str | None = None,
        confidence: float | None = None,
    ) -> None:
        self.label = label
        self.children: list[Tree | Word] = sorted(children, key=_first)
        if not self.children:
            raise ValueError(f"the phrase {label!r} has no words")
        self.first: int = self.children[0].first
        self.function = function
        self.morph = morph
        self.id = id
        self.comment = comment
        self.confidence = confidence
        self.secondary: tuple[tuple[str, Tree], ...] = ()
        # What the parser says of a sentence, and the file that the offsets of its words count in.
        self.score: float | None = None
        self.is_fallback = False
        self.file: str | None = None
        # The lines of a sentence that was read from CoNLL-U.
        self.conllu: tuple[str, ...] | None = None

    def nodes(self) -> Iterator[Tree | Word]:
        """Yield this phrase and every phrase and word below it, parents first."""
        stack: list[Tree | Word] = [self]
        while stack:
            node = stack.pop()
            yield node
            if isinstance(node, Tree):
                stack.extend(reversed(node.children))

    def walk(self) -> Iterator[Tree]:
        """Yield this phrase and every phrase below it, parents first."""
        return (node for node in self.nodes() if isinstance(node, Tree))

    @property
    def words(self) -> list[Word]:
        """The words, in sentence order."""
        return sorted((node for node in self.nodes() if isinstance(node, Word)), key=_index)

    @property
    def blocks(self) -> list[tuple[int, int]]:
        """The start and the exclusive end of each run of adjacent words."""
        return merge_blocks((word.index, word.index + 1) for word in self.words)

    @property
    def is_discontinuous(self) -> bool:
        """Whether this phrase has a gap."""
        return len(self.blocks) > 1

    def binarize(self, direction: Literal["left", "right", "head"] = "right") -> Tree:
        """A copy in which no phrase has more than two children. An added node is labelled `NP|<>`.

        The added nodes branch to the left or to the right, or grow outward from the head.

        >>> phrase = Tree("NP", [Word(0, "a", "DT"), Word(1, "long", "JJ"), Word(2, "day", "NN")])
        >>> print(phrase.binarize())
        (NP (DT 0=a) (NP|<> (JJ 1=long) (NN 2=day)))
        >>> phrase.binarize("left").unbinarize() == phrase
        True
        """
        return TRANSFORMS["binarize"](self, direction)

    def unbinarize(self) -> Tree:
        """A copy without the nodes that binarizing added."""
        return TRANSFORMS["unbinarize"](self)

    def to_nltk(self, *, positions: bool = False, functions: bool = False) -> Any:
        """An `nltk.Tree`, for which NLTK must be installed.

        NLTK keeps the words of a phrase together, so a gap takes the leaves out of sentence
        order. With `positions` each leaf is the position of its word instead, from which
        NLTK's `TreePrettyPrinter` draws crossing branches.

        Each node keeps its function as the attribute `function`. With `functions` its label
        shows it too, as in `NP-SBJ`.
        """
        try:
            import nltk
        except ImportError as error:
            raise ImportError("Tree.to_nltk() needs NLTK: pip install nltk") from error
        built: list[Any] = []
        for node in reversed(list(self.nodes())):
            if isinstance(node, Word):
                label, children = node.tag, [node.index if positions else node.text]
            else:
                label, children = node.label, [built.pop() for _ in node.children]
            if functions and node.function:
                label += f"-{node.function}"
            built.append(nltk.Tree(label, children))
            built[-1].function = node.function
        return built[0]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tree):
            return NotImplemented
        return self._outline() == other._outline()

    def _outline(self) -> list[object]:
        return [
            node if isinstance(node, Word) else (node.label, node.function, len(node.children))
            for node in self.nodes()
        ]

    def __str__(self) -> str:
        return VIEWS["text"](self)

    def __repr__(self) -> str:
        return f"<Tree {self}>"

    def _repr_html_(self) -> str:
        return VIEWS["html"](self)

    def __reduce__(self) -> tuple[Any, ...]:
        # Flat rows, because `copy` and `multiprocessing` would recurse through the children.
        nodes = list(self.nodes())
        number = {id(node): n for n, node in enumerate(nodes)}
        rows = [
            (None, *_word_fields(node))
            if isinstance(node, Word)
            else (len(node.children), *_phrase_fields(node))
            for node in nodes
        ]
        edges = [
            (n, function, number[id(parent)])
            for n, node in enumerate(nodes)
            for function, parent in node.secondary
            if id(parent) in number
        ]
        return _from_rows, (rows, edges)


_first = attrgetter("first")
_index = attrgetter("index")
_word_fields = attrgetter(
    "index", "text", "tag", "function", "lemma", "morph", "start_char", "end_char"
)
_phrase_fields = attrgetter(
    *("label", "function", "morph", "id", "comment"),
    *("score", "is_fallback", "file", "confidence", "conllu"),
)


def _from_rows(rows: list[tuple[Any, ...]], edges: list[tuple[int, str, int]]) -> Tree:
    nodes: list[Any] = []
    stack: list[Tree | Word] = []
    for arity, *values in reversed(rows):
        # A row that an earlier release pickled ends early.
        node: Tree | Word
        if arity is None:
            node = Word(*values[:6])
            node.start_char, node.end_char = values[6:] or (None, None)
        else:
            label, function, morph, id_, comment, *parsed = values
            children = [stack.pop() for _ in range(arity)]
            node = Tree(label, children, function, morph=morph, id=id_, comment=comment)
            node.score, node.is_fallback, node.file = parsed[:3] or (None, False, None)
            node.confidence, node.conllu = parsed[3:] or (None, None)
        stack.append(node)
        nodes.append(node)
    nodes.reverse()
    for child, function, parent in edges:
        nodes[child].secondary += ((function, nodes[parent]),)
    return nodes[0]


def merge_blocks(blocks: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """Sort disjoint blocks, and join those that touch."""
    merged: list[tuple[int, int]] = []
    for start, end in sorted(blocks):
        if merged and merged[-1][1] == start:
            merged[-1] = (merged[-1][0], end)
        else:
            merged.append((start, end))
    return merged


def phrase_blocks(tree: Tree) -> dict[int, list[tuple[int, int]]]:
    """The blocks of every phrase, keyed by its `id()`, in one pass over the tree."""
    blocks: dict[int, list[tuple[int, int]]] = {}
    for phrase in reversed(list(tree.walk())):
        parts: list[tuple[int, int]] = []
        for child in phrase.children:
            if isinstance(child, Word):
                parts.append((child.index, child.index + 1))
            else:
                parts += blocks[id(child)]
        blocks[id(phrase)] = merge_blocks(parts)
    return blocks
