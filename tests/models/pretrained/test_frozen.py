"""Training over an encoder reads each sentence once, and trees depend on the words alone."""

import os
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
import spacy
from spacy.tokens import Doc

from spacy_lcfrs.errors import InputError
from spacy_lcfrs.models.pretrained import store
from spacy_lcfrs.models.pretrained.frozen import EncoderShim, refer_to_hub
from spacy_lcfrs.training.corpus import create_reader
from tests.mock_hub import COMMIT, serving
from tests.train import DEMO, MODEL, PROJECT, train

pytestmark = pytest.mark.filterwarnings("ignore:.*CUDA is not available")

QUICK = {
    f"{MODEL}.width": 16,
    f"{MODEL}.head_width": 16,
    "paths.train": str(DEMO / "test.mrg"),
    "training.max_steps": 3,
    "system.gpu_allocator": None,
}
SMALLEST = "sentence-transformers/all-MiniLM-L6-v2"
WORDS = ["What", "did", "n't", "she", "say", ",", "then", "?"]


@pytest.fixture
def encoded(monkeypatch):
    """How often each sentence has gone through an encoder."""
    counts, call = Counter(), EncoderShim._compute

    def counting(self, sentences, threads):
        counts.update(sentences)
        return call(self, sentences, threads)

    monkeypatch.setattr(EncoderShim, "_compute", counting)
    return counts


@pytest.fixture
def offline(tmp_path, monkeypatch):
    with serving(tmp_path / "served", tmp_path / "home", monkeypatch) as hub:
        hub.forbid_network()
        yield


@pytest.fixture(scope="module", params=["pretrained", "transformer"])
def nlp(request, tiny_transformer, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    return spacy.load(
        train(request.param, folder, {**QUICK, "paths.transformer": tiny_transformer})
    )


def test_a_sentence_is_scored_alike_with_any_neighbours_and_spaces(nlp):
    pipe = nlp.get_pipe("lcfrs_supertagger")
    pipe.precision = "float32"
    others = ["It", "rains", "."]
    words = [*others, *WORDS[:4], "\n", *WORDS[4:], *others]
    starts = [i in (0, 3, len(words) - 3) for i in range(len(words))]
    among = Doc(nlp.vocab, words=words, spaces=[False] * len(words), sent_starts=starts)
    alone, inside = (
        pipe.predict([doc])[1].scores._asdict() for doc in (Doc(nlp.vocab, words=WORDS), among)
    )
    assert np.allclose(alone["log_probs"], inside["log_probs"][3:-3], atol=1e-3)
    pipe.precision = "auto"


def test_evaluation_runs_the_encoder_once(nlp, monkeypatch, encoded):
    pipe = nlp.get_pipe("lcfrs_supertagger")
    monkeypatch.setattr(pipe, "retry_k", 0)
    examples = list(create_reader(DEMO / "dev.mrg")(nlp))
    anew = pipe.score(examples)
    tok2vec, seen = pipe.model.get_ref("tok2vec"), []
    forward = tok2vec._func
    monkeypatch.setattr(
        tok2vec, "_func", lambda m, docs, is_train: seen.extend(docs) or forward(m, docs, is_train)
    )
    encoded.clear()
    scores = nlp.evaluate(examples)
    # The engine runs a frozen encoder, and thinc a fine-tuned one.
    assert encoded.total() + len(seen) == len(examples)
    assert 0 < scores["supertag_recall"] == anew["supertag_recall"]
    monkeypatch.setattr(pipe, "k", 1)
    assert pipe.score(examples)["supertag_recall"] == pytest.approx(anew["supertag_acc"])


def test_each_sentence_is_encoded_once_over_epochs_and_runs(tiny_transformer, tmp_path, encoded):
    overrides = {
        **QUICK,
        "paths.transformer": tiny_transformer,
        "paths.encoded": str(tmp_path / "encoded"),
        "training.max_steps": 6,
    }
    train("pretrained", tmp_path / "first", overrides)
    assert len(encoded) > 50 and set(encoded.values()) == {1}
    encoded.clear()
    train("pretrained", tmp_path / "second", overrides)
    assert not encoded
    train("pretrained", tmp_path / "third", {**overrides, f"{MODEL}.tok2vec.layers": [[1]]})
    assert len(encoded) > 50


def test_a_store_without_a_file_outgrows_its_memory(monkeypatch):
    monkeypatch.setattr(store, "MEMORY_MB", 1)
    vectors = store.VectorStore(None)
    rows = {(str(n), "b"): np.full((2, 4096), n, dtype=np.float16) for n in range(300)}
    vectors.put("one", rows)
    assert all(np.array_equal(vectors.get("one", words), own) for words, own in rows.items())
    assert vectors.get("other", ("1", "b")) is None


def test_a_damaged_store_is_named(tmp_path):
    (tmp_path / "encoded").write_bytes(b"no database" * 100)
    with pytest.raises(InputError, match="encoded: .*delete it"):
        store.VectorStore(str(tmp_path / "encoded"))


@pytest.mark.parametrize("config", ["pretrained", "paper-bert"])
def test_a_missing_encoder_is_one_message(config, tmp_path, offline):
    with pytest.raises(InputError, match="^no/such: .* downloaded: HF_HUB_OFFLINE is set"):
        train(config, tmp_path, {**QUICK, "paths.transformer": "no/such"})


@pytest.mark.parametrize("config", ["pretrained", "paper-bert"])
@pytest.mark.slow
def test_a_real_encoder_trains_and_then_loads_without_the_hub(config, tmp_path):
    try:
        model = train(config, tmp_path, {**QUICK, "paths.transformer": SMALLEST})
    except InputError as error:
        if os.environ.get("CI") or "hub" not in str(error).lower():
            raise
        pytest.skip(f"{SMALLEST} cannot be downloaded")
    offline = {**os.environ, "HF_HUB_OFFLINE": "1", "HF_HOME": str(tmp_path / "empty")}
    command = [sys.executable, "-m", "spacy_lcfrs", "parse", "--model", model, "--from", "tokens"]
    done = subprocess.run(
        command, input=" ".join(WORDS), env=offline, cwd=PROJECT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert all(f"{n}={word})" in done.stdout for n, word in enumerate(WORDS))


@pytest.mark.parametrize("kind", ["Electra", "Albert"])
def test_other_encoders_are_fine_tuned_in_bfloat16(kind, tiny_encoder, tmp_path, monkeypatch):
    monkeypatch.setattr("spacy_lcfrs.models.passes.has_bfloat16", lambda device: True)
    monkeypatch.setattr("torch.backends.mkldnn.enabled", False)
    nlp = spacy.load(
        train("paper-bert", tmp_path, {**QUICK, "paths.transformer": tiny_encoder(kind)})
    )
    assert len(nlp("It rains.")._.trees[0].tokens) == 3


def test_a_pipeline_that_refers_to_the_hub_scores_alike_on_another_machine(
    tiny_transformer, tmp_path, monkeypatch
):
    def scores(nlp):
        found = nlp.get_pipe("lcfrs_supertagger").predict([Doc(nlp.vocab, words=WORDS)])[1]
        return found.scores.log_probs.tobytes()

    with serving(tiny_transformer, tmp_path / "maker", monkeypatch) as hub:
        settings = {**QUICK, "paths.transformer": "our/tiny", f"{MODEL}.tok2vec.revision": "v1"}
        nlp = spacy.load(train("pretrained", tmp_path / "run", settings))
        before = scores(nlp)
        refer_to_hub(nlp.get_pipe("lcfrs_supertagger").model)
        assert not any("/main/" in path for path in hub.requests)
        nlp.to_disk(tmp_path / "saved")
        hub.use_home(tmp_path / "user")
        other = spacy.load(tmp_path / "saved")
        assert scores(other) == before and hub.downloads["model.safetensors"] == 1
    saved = other.get_pipe("lcfrs_supertagger").model.to_bytes()
    assert COMMIT.encode() in saved and b"word_embeddings.weight" not in saved
