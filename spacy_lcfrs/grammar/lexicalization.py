"""Gives each node of the binary tree one word, which makes it a rule of the lexical grammar."""

from __future__ import annotations

from ..errors import InputError
from ..tree import Tree
from ..treebank.dependencies.shape import head_marks
from .binarization import Node, binarize
from .derivation import Derivation
from .supertag import START, WORD, Supertag

#: Under `strict` a node takes the first word of its second child. Under `paper` it does so
#: only if it has no word as a child that is still free.
GUIDES = ("strict", "paper")

Blocks = list[tuple[int, int]]


def check_scheme(guide: str, h: int, v: int) -> None:
    if guide not in GUIDES:
        raise InputError(f"the guide is {' or '.join(GUIDES)}, not {guide!r}")
    if h < 0 or v < 1:
        raise InputError(f"h must be 0 or more and v 1 or more, not {h} and {v}")


def lexicalize(tree: Tree, *, guide: str = "strict", h: int = 0, v: int = 1) -> Derivation:
    """The derivation of a sentence.

    >>> from ..treebank.formats.discbracket import parse_tree
    >>> tree = parse_tree(
    ...     "(ROOT (S (NP (NP (DT 0=A) (NN 1=hearing)) (PP (IN 4=on) (NP (DT 5=the) (NN 6=issue))))"
    ...     " (VP (VBZ 2=is) (VP (VBN 3=scheduled) (NP (NN 7=today))))))"
    ... )
    >>> derivation = lexicalize(tree)
    >>> for word, supertag in zip(derivation.words, derivation.supertags):
    ...     print(f"{word:10}{supertag}")
    A         START -> (_ x1) (ROOT/1) swapped
    hearing   NP/1 -> (_) [NP]
    is        ROOT/1 -> (x1 _ y1 x2 y2) (NP/2, VP/2) [S]
    scheduled VP/2 -> (_, x1) (VP/1) [VP] swapped
    on        NP/2 -> (x1, _ y1) (NP/1, PP/1) [NP]
    the       PP/1 -> (_ x1) (NP/1) [PP] swapped
    issue     NP/1 -> (_) [NP]
    today     VP/1 -> (_) [VP]
    """
    check_scheme(guide, h, v)
    words = tree.words
    if [word.index for word in words] != list(range(len(words))):
        raise InputError(f"the words of a sentence must count from 0 without a gap: {tree}")
    size = len(words)
    supertags: list[Supertag | None] = [None] * size
    parents, slots = [-1] * size, [0] * size
    chains: list[tuple[str, ...]] = [()] * size
    word_functions: list[tuple[str | None, ...]] = [()] * size
    phrase_functions: list[tuple[str | None, ...]] = [()] * size

    top, marks = binarize(tree, h, v), head_marks(tree)
    is_strict = guide == "strict"
    if is_strict or top.word:
        # A node above the root takes the first word, so that every other has lost its own.
        top = Node(children=(top,), blocks=top.blocks)
    # A node, its nonterminal, whether its first word is taken, and its place in the rule above.
    pending = [(top, START, False, -1, 0)]
    while pending:
        node, lhs, is_taken, parent, slot = pending.pop()
        children = node.children or (node,)
        takes_first = children[0].word is not None and not is_taken
        giver = children[0 if takes_first else -1]
        word = giver.first
        parts = [(word, word + 1, WORD)]
        rhs: list[str] = []
        for child in children:
            has_lost = child is giver or (is_taken and child is children[0])
            if child.word and has_lost:
                chains[child.first] = tuple(phrase.label for phrase in child.chain)
                functions = (phrase.function for phrase in child.chain)
                word_functions[child.first] = (
                    *functions,
                    marks.get(child.first, child.word.function),
                )
                continue
            blocks = _without_first(child.blocks) if has_lost else child.blocks
            if is_strict:
                rhs.append(f"{child.names[0]}{child.context}/{len(blocks)}")
            elif child.word:
                rhs.append(f"{_paper_name(node)}R")
            else:
                mark = "" if not has_lost else "+" if len(blocks) == len(child.blocks) else "-"
                rhs.append(_paper_name(child) + mark)
            parts += [(start, end, len(rhs)) for start, end in blocks]
            pending.append((child, rhs[-1], has_lost, word, len(rhs) - 1))
        chain = node.chain if node.children else []
        labels = tuple(phrase.label for phrase in chain)
        swapped = len(rhs) == 1 and giver.word is None
        supertags[word] = Supertag(lhs, _compose(parts), tuple(rhs), labels, swapped)
        parents[word], slots[word] = parent, slot
        phrase_functions[word] = tuple(phrase.function for phrase in chain)
    texts, tags = [word.text for word in words], [word.tag for word in words]
    return Derivation(
        texts, supertags, parents, slots, tags, chains, word_functions, phrase_functions
    )


def _paper_name(node: Node) -> str:
    return f"{'+'.join(node.names)}{node.context}_{len(node.blocks)}"


def _without_first(blocks: Blocks) -> Blocks:
    start, end = blocks[0]
    return blocks[1:] if end - start == 1 else [(start + 1, end), *blocks[1:]]


def _compose(parts: list[tuple[int, int, int]]) -> tuple[tuple[int, ...], ...]:
    blocks: list[list[int]] = []
    reached = -1
    for start, end, symbol in sorted(parts):
        if start != reached:
            blocks.append([])
        blocks[-1].append(symbol)
        reached = end
    return tuple(map(tuple, blocks))
