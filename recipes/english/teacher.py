"""Trains the accurate English model, which is also the teacher of the fast one.

A first model learns from gold trees and synthetic ones. A second does the same over the encoder of
spaCy's `en_core_web_trf`, which users do not get. The two parse text together, and the first
learns on from their trees.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path

import spacy
import srsly

from spacy_lcfrs.cluster import require_dask
from spacy_lcfrs.cluster.inputs import find_inputs
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.files.lines import located_lines
from spacy_lcfrs.files.output import open_output
from spacy_lcfrs.pipeline.parsed import Parsed
from spacy_lcfrs.tree import Tree
from spacy_lcfrs.treebank.punctuation import attach_punctuation
from spacy_lcfrs.workflow import distill
from spacy_lcfrs.workflow.results import best_model, grammar_folder, split_file
from spacy_lcfrs.workflow.train import extract, train

from . import examples
from .committee import committee, export_encoder
from .judge import Judge
from .labels import clean
from .splits import cleaned, write_split

TEACHER, _FIRST, _SECOND = "en-teacher", "en-first", "en-second"
_PARSER = Path("labelled", "en-built-in", "model")
_STEPS = {_FIRST: 4400, _SECOND: 3400, TEACHER: 9000}
_LATER_RATE = 0.002
#: About so many words of each file of the text go to the committee.
_SAMPLE_WORDS = 25_000
_MODEL = "components.lcfrs_supertagger.model"
#: That encoder was tuned on syntax, so its top layers serve too.
_SECOND_NETWORK = {"members": 1, "tok2vec.width": 384, "tok2vec.layers": [[6, 7, 8], [10, 11, 12]]}


class Teaching:
    """Each corpus is made once, and each run resumes where it stopped."""

    def __init__(
        self, text: str, encoder: str, gpu: int, workers: int | None, scheduler: str | None
    ) -> None:
        self._text, self._encoder, self._gpu = text, encoder, gpu
        self._cluster = workers, scheduler

    def run(self, second: str) -> None:
        """`second` names `en_core_web_trf`. Without it, the first model is the teacher."""
        folder = _PARSER.with_name("encoder")
        if second and not (folder / "tokenizer.json").is_file():
            export_encoder(second, self._encoder, folder)
        first = _FIRST if second else TEACHER
        # CRAFT is as large as MASC, and has one genre.
        self._make(first, lambda: [*self._masc, *self._craft[::2], *self._synthetic * 2])
        extract(first, first, "pretrained")
        train(first, first, "pretrained", self._gpu, "en", self._encoder, steps=_STEPS[_FIRST])
        if not second:
            return
        self._make(_SECOND, lambda: [*self._masc, *self._craft[2::8], *self._synthetic * 2])
        network = {f"{_MODEL}.{name}": value for name, value in _SECOND_NETWORK.items()}
        self._train_with_its_labels(_SECOND, str(folder), network)
        self._make(TEACHER, self._last_trees)
        later = {
            "paths.start_from": best_model(_FIRST).as_posix(),
            "training.optimizer.learn_rate.rate": _LATER_RATE,
        }
        self._train_with_its_labels(TEACHER, self._encoder, later)

    def _make(self, corpus: str, trees: Callable[[], list[Tree]]) -> None:
        if not split_file(corpus, "dev").is_file():
            clean(own := trees())
            write_split(own, corpus, "train")
            # It only picks the checkpoint, for which an eighth is enough.
            write_split(cleaned([split_file("masc", "dev")])[::8], corpus, "dev")

    def _train_with_its_labels(self, name: str, encoder: str, more: dict[str, object]) -> None:
        """Train a model with the labels of the first."""
        cfg = srsly.read_json(best_model(_FIRST) / "lcfrs_supertagger" / "cfg")
        srsly.write_json(path := _PARSER.with_name("labels.json"), cfg["labels"])
        reader = {"@readers": "srsly.read_json.v1", "path": path.as_posix()}
        more["initialize.components.lcfrs_supertagger.labels"] = reader
        more["paths.grammar"] = grammar_folder(_FIRST).as_posix()
        train(name, name, "pretrained", self._gpu, "en", encoder, steps=_STEPS[name], more=more)

    @cached_property
    def _masc(self) -> list[Tree]:
        return cleaned([split_file("masc", "train")])

    @cached_property
    def _craft(self) -> list[Tree]:
        return cleaned([split_file("craft", "train")])

    @cached_property
    def _judge(self) -> Judge:
        return Judge(self._encoder)

    @cached_property
    def _synthetic(self) -> list[Tree]:
        of_gold = examples.synthetic_trees([*self._masc, *self._craft], self._judge)
        return of_gold + self._extraposed(examples.indefinite_statements)

    def _extraposed(self, choose: Callable[[Iterable[str]], Iterable[str]]) -> list[Tree]:
        """Examples of the fast model's trees for some sentences of the text."""
        require_dask("teach-english")
        nlp = spacy.blank("en")
        nlp.add_pipe("lcfrs_parser")
        path = _PARSER.with_name(choose.__name__) / "chosen.txt"
        with open_output(path) as file:
            file.writelines(f"{own}\n".encode() for lines in self._files() for own in choose(lines))
        nlp.to_disk(_PARSER)
        trees = distill.labelled_trees(_PARSER, str(path.parent), "english", -1, *self._cluster)
        return examples.extraposed_from_subjects(map(attach_punctuation, trees), self._judge)

    def _last_trees(self) -> list[Tree]:
        texts = []
        for lines in self._files():
            words = sum(len(line.split()) for line in lines)
            texts += lines[:: max(1, round(words / _SAMPLE_WORDS))]
        docs = committee(best_model(_FIRST), best_model(_SECOND)).pipe(texts)
        parsed = distill.selection_for("english").kept(t for d in docs for t in Parsed(d).trees())
        labelled = [attach_punctuation(t) for t in parsed if not examples.is_like_the_picture(t)]
        synthetic = self._synthetic + self._extraposed(examples.parts_for_swaps)
        return [*self._masc * 2, *self._craft[::2], *synthetic * 4, *labelled]

    def _files(self) -> Iterator[list[str]]:
        """The lines of each file of the text, but the blank ones."""
        for given in find_inputs([self._text], _PARSER.parent):
            for source in given.sources(_refuse):
                lines = located_lines(source, None, None, guess_latin1=True)
                yield [line.strip() for _, line in lines if line.strip()]


def _refuse(error: InputError) -> None:
    raise error
