import random
from collections import Counter

import numpy as np
import pytest
import spacy

from spacy_lcfrs import read_treebank
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.training import stream
from spacy_lcfrs.training.corpus import create_reader
from spacy_lcfrs.training.stream import create_streamed_reader
from tests.train import DEMO

GOLD, MORE = DEMO / "dev.mrg", DEMO / "test.mrg"


def pipeline(**config):
    nlp = spacy.blank("en")
    nlp.add_pipe("lcfrs_supertagger", config=config)
    return nlp


def sentences(path):
    return [tuple(word.text for word in tree.words) for tree in read_treebank(path)]


def words(example):
    return tuple(token.text for token in example.predicted)


def test_each_epoch_has_all_trees_in_a_new_order_and_the_gold_ones_repeated():
    nlp, read = pipeline(), create_streamed_reader(GOLD, MORE, repeats=3)
    first, second = (list(map(words, read(nlp))) for _ in range(2))
    assert Counter(first) == Counter(second) == Counter(sentences(GOLD) * 3 + sentences(MORE))
    assert first != second
    assert (len(read(nlp)), read(nlp).words) == (len(first), sum(map(len, first)))


def test_a_resumed_run_does_not_start_with_the_same_sentences():
    nlp, read, orders = pipeline(), create_streamed_reader(GOLD), []
    for step in (0, 0, 4000):
        random.seed(0)
        nlp.meta["lcfrs_training"] = {"step": step}
        orders.append(list(map(words, read(nlp))))
    assert orders[0] == orders[1] != orders[2]


@pytest.mark.parametrize("config", [{}, {"guide": "paper", "h": 1}])
def test_the_model_gets_what_it_gets_from_the_reader_that_keeps_trees(config):
    kept, streamed = pipeline(**config), pipeline(**config)
    examples = [*create_reader(GOLD, retokenize=0.5)(kept), *create_reader(MORE)(kept)]
    stored = list(create_streamed_reader(GOLD, MORE, retokenize=0.5)(streamed))
    kept.initialize(lambda: examples)
    # As spaCy does, hand over only the first few.
    streamed.initialize(lambda: stored[:3])
    ours, theirs = (nlp.get_pipe("lcfrs_supertagger") for nlp in (streamed, kept))
    assert ours.label_data == theirs.label_data
    tables = [pipe.model.get_ref("tok2vec").shims[0].module for pipe in (ours, theirs)]
    assert tables[0].keys.equal(tables[1].keys) and tables[0].counts.equal(tables[1].counts)
    batch, expected = (
        ours._batch(sorted(stored, key=words)),
        theirs._batch(sorted(examples, key=words)),
    )
    for name in ("words", "lengths", "targets"):
        assert np.array_equal(getattr(batch, name), getattr(expected, name))


def test_the_cache_serves_until_it_is_stale_or_damaged(tmp_path, monkeypatch):
    cache, more, written = tmp_path / "cache", tmp_path / "more.mrg", []
    write = stream.write_store
    monkeypatch.setattr(stream, "write_store", lambda *args: written.append(write(*args)))

    def is_made(**config):
        written.clear()
        found = map(words, create_streamed_reader(GOLD, more, cache=cache)(pipeline(**config)))
        assert Counter(found) == Counter(sentences(GOLD) + sentences(more))
        return bool(written)

    more.write_text("(S (NN Rain))")
    assert is_made() and not is_made()
    more.write_text("(S (NN Snow))")
    assert is_made() and is_made(h=1)
    for size in (5000, 3):
        cache.write_bytes(cache.read_bytes()[:size])
        assert is_made(h=1)


def test_mistakes_are_named(tmp_path):
    with pytest.raises(InputError, match="absent.spacy: there is no such"):
        create_streamed_reader(tmp_path / "absent.spacy")(pipeline())
    with pytest.raises(InputError, match="one supertagger"):
        create_streamed_reader(GOLD)(spacy.blank("en"))
