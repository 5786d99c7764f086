"""Our batcher, schedules and logger, inside spaCy's own training loop."""

import gc
import io
import weakref
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
import spacy
from spacy.training.initialize import init_nlp
from spacy.training.loop import train as spacy_loop
from spacy.util import load_config

from spacy_lcfrs.pipeline.supertagger import Supertagger
from spacy_lcfrs.training import loop
from spacy_lcfrs.training.corpus import create_reader
from spacy_lcfrs.training.workarounds import kept_for
from tests.train import DEMO, PROJECT, SMALL

RATE = "training.optimizer.learn_rate"
HALVING = {"@schedules": "spacy-lcfrs.HalveOnRise.v1", "rate": 0.008, "min_rate": 0.0015}


def pipeline(config="cpu", **changes):
    """Its corpus has 28 sentences, which make an epoch of four steps."""
    paths = dict.fromkeys(["paths.train", "paths.dev"], str(DEMO / "dev.mrg"))
    quick = {"components.lcfrs_supertagger.k": 1, "components.lcfrs_supertagger.retry_k": 0}
    batches = {"training.batcher.words": 0, "training.batcher.docs": 7}
    config = load_config(
        PROJECT / f"configs/{config}.cfg", {**SMALL, **paths, **quick, **batches, **changes}
    )
    return init_nlp(config)


@pytest.fixture
def run(monkeypatch):
    """Trains a pipeline, and gives the learning rate of each of its updates."""
    finish, rates = Supertagger.finish_update, {}

    def finish_update(self, optimizer):
        rates[id(self)].append(optimizer.learn_rate)
        finish(self, optimizer)

    def run(nlp, folder=None):
        own = rates[id(nlp.get_pipe("lcfrs_supertagger"))] = []
        spacy_loop(nlp, folder, stdout=io.StringIO())
        return own

    monkeypatch.setattr(Supertagger, "finish_update", finish_update)
    return run


def test_a_batch_holds_sentences_of_similar_length_and_none_is_lost():
    sentences = [[n] * (1 + n % 30) for n in range(600)]
    batcher = loop.create_batcher(words=100)
    batches = list(batcher(sentences))
    assert sorted(own for batch in batches for own in batch) == sentences
    assert max(sum(map(len, batch)) for batch in batches) <= 115
    assert batcher.count(iter(sentences)) == len(batches)
    assert [len(batch) for batch in loop.create_batcher(docs=32)(sentences)].count(32) == 18


@pytest.mark.parametrize(
    ("config", "changes"),
    [
        ("cpu", {"training.max_epochs": 2}),
        ("cpu", {"training.max_steps": 8}),
        ("cpu", {"training.max_steps": 8, "training.patience": 1_000_000_000}),
        # spaCy would stream this corpus for ever.
        ("student", {"training.max_steps": 0, f"{RATE}.epochs": 1}),
    ],
)
def test_the_rate_rises_and_falls_until_the_nearer_limit_ends_the_run(run, config, changes):
    rates = run(pipeline(config, **changes, **{f"{RATE}.warmup": 1 / 3}))
    shares = [1 / 3, 2 / 3, 1, 5 / 6, 4 / 6, 3 / 6, 2 / 6, 1 / 6]
    assert rates == pytest.approx([0.015 * share for share in shares])


def test_two_runs_at_once_do_not_meet(run):
    pipelines = [pipeline(**{"training.max_epochs": epochs}) for epochs in (1, 2)]
    alone, both_are_ready = [run(nlp) for nlp in pipelines], Barrier(2, timeout=60)
    for nlp in pipelines:

        def update(*args, own=nlp.update, waits=[both_are_ready], **kwargs):  # noqa: B006
            if waits:
                waits.pop().wait()
            return own(*args, **kwargs)

        nlp.update = update
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(run, pipelines)) == alone
    assert list(map(len, alone)) == [4, 8]


def halving(**settings):
    nlp = pipeline()
    nlp.config["training"]["optimizer"]["learn_rate"] = {**HALVING, "epochs": 9, **settings}
    return nlp


def test_the_papers_schedule_halves_on_a_rising_dev_loss_until_it_stops(run, monkeypatch):
    losses = iter([5, 6, 3, 7, 8])
    monkeypatch.setattr(loop, "mean_loss", lambda *_: next(losses))
    assert run(halving()) == [0.008] * 8 + [0.004] * 8 + [0.002] * 4


def test_a_resumed_run_remembers_its_halvings(run):
    nlp = halving(start=34)
    nlp.meta["lcfrs_training"] = {"step": 34, "dev_losses": [5, 6, 4, 7]}
    assert run(nlp) == [0.002] * 2
    progress = nlp.meta["lcfrs_training"]
    assert (progress["step"], len(progress["dev_losses"])) == (36, 5)


def test_with_a_constant_rate_spacy_ends_the_run_and_the_last_weights_are_scored(run, tmp_path):
    nlp = pipeline(**{"training.max_epochs": 1, "training.score_weights": {"supertag_acc": 1.0}})
    nlp.config["training"]["optimizer"]["learn_rate"] = 0.01
    assert run(nlp, tmp_path) == [0.01] * 4
    last = spacy.load(tmp_path / "model-last")
    scores = last.evaluate(create_reader(DEMO / "dev.mrg")(last))
    assert last.meta["performance"]["supertag_acc"] == pytest.approx(scores["supertag_acc"])


def test_the_last_weights_can_be_the_best(trained):
    best = spacy.load(trained).meta
    assert best["lcfrs_training"]["step"] == 300
    assert best["performance"]["cons_f"] > 0.5


def test_a_corpus_is_kept_for_one_pipeline_and_goes_with_it():
    nlp, other = spacy.blank("en"), spacy.blank("en")
    first, again, others = (next(create_reader(DEMO / "dev.mrg")(n)) for n in (nlp, nlp, other))
    assert first.reference is again.reference is not others.reference
    assert kept_for(nlp).keys() == {DEMO / "dev.mrg"}
    gold = weakref.ref(first.reference)
    del nlp, first, again
    gc.collect()
    assert gold() is None
