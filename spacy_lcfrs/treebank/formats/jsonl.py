"""JSON lines: one object a sentence. Nodes name their parents, so that no JSON is nested deeply."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

from ...errors import InputError
from ...files.limits import check_size
from ...files.messages import quote
from ...files.text import numbered_lines
from ...tree import Tree, Word
from ..graph import Edge, Phrase, Result, assemble, attempt
from . import conllu
from .labels import ROOT_LABELS

VERSION = 1
_SURROGATE = re.compile("[\ud800-\udfff]")
# Some programs end a line at these.
_LINE_BREAKS = re.compile("[\x85\u2028\u2029]")
#: What a key shows about an object that is no tree.
_OTHER_SHAPES = {
    "children": ". Nested trees, as from to_dict(), are not read: write them with write_treebank()",
    "text": ". `spacy-lcfrs parse --from jsonl` makes trees of text records",
}


def read(text: Iterable[str], source: str) -> Iterator[Result]:
    return (attempt(number, parse_tree, line) for number, line in numbered_lines(text))


def list_keys(record: dict[str, Any]) -> str:
    """The first keys of an object, for a message."""
    return ", ".join(ascii(name[:40]) for name in list(record)[:10]) or "none"


def _describe(value: Any) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    return f"the string {quote(value)}" if isinstance(value, str) else json.dumps(value)[:40]


def _misfit(record: dict[str, Any], key: str, wanted: str) -> InputError:
    if key not in record:
        return InputError(f'"{key}" is missing; the keys are: {list_keys(record)}')
    return InputError(f'"{key}" must be {wanted}, but is {_describe(record[key])}')


def _text(record: dict[str, Any], key: str) -> str:
    value = record.get(key)
    if not isinstance(value, str) or (not value.isascii() and _SURROGATE.search(value)):
        raise _misfit(record, key, "a string of Unicode text")
    return value


def _optional(record: dict[str, Any], key: str) -> str | None:
    return None if record.get(key) is None else _text(record, key)


def _records(record: dict[str, Any], key: str) -> list[dict[str, Any]]:
    value = record.get(key)
    if not isinstance(value, list):
        raise _misfit(record, key, "a list of objects")
    for number, item in enumerate(value):
        if not isinstance(item, dict):
            cause = f"{key}[{number}] is {_describe(item)}"
            raise InputError(f'"{key}" must be a list of objects, but {cause}')
    return value


def _parent(record: dict[str, Any], phrases: list[Phrase]) -> Phrase:
    number = record.get("parent")
    if type(number) is not int or not 0 <= number < len(phrases):
        error = _misfit(record, "parent", f"the number of a phrase, from 0 to {len(phrases) - 1}")
        raise InputError(f"a parent is missing: {error.cause}")
    return phrases[number]


def check_length(line: str) -> None:
    """Refuse a tree past the limits before Python makes objects far larger than its JSON."""
    if len(line) > 1_000_000:
        check_size(nodes=(line.count("{") + line.count("[")) // 4)


def _load(line: str) -> dict[str, Any]:
    check_length(line)
    try:
        record = json.loads(line)
    except json.JSONDecodeError as error:
        cause = f"malformed or cut-off JSON at column {error.colno}: {error.msg}"
        raise InputError(f"{cause}; each line must hold one whole tree") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or has too long a number") from None
    wanted = 'this is no tree: expected an object with "words" and "phrases"'
    if not isinstance(record, dict):
        raise InputError(f"{wanted}, but found {_describe(record)}")
    if "phrases" not in record:
        advice = next((advice for key, advice in _OTHER_SHAPES.items() if key in record), "")
        raise InputError(
            f'{wanted}, but "phrases" is missing; the keys are: {list_keys(record)}{advice}'
        )
    if not isinstance(record.get("version", VERSION), int | float):
        raise _misfit(record, "version", f"the number {VERSION}")
    if record.get("version", VERSION) != VERSION:
        found = f'its "version" is {_describe(record["version"])}'
        cause = f"this tree is not in version {VERSION} of the format, as {found}"
        raise InputError(f"{cause}: update spacy-lcfrs")
    return record


def parse_tree(line: str) -> Tree | None:
    """The tree of one line, unless it has no words."""
    record = _load(line)
    word_records, phrase_records = _records(record, "words"), _records(record, "phrases")
    if not phrase_records or phrase_records[0].get("label") not in tuple(ROOT_LABELS):
        raise InputError('the first of the "phrases" must be the root, with the label ROOT')
    phrases = [Phrase() for _ in phrase_records]
    edges: list[Edge] = []
    node: Word | Phrase
    # The words have negative numbers.
    for number, fields in enumerate(word_records + phrase_records, -len(word_records)):
        try:
            if number < 0:
                node = _word(number + len(word_records), fields)
                _parent(fields, phrases).children.append(node)
            else:
                node = phrases[number]
                node.confidence = _confidence(fields)
                if number:
                    node.label, node.parent = _text(fields, "label"), _parent(fields, phrases)
            node.function, node.morph = _optional(fields, "function"), _optional(fields, "morph")
            for edge in _records(fields, "secondary") if "secondary" in fields else ():
                edges.append((node, _text(edge, "function"), _parent(edge, phrases)))
        except InputError as error:
            place = f"words[{number + len(word_records)}]" if number < 0 else f"phrases[{number}]"
            raise InputError(f"in {place}, {error.cause}") from None
    tree = assemble(phrases, len(word_records), edges)
    if tree is not None:
        tree.id, tree.comment = _optional(record, "id"), _optional(record, "comment")
        # Other programs' files may use these keys for something else, and are still read.
        score, file = record.get("score"), record.get("file")
        tree.score = score if type(score) in (int, float) else None
        tree.file = file if isinstance(file, str) and not _SURROGATE.search(file) else None
        tree.is_fallback = record.get("is_fallback") is True
        tree.conllu = _conllu(record)
    return tree


def _conllu(record: dict[str, Any]) -> tuple[str, ...] | None:
    # Other programs' files may have the whole sentence as one string, and are still read.
    lines = record.get("conllu")
    if not isinstance(lines, list) or not all(isinstance(line, str) for line in lines):
        return None
    try:
        conllu.check_lines(lines)
    except InputError as error:
        raise InputError(f"in conllu[{error.line}], {error.cause}") from None
    return tuple(lines) or None


def _confidence(fields: dict[str, Any]) -> float | None:
    # Other programs' files may use this key for something else, and are still read.
    value: Any = fields.get("confidence")
    return float(value) if type(value) in (int, float) and 0 <= value <= 1 else None


def _word(index: int, fields: dict[str, Any]) -> Word:
    word = Word(index, _text(fields, "text"), _text(fields, "tag"))
    word.lemma = _optional(fields, "lemma")
    start, end = fields.get("start_char"), fields.get("end_char")
    if type(start) is int and type(end) is int:
        word.start_char, word.end_char = start, end
    return word


def write(trees: Iterable[Tree], functions: bool) -> Iterator[str]:
    for tree in trees:
        line = json.dumps(_record(tree), ensure_ascii=False, separators=(",", ":"))
        yield _LINE_BREAKS.sub(lambda match: f"\\u{ord(match[0]):04x}", line) + "\n"


def _record(tree: Tree) -> dict[str, Any]:
    phrases = list(tree.walk())
    numbers = {id(phrase): number for number, phrase in enumerate(phrases)}
    parents = {id(child): n for n, phrase in enumerate(phrases) for child in phrase.children}

    def describe(node: Tree | Word, **fields: Any) -> dict[str, Any]:
        secondary = [
            {"function": function, "parent": numbers[id(parent)]}
            for function, parent in node.secondary
            if id(parent) in numbers
        ]
        fields.update(function=node.function, morph=node.morph, parent=parents.get(id(node)))
        return _present(**fields, secondary=secondary or None)

    return _present(
        version=VERSION,
        id=tree.id,
        comment=tree.comment,
        file=tree.file,
        # JSON has no infinity.
        score=tree.score if tree.score is not None and -math.inf < tree.score < math.inf else None,
        is_fallback=tree.is_fallback or None,
        words=[
            describe(
                word,
                text=word.text,
                tag=word.tag,
                lemma=word.lemma,
                start_char=word.start_char,
                end_char=word.end_char,
            )
            for word in tree.words
        ],
        phrases=[
            describe(phrase, label=phrase.label, confidence=phrase.confidence) for phrase in phrases
        ],
        conllu=tree.conllu,
    )


def _present(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}
