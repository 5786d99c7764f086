"""The smallest noun phrases of a Doc, by the labels of the Penn Treebank, TIGER and Alpino."""

from __future__ import annotations

from collections.abc import Iterator

from spacy.tokens import Doc, Span, Token

from ..tree import Word
from .constituent import Constituent, roots

#: The functions of a genitive in TIGER and NeGra, and of a determiner in Alpino.
_POSSESSORS = ("AG", "GL", "GR", "det")
#: What an Alpino pronoun must be to count, since "er" and "daar" have the same tag.
_ARGUMENTS = ("su", "obj1", "obj2")


def noun_phrases(doc: Doc) -> list[Span]:
    """`doc._.noun_phrases`: those with no noun phrase inside but a possessor, in order."""
    spans = [span for root in roots(doc) for span in _of_sentence(root)]
    return sorted(spans, key=lambda span: span.start)


def _of_sentence(root: Constituent) -> Iterator[Span]:
    holders = set()
    for phrase in reversed(list(root.walk())):
        if (phrase.label == "NP" or phrase in holders) and not _is_possessor(phrase):
            holders.add(phrase.parent)
    words = dict(zip((token.i for token in root.tokens), root.to_tree().words, strict=True))
    pending = [root]
    for phrase in pending:
        if (phrase.label == "NP" and phrase not in holders) or _is_name(phrase):
            spans = list(phrase.spans)
            block = next(s for s in spans if len(spans) == 1 or s.start <= phrase.head.i < s.end)
            yield Span(block.doc, block.start, block.end, "NP")
            continue
        for child in phrase.children:
            if isinstance(child, Constituent):
                pending.append(child)
            elif phrase.label not in ("NP", "MWU", "DETP") and _is_noun(words[child.i]):
                yield Span(child.doc, child.i, child.i + 1, "NP")


def _is_possessor(phrase: Constituent) -> bool:
    if phrase.label != "NP" or phrase.parent is None or phrase.parent.label != "NP":
        return False
    last = phrase.children[-1]
    return phrase.function in _POSSESSORS or (isinstance(last, Token) and last.tag_ == "POS")


def _is_name(phrase: Constituent) -> bool:
    """Alpino puts no NP over a name of several words."""
    if phrase.label != "MWU" or phrase.parent is None or phrase.parent.label == "NP":
        return False
    first = phrase.tokens[0]
    return first.tag_ in ("spec", "n", "name") and first.text[0].isupper()


def _is_noun(word: Word) -> bool:
    """Nor over a single word."""
    if word.tag in ("vnw", "pron"):
        return word.function in _ARGUMENTS
    return word.tag in ("n", "noun", "name")
