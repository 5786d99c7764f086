"""What transformers 5 and spacy-transformers 2 changed. CI runs these under both versions."""

import pytest
import spacy
import tokenizers
import torch
import transformers
from spacy_transformers.span_getters import get_doc_spans

from spacy_lcfrs.models.pretrained.encoder import Encoder
from spacy_lcfrs.models.pretrained.transformer import build_top_layers

pytestmark = [
    pytest.mark.filterwarnings("ignore:.*CUDA is not available"),
    pytest.mark.skipif(not hasattr(transformers, "ModernBertModel"), reason="it lacks ModernBERT"),
]
TEXT = "it rains today"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A ModernBERT in float16. As in the real one, a piece starts with the space before it."""
    folder = tmp_path_factory.mktemp("modernbert")
    pieces = tokenizers.ByteLevelBPETokenizer(trim_offsets=False)
    pieces.train_from_iterator([TEXT, f" {TEXT}", *TEXT.split()] * 2, special_tokens=["<pad>"])
    pieces.save(file := str(folder / "tokenizer.json"))
    tokenizer = transformers.PreTrainedTokenizerFast(
        tokenizer_file=file, pad_token="<pad>", model_input_names=["input_ids", "attention_mask"]
    )
    tokenizer.save_pretrained(folder)
    torch.manual_seed(0)
    sizes = {"hidden_size": 16, "intermediate_size": 16, "num_attention_heads": 2}
    config = transformers.ModernBertConfig(
        vocab_size=len(tokenizer), num_hidden_layers=3, pad_token_id=0, **sizes
    )
    model = transformers.ModernBertModel(config)
    torch.nn.init.constant_(model.final_norm.weight, 50)
    model.half().save_pretrained(folder)
    return str(folder)


def states(folder, text):
    """What each layer gives for the text, one row a piece."""
    model = transformers.AutoModel.from_pretrained(folder).float()
    seen = []
    for layer in model.layers:
        layer.register_forward_hook(lambda _, __, output: seen.append(output[0].view(-1, 16)))
    with torch.no_grad():
        model(**transformers.AutoTokenizer.from_pretrained(folder)(text, return_tensors="pt"))
    return seen


@pytest.mark.parametrize("top", [2, 3])
def test_frozen_words_follow_a_space_and_the_top_layer_is_not_normalized(folder, top):
    sentences = [TEXT.split()]
    encoder = Encoder.download(folder, [[top]], sentences)
    for own in (encoder, Encoder.from_data(encoder.to_data())):
        (vectors,) = own(sentences, "float32")
        assert torch.allclose(vectors.float(), states(folder, f" {TEXT}")[top - 1], atol=0.003)


def test_a_model_of_spacy_transformers_1_keeps_reading_the_next_words_first_piece(folder):
    layer = build_top_layers(folder, get_doc_spans, 1).initialize()
    del layer.layers[0].attrs["shares_pieces"]
    loaded = build_top_layers(folder, get_doc_spans, 1).from_bytes(layer.to_bytes())
    (vectors,) = loaded.predict([spacy.blank("en")(TEXT)])
    top = states(folder, TEXT)[-1]
    expected = torch.stack([top[:2].mean(0), top[1:].mean(0), top[2]])
    assert torch.allclose(torch.from_numpy(vectors), expected, atol=1e-4)


def test_a_new_model_is_trained_in_float32_and_loads_as_it_was(folder):
    layer = build_top_layers(folder, get_doc_spans, 1).initialize()
    assert layer.layers[0].transformer.dtype == torch.float32
    loaded = build_top_layers(folder, get_doc_spans, 1).from_bytes(layer.to_bytes())
    docs = [spacy.blank("en")(TEXT)]
    assert loaded.predict(docs)[0] == pytest.approx(layer.predict(docs)[0], abs=1e-5)
