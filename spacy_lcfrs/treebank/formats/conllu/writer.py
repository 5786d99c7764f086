"""Writes any tree as CoNLL-U."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from ....tree import Tree, Word
from ...dependencies.arcs import arcs_of, unbinarized
from ...dependencies.shape import is_dependency_tree
from ...dependencies.tags import UNIVERSAL, universal_tag
from ...fallbacks import marked_comment
from ...punctuation import is_punctuation
from ..escapes import escape, unescape
from ..identifiers import Identifiers
from .lines import (
    DEPREL,
    FEATS,
    FORM,
    HEAD,
    ID,
    LEMMA,
    MISC,
    NO_SPACE,
    NONE,
    UPOS,
    XPOS,
    Row,
    keyed_comment,
    left_out,
    rows,
    running_text,
    word_of,
)

# A word may have single spaces inside it.
_SPECIAL_IN_WORD = re.compile(r"[^\S ]|\x00|^ | \Z|(?<= ) ")
_SPECIAL = re.compile(r"[\s\x00]")
_SPECIAL_IN_MISC = re.compile(r"[\s\x00|]")
_VALUE = "[A-Z0-9][A-Za-z0-9]*"
_FEATURE = re.compile(rf"[A-Z][A-Za-z0-9]*(?:\[[a-z0-9]+\])?={_VALUE}(?:,{_VALUE})*")
_NUMBERS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_DIGITS = {ord(str(digit)): name for digit, name in enumerate(_NUMBERS)}
_FUNCTION = "Function="


def write(trees: Iterable[Tree], functions: bool) -> Iterator[str]:
    ids = Identifiers(r"[^\s/\x00]+(?:/[^\s/\x00]+)?")
    for tree in map(unbinarized, trees):
        words = tree.words
        lines = _fitting_lines(tree, words) or ["# text = ", *_new_rows(words)]
        found = list(rows(lines))
        is_changed = _fill(tree, words, [row for row in found if row[ID].isdigit()])
        comments = {"comment": marked_comment(tree), "sent_id": ids.choose(tree.id)}
        # A sentence that was read keeps the id that it had, even none or a repeated one.
        if lines is tree.conllu:
            comments["sent_id"] = tree.id
        if is_changed or lines is not tree.conllu:
            comments["text"] = running_text(found)
        yield "\n".join(_joined(lines, found, comments)) + "\n\n"


def lines_of(tree: Tree, fine_tags: Sequence[str], spaces: Sequence[bool]) -> tuple[str, ...]:
    """`Tree.conllu` for words that also have these tags, and a space after them or not."""
    found = [_new_row(n, [] if space else [NO_SPACE]) for n, space in enumerate(spaces, 1)]
    _fill(tree, tree.words, found)
    for row, tag in zip(found, fine_tags, strict=True):
        if tag:
            row[XPOS] = escape(tag, _SPECIAL)
    return _comment("text", running_text(found)), *map("\t".join, found)


def note_losses(tree: Tree, lost: set[str]) -> None:
    """Add to `lost` what `write` leaves out of a tree."""
    words, nodes = tree.words, list(tree.nodes())
    lines = _fitting_lines(tree, words)
    if tree.conllu and not lines:
        lost.update(f"{name} of sentences whose words changed" for name in left_out(tree.conllu))
    read = {unescape(row[FEATS]) for row in rows(lines)}
    present = {
        "phrases": not is_dependency_tree(tree),
        "secondary edges": any(node.secondary for node in nodes),
        "morphology other than the Feature=Value of a word": any(
            isinstance(node, Tree) or not (node.morph in read or _features(node.morph))
            for node in nodes
            if node.morph
        ),
    }
    lost.update(name for name, is_there in present.items() if is_there)


def _fitting_lines(tree: Tree, words: Sequence[Word]) -> Sequence[str]:
    lines = tree.conllu or ()
    return lines if sum(line.partition("\t")[0].isdigit() for line in lines) == len(words) else ()


def _new_rows(words: Sequence[Word]) -> Iterator[str]:
    for number, word in enumerate(words, 1):
        misc = []
        if word.start_char is not None and word.end_char is not None:
            if number < len(words) and words[number].start_char == word.end_char:
                misc.append(NO_SPACE)
            misc.append(f"start_char={word.start_char}|end_char={word.end_char}")
        yield "\t".join(_new_row(number, misc))


def _new_row(number: int, misc: Sequence[str]) -> Row:
    return [str(number), *[NONE] * (MISC - 1), "|".join(misc) or NONE]


def _fill(tree: Tree, words: Sequence[Word], found: Sequence[Row]) -> bool:
    """Put into the rows what the tree says otherwise, and tell whether a form has changed."""
    is_changed, is_dependencies = False, is_dependency_tree(tree)
    are_universal = all(word.tag in UNIVERSAL for word in words)
    for word, row, head, relation in zip(words, found, *arcs_of(tree), strict=True):
        read = word_of(row, word.index)
        if word.text != read.text:
            row[FORM], is_changed = _text(word.text), True
        if word.lemma != read.lemma:
            row[LEMMA] = _text(word.lemma) if word.lemma else NONE
        if word.morph != read.morph:
            row[FEATS] = _features(word.morph or "") or NONE
        if word.tag != read.tag:
            row[UPOS] = _part_of_speech(word)
            if word.tag and not are_universal:
                row[XPOS] = escape(word.tag, _SPECIAL)
        row[HEAD] = str(head + 1)
        if not is_dependencies:
            _name_relation(row, head, relation)
        elif relation != unescape(row[DEPREL]):
            row[DEPREL] = escape(relation or NONE, _SPECIAL)
    return is_changed


def _text(text: str) -> str:
    # The format asks for composed characters.
    return escape(unicodedata.normalize("NFC", text), _SPECIAL_IN_WORD)


def _part_of_speech(word: Word) -> str:
    return universal_tag(word.tag, word.text) or ("PUNCT" if is_punctuation(word) else "X")


def _features(morph: str) -> str | None:
    """Morphology as the format wants it, if it consists of features.

    >>> _features("Number=Sing|Case=Nom,Acc"), _features("Nom.Sg")
    ('Case=Acc,Nom|Number=Sing', None)
    """
    features = morph.split("|")
    if not all(map(_FEATURE.fullmatch, features)):
        return None
    pairs = (feature.split("=") for feature in features)
    written = (f"{k}={','.join(sorted(set(v.split(',')), key=str.lower))}" for k, v in pairs)
    return "|".join(sorted(written, key=str.lower))


def _name_relation(row: Row, head: int, function: str | None) -> None:
    """The format allows only its own relations, so a function becomes a subtype of `dep`."""
    subtype = re.sub("[^a-z]", "", (function or "").lower().translate(_DIGITS))
    unnamed = "punct" if row[UPOS] == "PUNCT" else "dep"
    row[DEPREL] = "root" if head < 0 else f"dep:{subtype}" if subtype else unnamed
    misc = [
        part for part in row[MISC].split("|") if part != NONE and not part.startswith(_FUNCTION)
    ]
    if function:
        misc.insert(0, _FUNCTION + escape(function, _SPECIAL_IN_MISC))
    row[MISC] = "|".join(misc) or NONE


def _joined(lines: Sequence[str], found: list[Row], comments: dict[str, str | None]) -> list[str]:
    """The lines with the new rows, and with these values in their comments."""
    joined, following = [], iter(found)
    for line in lines:
        if line[0] != "#":
            joined.append("\t".join(next(following)))
        elif (keyed := keyed_comment(line)) and keyed[0] in comments:
            key, value = keyed[0], comments.pop(keyed[0])
            if value == (unescape(keyed[1]) or None):
                joined.append(line)
            elif value:
                joined.append(_comment(key, value))
        else:
            joined.append(line)
    return [*(_comment(key, value) for key, value in sorted(comments.items()) if value), *joined]


def _comment(key: str, value: str) -> str:
    if key != "text":
        value = escape(value, _SPECIAL_IN_WORD)
    return f"# {key} = {value}"
