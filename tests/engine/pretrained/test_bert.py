"""The encoder in the kernels. tests/models/pretrained compares each family with transformers."""

import io
import zlib

import numpy as np
import pytest
from tokenizers import Tokenizer, models, processors

from spacy_lcfrs.engine.kernels import _network
from spacy_lcfrs.engine.pretrained import array_files, conversion
from spacy_lcfrs.engine.pretrained.bert import Bert, can_run
from spacy_lcfrs.engine.pretrained.stored import StoredEncoder

BITS = {32: [32], 128: [32, 128], 256: [32, 256], 512: [32, 256, 512]}[_network.vector_bits()]
SENTENCES = [["abc", "d"] * n + ["ba"] for n in (0, 1, 7, 2, 30, 4, 3, 11, 9)]


def make_stored(width=39, embedded=39, inner=50, activation="gelu"):
    """Its numbers are the same on every machine."""
    generator = np.random.PCG64(0)

    def draw(*shape):
        return (generator.random_raw(shape) % 512 / 512 - 0.5).astype(np.float16)

    def pair(name, *shape):
        arrays[f"{name}.weight"], arrays[f"{name}.bias"] = draw(*shape), draw(shape[0])

    rows = {"word": 6, "position": 70, "token_type": 1}
    arrays = {f"embeddings.{k}_embeddings.weight": draw(n, embedded) for k, n in rows.items()}
    pair("embeddings.LayerNorm", embedded)
    if embedded != width:
        pair("embeddings_project", width, embedded)
    for n in range(2):
        for product, parts in conversion.PRODUCTS.items():
            shape = {"up": (inner, width), "down": (width, inner)}.get(product, (width, width))
            arrays[f"typical.{n}.{product}"] = draw(2, shape[1]) + np.float32([[0], [1]])
            for part in parts:
                pair(f"encoder.layer.{n}.{part}", *shape)
        for part in ("attention.", ""):
            pair(f"encoder.layer.{n}.{part}output.LayerNorm", width)
    tokenizer = Tokenizer(models.BPE({piece: n for n, piece in enumerate("<>abcd")}, []))
    tokenizer.post_processor = processors.BertProcessing((">", 1), ("<", 0))
    config = {"model_type": "electra", "hidden_act": activation, "layer_norm_eps": 1e-12}
    config |= {"num_hidden_layers": 2, "hidden_size": width, "num_attention_heads": 3}
    facts = {"config": config, "tokenizer": tokenizer.to_str(), "unknown": 0, "limit": 70}
    array_files.write(arrays, weights := io.BytesIO())
    return StoredEncoder({**facts, "layers": [[0, 1], [2]]}, weights.getvalue())


@pytest.mark.parametrize("bits", BITS)
def test_this_machine_gives_the_bits_that_others_give(bits):
    """A change of the arithmetic changes the checksums, and must do so alike in all kernels."""
    vectors = [Bert(make_stored(*sizes), bits)(SENTENCES) for sizes in ((), (192, 10, 272))]
    assert [zlib.crc32(own.astype("<f2").tobytes()) for own in vectors] == [3782445417, 319396573]


def test_the_bits_are_the_same_in_any_batch_and_on_any_number_of_threads():
    encoder = Bert(make_stored())
    alone = np.concatenate([encoder([words]) for words in SENTENCES])
    assert alone.shape == (sum(map(len, SENTENCES)), 78) and alone.std() > 0.2
    for threads in (1, 2, 5):
        assert np.array_equal(encoder([[], *SENTENCES], threads), alone)
    assert encoder([]).shape == (0, 78)


def test_an_activation_that_the_kernels_lack_is_left_to_torch():
    assert can_run(make_stored(activation="gelu_new"))
    assert not can_run(make_stored(activation="relu"))


def test_an_input_far_larger_than_the_rest_leaves_the_others_their_bits():
    inputs, weight = np.random.default_rng(0).standard_normal((2, 64, 64), dtype=np.float32)
    inputs[:, 3] += 300
    weight /= 16
    own = conversion.smooth(weight, weight[0], np.stack([inputs.mean(0), inputs.std(0)]))
    product = _network.Product(own["weight"] * own["row_scales"][:, None], own["bias"], BITS[-1])
    product.apply(inputs * own["gain"] + own["shift"], found := np.empty_like(inputs), 0)
    assert np.abs(found - (inputs @ weight.T + weight[0])).max() < 0.03


@pytest.mark.parametrize(
    ("lengths", "starts", "sizes"),
    [([4], [1], [1]), ([5, 0], [1], [1]), ([5], [-1], [1]), ([5], [1], [0]), ([5], [4], [2])],
)
def test_the_binding_refuses_words_outside_their_pieces(lengths, starts, sizes):
    native = Bert(make_stored())._native
    with pytest.raises(ValueError):
        native.encode(np.zeros((5, 39), np.float32), *map(np.array, (lengths, starts, sizes)))
