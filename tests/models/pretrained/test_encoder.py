"""The frozen encoder gives what `transformers` gives, in each number format and in any batch."""

import pickle
import shutil

import pytest
import torch
import transformers
from transformers import AutoModel, AutoTokenizer

from spacy_lcfrs.engine.pretrained import bert
from spacy_lcfrs.engine.pretrained.stored import StoredEncoder
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.models.pretrained import loading
from spacy_lcfrs.models.pretrained.encoder import Encoder

SENTENCES = [
    ["a", "hearing", "is", "scheduled", "on", "the", "issue", "today", "."],
    ["it", "rains"],
    ["we", "agree"],
    ["why"],
]
LAYERS = [[0, 1], [2]]


LIKE_BERT = ["Bert", "Roberta", "XLMRoberta", "Camembert", "Electra"]
OTHERS = ["Albert", "DistilBert", "MPNet", "DebertaV2", "ModernBert"]


@pytest.fixture(scope="module", params=LIKE_BERT + OTHERS)
def folder(request, tiny_encoder):
    return tiny_encoder(request.param)


def expected(folder, words):
    inputs = AutoTokenizer.from_pretrained(folder)(
        words, is_split_into_words=True, return_tensors="pt"
    )
    model = AutoModel.from_pretrained(folder).half().float()
    with torch.no_grad():
        states = torch.cat(model(inputs["input_ids"], output_hidden_states=True).hidden_states)
    pieces = torch.cat([states[group].mean(0) for group in LAYERS], dim=1)
    owners = torch.tensor([-1 if n is None else n for n in inputs.word_ids()])
    return torch.stack([pieces[owners == n].mean(0) for n in range(len(words))])


@pytest.mark.parametrize(("dtype", "error"), [(torch.float32, 0.003), (torch.bfloat16, 0.05)])
def test_vectors_are_those_of_transformers(folder, dtype, error, monkeypatch):
    encoder = Encoder.download(folder, LAYERS, SENTENCES)
    monkeypatch.setattr(encoder, "_dtype", lambda precision: dtype)
    for words, vectors in zip(SENTENCES, encoder(SENTENCES, "auto"), strict=True):
        assert (vectors - expected(folder, words)).abs().max() < error


def test_only_the_layers_that_are_read_are_saved(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy")
    encoder = Encoder.download(str(copy), LAYERS, SENTENCES)
    data = encoder.to_data()
    shutil.rmtree(copy)
    assert b"layer.2." not in data["weights"] and b"pooler" not in data["weights"]
    assert str(tmp_path) not in data["facts"]
    before = torch.cat(encoder(SENTENCES, "auto"))
    for other in (Encoder.from_data(data), pickle.loads(pickle.dumps(encoder))):
        assert torch.equal(torch.cat(other(SENTENCES, "auto")), before)


def test_the_engine_gives_the_vectors_of_transformers_for_bert_and_its_relatives(folder):
    stored = StoredEncoder.from_data(Encoder.download(folder, LAYERS, SENTENCES).to_data())
    kind = stored.facts["config"]["model_type"].replace("-", "")
    assert bert.can_run(stored) == (kind in map(str.lower, LIKE_BERT))
    if bert.can_run(stored):
        exact = torch.cat([expected(folder, words) for words in SENTENCES]).numpy()
        assert abs(bert.Bert(stored)(SENTENCES) - exact).max() < 0.05


def test_every_word_gets_a_vector(tiny_transformer):
    encoder = Encoder.download(tiny_transformer, None, SENTENCES)
    words = ["\u200b", "[SEP]", "x" * 500, *["hearing"] * 100]
    (vectors,) = encoder([words], "auto")
    assert vectors.shape == (len(words), 32) and vectors.isfinite().all()
    (window,) = encoder._pieces.windows([["[SEP]"]])
    assert window.sizes == [5]


def test_layers_that_the_encoder_lacks_are_refused(tiny_transformer):
    with pytest.raises(InputError, match="numbers from 0 to 4"):
        Encoder.download(tiny_transformer, [[5]], SENTENCES)


def test_a_tokenizer_that_needs_sentencepiece_says_so(tiny_transformer, tmp_path, monkeypatch):
    transformers.XLMRobertaConfig().save_pretrained(tmp_path)
    (tmp_path / "sentencepiece.bpe.model").write_bytes(b"pieces")
    monkeypatch.setattr(loading, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="pip install sentencepiece protobuf"):
        Encoder.download(str(tmp_path), None, SENTENCES)
