"""A copy of a clause, which a move changes."""

from __future__ import annotations

from spacy_lcfrs.tree import Tree, Word
from spacy_lcfrs.treebank.punctuation import attach_punctuation, is_punctuation

from ..examples.moved import Moved, phrase_of, renumbered, words_of
from .clause import Clause, Node
from .nouns import Nouns
from .scheme import filled


class Draft:
    """`words` is the sentence in its new order. A phrase that moves keeps its parent."""

    def __init__(self, original: Clause, nouns: Nouns) -> None:
        self.clause = original.twin()
        self._nouns, self._scheme = nouns, original.scheme
        self._twins = dict(
            zip(map(id, original.tree.nodes()), self.clause.tree.nodes(), strict=True)
        )
        self.words = self.clause.tree.words
        self._had_capital = self.words[0].text[0].isupper()
        self.words[0].text = nouns.inside_sentence(self.words[0])

    def own(self, node: Node) -> Node:
        """The copy of a node of the original."""
        return self._twins[id(node)]

    def words_in(self, node: Node) -> list[Word]:
        inside = {id(word) for word in words_of(node)}
        return [word for word in self.words if id(word) in inside]

    def put(self, node: Node, *, before: Node | None = None, after: Node | None = None) -> None:
        """Place the words of a node, which may be a new one, next to another node."""
        moving = self.words_in(node) or words_of(node)
        self._forget(node)
        if before is not None:
            place = self._place(self.words_in(before)[0])
        else:
            assert after is not None
            place = self._place(self.words_in(after)[-1]) + 1
        self.words[place:place] = moving

    def replace(self, old: Node, new: Node) -> None:
        """Give a new node the place, the parent and the function of one that goes."""
        self.put(new, before=old)
        new.function = old.function
        self.parent(old).children.append(new)
        self.remove(old)

    def remove(self, node: Node) -> None:
        parent = self.parent(node)
        parent.children = [child for child in parent.children if child is not node]
        self._forget(node)

    def wrap(self, node: Node, label: str) -> Tree:
        """The node if it is a phrase, or else a new phrase that it heads."""
        if isinstance(node, Tree):
            return node
        parent, phrase = self.parent(node), Tree(label, [node], node.function)
        parent.children = [phrase if child is node else child for child in parent.children]
        node.function = self._scheme.head
        return phrase

    def parent(self, node: Node) -> Tree:
        return next(p for p in self.clause.tree.walk() if any(node is c for c in p.children))

    def add_comma(self, *, before: Node | None = None, after: Node | None = None) -> None:
        comma = Word(0, ",", self._scheme.comma)
        self.put(comma, before=before, after=after)
        self.clause.tree.children.append(comma)

    def close_with_comma(self, node: Node) -> None:
        """Add a comma after a clause, unless punctuation follows it or nothing does."""
        after = self.words[self._place(self.words_in(node)[-1]) + 1 :]
        if after and not is_punctuation(after[0]):
            self.add_comma(after=node)

    def ask(self) -> None:
        """End the sentence with a question mark."""
        self.words[-1].text = "?"

    def embed(self, frame: str) -> None:
        """Make the sentence the complement of a short main clause, with its finite verb last."""
        clause, main = self.clause, phrase_of(filled(frame))
        self.put(clause.verbs[0], before=self.words[-1])
        self.words[:0] = main.words
        clause.tree.children = [main if c is clause.phrase else c for c in clause.tree.children]
        main.children.append(clause.phrase)
        clause.phrase.function = self._scheme.verbal[0]
        self.add_comma(before=clause.phrase)

    def finished(self, kind: str) -> Moved:
        if self._had_capital:
            self.words[0].text = self.words[0].text[0].upper() + self.words[0].text[1:]
        return Moved(kind, attach_punctuation(renumbered(self.clause.tree, self.words)))

    def _place(self, word: Word) -> int:
        return next(place for place, own in enumerate(self.words) if own is word)

    def _forget(self, node: Node) -> None:
        leaving = {id(word) for word in words_of(node)}
        self.words = [word for word in self.words if id(word) not in leaving]
