import zlib

import numpy as np
import pytest
import torch

from spacy_lcfrs.engine.kernels import _network
from spacy_lcfrs.engine.network import Network, Settings
from spacy_lcfrs.models import int8
from spacy_lcfrs.models.ensemble import make_networks, members_of
from spacy_lcfrs.models.inference import start_scoring
from spacy_lcfrs.models.shim import TorchShim

BITS = {32: [32], 128: [32, 128], 256: [32, 256], 512: [32, 256, 512]}[_network.vector_bits()]

LENGTHS = np.array([5, 1, 70, 17, 17, 2, 33])
ALL = Settings(k=37, margin=float("inf"), boundary_weight=0.5, precision="int8")
CHANGES = [
    {},
    {"pointer_width": 0},
    {"attention_heads": 0},
    {"look_back": False},
    {"depth": 1},
    {"depth": 3},
    {"members": 3},
    {"input_rank": 16, "state_rank": 16, "head_rank": 32},
    {"input_rank": 80, "state_rank": 80, "head_rank": 80},
    {"head_rank": 64, "look_back": False, "members": 3},
]


def make_shim(supertags=37, **changes):
    torch.manual_seed(0)
    shim = TorchShim(make_networks)
    sizes = {
        "members": 1,
        "inputs": 21,
        "width": 32,
        "depth": 2,
        "attention_heads": 3,
        "look_back": True,
        "pointer_width": 16,
        "head_width": 48,
        "word_classes": [5, 3, 2, 1],
        **changes,
    }
    shim.build(**sizes, parts=[[n % 3, 3 + n % 2] for n in range(supertags)])
    with torch.no_grad():
        for name, weight in shim.module.named_parameters():
            weight.normal_(std=0.45 if "narrow" in name else 0.15)
        for network in members_of(shim.module) if sizes["attention_heads"] else []:
            network.attention.output.weight.mul_(0.1)
    return shim


def make_vectors(lengths):
    return torch.randn(int(lengths.sum()), 21, generator=torch.Generator().manual_seed(1))


def score(shim, vectors, lengths, **settings):
    return start_scoring(shim, vectors, lengths, ALL._replace(**settings))()


def bytes_from(bits, shim, vectors):
    shim.cache["network"] = Network(shim.weights, bits)
    return {name: array.tobytes() for name, array in score(shim, vectors, LENGTHS).items()}


def by_supertag(scores):
    return np.take_along_axis(scores["log_probs"], scores["supertags"].argsort(axis=1), axis=1)


@pytest.mark.parametrize("bits", BITS)
@pytest.mark.parametrize("changes", CHANGES, ids=str)
def test_int8_agrees_with_float32(bits, changes):
    shim, vectors = make_shim(**changes), make_vectors(LENGTHS)
    shim.cache["network"] = Network(shim.weights, bits)
    quick, exact = score(shim, vectors, LENGTHS), score(shim, vectors, LENGTHS, precision="float32")
    assert quick.keys() == exact.keys()
    # The mean of independent members spreads less than each of them.
    assert by_supertag(exact).std() > 0.2 / changes.get("members", 1) ** 0.5
    np.testing.assert_allclose(by_supertag(quick), by_supertag(exact), atol=0.05)
    for name in quick.keys() - {"supertags", "log_probs"}:
        np.testing.assert_allclose(quick[name], exact[name], atol=0.05)


@pytest.mark.skipif(len(BITS) < 2, reason="this CPU has only one int8 kernel")
@pytest.mark.parametrize("factor", [1, 30])
@pytest.mark.parametrize("changes", CHANGES, ids=str)
def test_the_kernels_agree_bit_for_bit(changes, factor):
    shim, vectors = make_shim(**changes), make_vectors(LENGTHS)
    for weight in shim.module.parameters():
        weight.detach().mul_(factor)
    plain, *others = (bytes_from(bits, shim, vectors) for bits in BITS)
    assert all(other == plain for other in others)


@pytest.mark.parametrize("bits", BITS)
def test_this_machine_gives_the_bits_that_others_give(bits):
    """A change of the arithmetic changes the checksum, and must change it alike in all kernels."""
    # torch's own random numbers differ between processors.
    random = np.random.RandomState(0)

    def draw(shape):
        return torch.from_numpy(random.randint(-999, 1000, shape, dtype=np.int32) / 4096).float()

    shim = make_shim(members=3)
    for _, weight in sorted(shim.module.named_parameters()):
        weight.detach().copy_(draw(weight.shape))
    arrays = bytes_from(bits, shim, draw((LENGTHS.sum(), 21)))
    assert zlib.crc32(b"".join(arrays[name] for name in sorted(arrays))) == 1598306046


@pytest.mark.parametrize("bits", BITS)
@pytest.mark.parametrize("rank", [16, 48, 64])
@pytest.mark.parametrize("signs", [(1, 1), (-1, -1), (1, 1, 0, 0)])
def test_the_sums_of_a_short_row_do_not_overflow(bits, rank, signs):
    """All the numbers between the two factors are alike, or all those that share a sum."""
    shim, vectors = make_shim(head_rank=rank), make_vectors(LENGTHS)
    network, pattern = shim.module.requires_grad_(False), torch.tensor(signs * 32)[:rank]
    network.narrow_heads.weight.copy_(pattern[:, None] * network.narrow_heads.weight[0])
    network.project.weight.copy_(pattern / rank)
    quick = np.frombuffer(bytes_from(bits, shim, vectors)["tags"], dtype=np.float32)
    exact = score(shim, vectors, LENGTHS, precision="float32")["tags"].ravel()
    assert exact.std() > 0.1
    np.testing.assert_allclose(quick, exact, atol=0.05)


@pytest.mark.parametrize("bits", BITS)
@pytest.mark.parametrize("signs", [(1, 1), (-1, -1), (1, -1), (1, 0)])
def test_the_largest_inputs_and_weights_do_not_overflow(bits, signs):
    shim, vectors = make_shim(), make_vectors(LENGTHS)
    network = shim.module.requires_grad_(False)
    network.project.weight.zero_()
    network.project.bias.fill_(1)
    network.words.weight.copy_(torch.tensor(signs).repeat(24))
    network.words.bias.zero_()
    tags = np.frombuffer(bytes_from(bits, shim, vectors)["tags"], dtype=np.float32)
    np.testing.assert_allclose(tags, 24 * sum(signs), rtol=0.01)


@pytest.mark.parametrize("bits", BITS)
def test_open_gates_keep_a_cell_through_a_long_sentence(bits):
    """The first word fills the cells, and all the others leave them as they are."""
    shim, lengths = make_shim(depth=1, attention_heads=0), np.array([1000])
    network = shim.module.requires_grad_(False)
    network.norm.reset_parameters()
    vectors = torch.zeros(1000, 21)
    vectors[0, 0] = 1
    lstm = network.forwards[0]
    for weight in [*lstm.parameters(), *network.backwards.parameters()]:
        weight.zero_()
    lstm.bias_ih_l0.copy_(torch.tensor([-30, 30, 0.5, 30]).repeat_interleave(32))
    lstm.weight_ih_l0[:32, 0] = 20
    shim.cache["network"] = Network(shim.weights, bits)
    quick, exact = (score(shim, vectors, lengths, precision=p) for p in ("int8", "float32"))
    np.testing.assert_allclose(quick["tags"], exact["tags"], atol=0.02)


@pytest.mark.parametrize("bits", BITS)
def test_probabilities_add_up_to_one(bits):
    shim, vectors = make_shim(), make_vectors(LENGTHS)
    for _ in range(5):
        log_probs = np.frombuffer(bytes_from(bits, shim, vectors)["log_probs"], dtype=np.float32)
        np.testing.assert_allclose(np.exp(log_probs).reshape(-1, 37).sum(1), 1, atol=1e-4)
        shim.module.supertags.weight.detach().mul_(3)


@pytest.mark.parametrize("bits", BITS)
@pytest.mark.parametrize("part", ["keys", "distances"])
def test_int8_attends_to_the_same_words(bits, part):
    """Its error is far below what a wrong key or distance would make."""
    shim, vectors = make_shim(), make_vectors(LENGTHS)
    attention = shim.module.attention.requires_grad_(False)
    attention.norm.weight.fill_(1)
    attention.by_distance.normal_(std=2)
    attention.output.weight.mul_(10)
    shim.cache["network"] = Network(shim.weights, bits)
    quick, exact = (score(shim, vectors, LENGTHS, precision=p) for p in ("int8", "float32"))
    if part == "keys":
        attention.project.weight.chunk(3)[1].neg_()
    else:
        attention.by_distance.copy_(attention.by_distance.flip(1))
    wrong = score(shim, vectors, LENGTHS, precision="float32")
    errors = [abs(other["tags"] - exact["tags"]).mean() for other in (quick, wrong)]
    assert errors[0] < errors[1] / 4


@pytest.mark.parametrize("precision", ["int8", "float32"])
def test_members_read_their_own_slice_and_have_their_logits_averaged(precision):
    shim, vectors = make_shim(members=3), make_vectors(LENGTHS)
    alone = []
    for network, share in zip(shim.module, vectors.chunk(3, dim=1), strict=True):
        own = TorchShim(lambda network=network, **_: network)
        own.build(**shim.cfg)
        alone.append(score(own, share.contiguous(), LENGTHS, precision=precision))
    together = score(shim, vectors, LENGTHS, precision=precision)

    def mean(read):
        return torch.from_numpy(np.mean([read(scores) for scores in alone], axis=0))

    def last_of_the_first_word(scores):
        return scores["last"][: LENGTHS[0]] / ALL.boundary_weight

    np.testing.assert_allclose(together["tags"], mean(lambda s: s["tags"]), atol=1e-5)
    for read in (by_supertag, last_of_the_first_word):
        np.testing.assert_allclose(read(together), mean(read).log_softmax(-1), atol=1e-4)


def test_members_of_different_shapes_are_refused():
    with pytest.raises(ValueError, match="expected a matrix"):
        int8.quantize([make_shim().module, make_shim(width=16).module])


@pytest.mark.parametrize("changes", [{}, *CHANGES[-4:]], ids=str)
@pytest.mark.parametrize(("precision", "tolerance"), [("int8", 0), ("float32", 1e-5)])
def test_a_sentence_scores_the_same_alone_and_in_a_batch(precision, tolerance, changes):
    shim, vectors = make_shim(**changes), make_vectors(LENGTHS)
    together = score(shim, vectors, LENGTHS, precision=precision)
    alone = score(shim, vectors[-33:], LENGTHS[-1:], precision=precision)
    np.testing.assert_allclose(by_supertag(alone), by_supertag(together)[-33:], atol=tolerance)
    np.testing.assert_allclose(alone["last"], together["last"][-33 * 33 :], atol=tolerance)


def test_threads_change_no_bit(monkeypatch):
    lengths = np.tile(LENGTHS, 40)
    shim, vectors = make_shim(), make_vectors(lengths)
    results = []
    for threads in (1, 3):
        monkeypatch.setattr(torch, "get_num_threads", lambda threads=threads: threads)
        results.append(score(shim, vectors, lengths))
    assert all(np.array_equal(results[0][name], results[1][name]) for name in results[0])


@pytest.mark.parametrize("precision", ["int8", "float32"])
def test_k_and_the_margin_cut_the_candidates(precision):
    shim, vectors = make_shim(), make_vectors(LENGTHS)
    whole = score(shim, vectors, LENGTHS, precision=precision)["log_probs"][:, :4]
    kept = score(shim, vectors, LENGTHS, precision=precision, k=4, margin=0.05)["log_probs"]
    expected = np.where(whole < whole[:, :1] - 0.05, -np.inf, whole)
    assert 0 < np.isinf(expected).mean() < 0.75
    np.testing.assert_allclose(kept, expected, atol=1e-5)


def test_other_widths_fall_back_to_float32():
    shim, vectors = make_shim(width=20), make_vectors(LENGTHS)
    auto, exact = (score(shim, vectors, LENGTHS, precision=p) for p in ("auto", "float32"))
    assert np.array_equal(auto["log_probs"], exact["log_probs"])
    with pytest.raises(ValueError, match="multiples of 16"):
        score(shim, vectors, LENGTHS)


def test_nan_and_misshapen_input_are_refused():
    shim, vectors = make_shim(), make_vectors(LENGTHS)
    with pytest.raises(ValueError, match="expected 145 vectors"):
        score(shim, vectors[1:], LENGTHS)
    with pytest.raises(ValueError, match="positive"):
        score(shim, vectors, np.array([146, -1]))
    vectors[3, 3] = torch.nan
    with pytest.raises(ValueError, match="vectors hold NaN"):
        score(shim, vectors, LENGTHS)
    with torch.no_grad():
        shim.module.project.weight[0, 0] = torch.inf
    with pytest.raises(ValueError, match="weights hold NaN or infinity"):
        int8.quantize(members_of(shim.module))
