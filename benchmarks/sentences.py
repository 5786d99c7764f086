"""Sentences and words against those of treebanks, and the share of the time that they take.

python -m benchmarks.sentences en_ewt-ud-dev.conllu --treebank nl DEV --treebank de DEV
"""

from __future__ import annotations

import argparse
import gc
import re
import subprocess
import time
from collections.abc import Callable, Iterable, Iterator
from importlib.util import find_spec
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

import spacy
from spacy.pipeline import Sentencizer
from spacy.tokens import Doc

from spacy_lcfrs import read_treebank
from spacy_lcfrs.doc.batches import by_words
from spacy_lcfrs.text.sentences import split, split_all

from .timing import parse_texts, set_threads, spread

Paragraph = list[str]
Splitter = Callable[[str], list[int]]

_FIRST_RELEASE = "3c5899c:spacy_lcfrs/pipeline/sentences.py"
_SENTENCES_A_PARAGRAPH = 8
_SPACE_AT_MARK = re.compile(r" (?=[.,;:!?)\]])|(?<=[(\[„]) ")
_QUOTED = re.compile(r"""(?<!\S)(?:"|``|,,) (.*?) (?:"|'')(?![^\s.,;:!?])""")


def conllu_paragraphs(path: Path) -> list[Paragraph]:
    paragraphs: list[Paragraph] = []
    for line in path.read_text(encoding="utf-8").splitlines():
        if line.startswith(("# newpar", "# newdoc")) or not paragraphs:
            paragraphs.append([])
        if line.startswith("# text = "):
            paragraphs[-1].append(line.removeprefix("# text = ").strip())
    return list(filter(None, paragraphs))


def treebank_paragraphs(path: str) -> list[Paragraph]:
    """The sentences of a treebank, spaced as they are written. Headings get no own line."""
    texts = (" ".join(word.text for word in tree.words) for tree in read_treebank(path))
    sentences = [_SPACE_AT_MARK.sub("", _QUOTED.sub(r'"\1"', text)) for text in texts]
    size = _SENTENCES_A_PARAGRAPH
    return [sentences[start : start + size] for start in range(0, len(sentences), size)]


def splitters(lang: str) -> Iterator[tuple[str, Splitter]]:
    nlp = spacy.blank(lang)

    def on_docs(mark: Callable[[Doc], object]) -> Splitter:
        def starts(text: str) -> list[int]:
            mark(doc := nlp.make_doc(text))
            firsts = (next((t for t in span if not t.is_space), None) for span in doc.sents)
            return [token.idx for token in firsts if token is not None]

        return starts

    yield "spacy-lcfrs", on_docs(split)
    show = ["git", "-C", str(Path(__file__).parent), "show", _FIRST_RELEASE]
    if source := subprocess.run(show, capture_output=True, check=False).stdout:
        released: dict[str, Any] = {}
        exec(source, released)
        yield "spacy-lcfrs 0.1.0", on_docs(released["split"])
    yield "spaCy's sentencizer", on_docs(Sentencizer())
    if find_spec("sentencex"):
        import sentencex

        yield "sentencex", lambda text: list(_offsets(text, sentencex.segment(lang, text)))


def _offsets(text: str, sentences: list[str]) -> Iterator[int]:
    end = 0
    for sentence in filter(None, map(str.strip, sentences)):
        yield (start := text.index(sentence, end))
        end = start + len(sentence)


def scores(splitter: Splitter, paragraphs: list[Paragraph]) -> tuple[float, float, float]:
    """Precision, recall and F1 on the boundaries inside paragraphs."""
    right = found = wanted = 0
    for sentences in paragraphs:
        gold = set(accumulate(len(sentence) + 1 for sentence in sentences[:-1]))
        starts = set(splitter(" ".join(sentences))) - {0}
        right, found, wanted = right + len(gold & starts), found + len(starts), wanted + len(gold)
    return right / max(found, 1), right / max(wanted, 1), 2 * right / max(found + wanted, 1)


def missed(splitter: Splitter, paragraphs: list[Paragraph]) -> list[str]:
    """The sentences whose end is not found."""
    found = []
    for sentences in paragraphs:
        starts = set(splitter(" ".join(sentences)))
        ends = accumulate(len(sentence) + 1 for sentence in sentences[:-1])
        found += [own for own, end in zip(sentences, ends, strict=False) if end not in starts]
    return found


def right_words(lang: str, path: str, paragraphs: list[Paragraph]) -> float:
    """The share of a treebank's words that are tokens of its raw text."""

    def places(words: Iterable[str]) -> set[tuple[int, int]]:
        return set(pairwise(accumulate((len("".join(word.split())) for word in words), initial=0)))

    docs = list(spacy.blank(lang).pipe(" ".join(sentences) for sentences in paragraphs))
    split_all(docs)
    gold = places(word.text for tree in read_treebank(path) for word in tree.words)
    return len(gold & places(token.text for doc in docs for token in doc)) / len(gold)


def time_shares(lang: str, texts: list[str], rounds: int) -> list[float]:
    """In each round, the CPU time of splitting as a percentage of that from text to trees.

    Splitting is all that the pipes do to a Doc before they score it: finding its words, mending its
    tokens, and finding and storing its boundaries.
    """
    nlp = spacy.blank(lang)
    nlp.add_pipe("lcfrs_parser")
    set_threads(nlp, 1)
    shares = []
    for _ in range(rounds + 1):
        docs = list(map(nlp.make_doc, texts))
        gc.collect()
        start = time.process_time()
        for batch in by_words(docs, 1000):
            split_all(batch)
        middle = time.process_time()
        parse_texts(nlp, texts)
        shares.append(100 * (middle - start) / (time.process_time() - middle))
    return shares[1:]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("conllu", type=Path, help="English, with paragraph marks")
    parser.add_argument("--treebank", nargs=2, action="append", default=[], metavar=("LANG", "DEV"))
    parser.add_argument("--rounds", type=int, default=5, help="of timing; 0 leaves it out")
    args = parser.parse_args()
    english = conllu_paragraphs(args.conllu)
    corpora = [(args.conllu, "en", english)]
    corpora += [(path, lang, treebank_paragraphs(path)) for lang, path in args.treebank]
    print("| Text | Splitter | Precision | Recall | F1 |\n| --- | --- | --- | --- | --- |")
    for path, lang, paragraphs in corpora:
        for name, splitter in splitters(lang):
            figures = " | ".join(f"{100 * score:.1f}" for score in scores(splitter, paragraphs))
            print(f"| {path} | {name} | {figures} |")
    print("\n| Text | Missed ends | With no mark | Percent of words right |")
    print("| --- | --- | --- | --- |")
    for path, lang, paragraphs in corpora[1:]:
        ends = missed(next(splitters(lang))[1], paragraphs)
        bare = sum(sentence[-1].isalnum() for sentence in ends)
        print(
            f"| {path} | {len(ends)} | {bare} | {100 * right_words(lang, path, paragraphs):.2f} |"
        )
    if args.rounds:
        print("\n| Text | One string is | Percent of the time |\n| --- | --- | --- |")
        for path, lang, paragraphs in corpora:
            inputs = {
                "a paragraph": [" ".join(sentences) for sentences in paragraphs],
                "a sentence": [sentence for sentences in paragraphs for sentence in sentences],
            }
            for name, texts in inputs.items():
                print(f"| {path} | {name} | {spread(time_shares(lang, texts, args.rounds))} |")


if __name__ == "__main__":
    main()
