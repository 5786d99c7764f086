"""The corpus reader `spacy-lcfrs.Corpus.v1`, which keeps gold tokens, sentences and trees."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from spacy.attrs import SENT_START, TAG
from spacy.language import Language
from spacy.tokens import Doc, DocBin, Token
from spacy.training import Example

from ..doc.arcs import trees_of_arcs
from ..doc.docbin import tree_to_doc
from ..doc.storage import has_trees
from ..errors import InputError
from ..files.shard_folders import warn_if_unfinished
from ..treebank import read_treebank
from ..treebank.punctuation import attach_punctuation
from .workarounds import kept_for

_CLOSING = frozenset(
    [*".,;:!?)]}%”’", "''", "'", "...", "n't", "'s", "'re", "'ve", "'ll", "'d", "'m"]
)
_OPENING = frozenset([*"([{$#“‘`", "``"])


def create_reader(
    path: Path | None, gold_tags: bool = False, retokenize: float = 0.0
) -> Callable[[Language], Iterator[Example]]:
    """Read `.spacy` files, or a treebank in any format, and keep the Docs in memory.

    With `gold_tags` the input has the gold parts of speech. `retokenize` is the share of the Docs,
    evenly spread, whose input is what the pipeline's tokenizer makes of their text.
    """

    def read(nlp: Language) -> Iterator[Example]:
        if path is None:
            raise InputError("the corpus has no path: set --paths.train and --paths.dev")
        yield from make_examples(nlp, _kept_docs(nlp, Path(path)), gold_tags, retokenize)

    if gold_tags and retokenize:
        raise InputError("gold_tags needs the gold tokens, so it rules out retokenize")
    return read


def make_examples(
    nlp: Language, docs: Iterable[Doc], gold_tags: bool, retokenize: float
) -> Iterator[Example]:
    for number, gold in enumerate(docs):
        if int((number + 1) * retokenize) > int(number * retokenize):
            yield Example(_from_text(nlp, gold), gold)
        else:
            yield Example(_from_tokens(gold, gold_tags), gold)


def _kept_docs(nlp: Language, path: Path) -> list[Doc]:
    files = [path, *sorted(path.rglob("*"))]
    stamp = [
        (file, file.stat().st_mtime_ns, file.stat().st_size) for file in files if file.exists()
    ]
    kept = kept_for(nlp)
    if path not in kept or kept[path][0] != stamp:
        kept[path] = stamp, list(gold_docs(nlp, path))
    return kept[path][1]


def gold_docs(nlp: Language, path: Path) -> Iterator[Doc]:
    files = sorted(path.rglob("*.spacy")) if path.is_dir() else [path]
    if not files or files[0].suffix != ".spacy":
        yield from (tree_to_doc(nlp.vocab, attach_punctuation(t)) for t in read_treebank(path))
        return
    for folder in dict.fromkeys(file.parent for file in files):
        warn_if_unfinished(folder)
    for file in files:
        try:
            docs = DocBin().from_disk(file)
        except ValueError as error:
            raise InputError("the file is cut short, or is no DocBin", str(file)) from error
        for number, doc in enumerate(docs.get_docs(nlp.vocab), 1):
            if has_trees(doc):
                yield doc
            elif doc.text.strip() and doc.has_annotation("DEP"):
                try:
                    yield from [tree_to_doc(nlp.vocab, tree) for tree in trees_of_arcs(doc)]
                except InputError as error:
                    raise InputError(f"Doc {number}: {error.cause}", str(file)) from None
            elif doc.text.strip():
                cause = (
                    f"Doc {number} has no gold trees; make the corpus with `spacy-lcfrs convert`"
                )
                raise InputError(cause, str(file))


def _from_tokens(gold: Doc, gold_tags: bool) -> Doc:
    spaces = None if gold.has_unknown_spaces else [bool(token.whitespace_) for token in gold]
    doc = Doc(gold.vocab, words=[token.text for token in gold], spaces=spaces)
    kept = [SENT_START, TAG] if gold_tags else [SENT_START]
    return doc.from_array(kept, gold.to_array(kept))  # type: ignore[arg-type]


def _from_text(nlp: Language, gold: Doc) -> Doc:
    if gold.has_unknown_spaces:
        texts = [_running_text(list(sentence)) for sentence in gold.sents]
    else:
        texts = [sentence.text_with_ws for sentence in gold.sents]
    docs = [nlp.make_doc(text) for text in texts]
    for doc in docs:
        for token in doc:
            token.is_sent_start = token.i == 0
    return docs[0] if len(docs) == 1 else Doc.from_docs(docs)


def _running_text(tokens: list[Token]) -> str:
    """Space a treebank's tokens the way in which English is written."""
    text = ""
    joined, quoted = True, False
    for token in tokens:
        word = token.text
        opens, closes = word in _OPENING, word.lower().replace("’", "'") in _CLOSING
        if word == '"':
            opens, closes, quoted = not quoted, quoted, not quoted
        elif word in ("-", "/") and token.tag_ in ("HYPH", "SYM"):
            opens = closes = True
        text += word if joined or closes else f" {word}"
        joined = opens
    return text
