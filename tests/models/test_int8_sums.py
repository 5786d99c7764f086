"""The sums that make a word's vector, which must not depend on the processor either."""

import numpy as np
import pytest
import torch

from spacy_lcfrs.engine.kernels import _network
from spacy_lcfrs.engine.words.features import BYTES
from spacy_lcfrs.models import devices, int8
from spacy_lcfrs.models.words.table import FeatureTable

BITS = {32: [32], 128: [32, 128], 256: [32, 256], 512: [32, 256, 512]}[_network.vector_bits()]


def in_order(vectors, scales):
    """A product of two float32 is exact in float64, so each step is a fused one."""
    total = np.zeros(vectors.shape[1], dtype=np.float32)
    for vector, scale in zip(vectors.astype(np.float64), scales, strict=True):
        total = (vector * scale + total).astype(np.float32)
    return total


@pytest.mark.parametrize("bits", BITS)
@pytest.mark.parametrize("width", [1, 21, 128, 175])
@pytest.mark.parametrize("is_scaled", [False, True])
def test_rows_are_added_in_order(bits, width, is_scaled):
    random = np.random.RandomState(0)
    table, rows = (
        random.randn(30, width).astype(np.float32),
        random.randint(30, size=40, dtype="i8"),
    )
    scales = (random.randn(40) if is_scaled else np.ones(40)).astype(np.float32)
    bounds = np.array([0, 1, 1, 8, 40], dtype=np.int64)
    sums = _network.sum_rows(table, rows, bounds, scales if is_scaled else None, bits)
    parts = map(slice, bounds[:-1], bounds[1:])
    assert np.array_equal(sums, [in_order(table[rows[part]], scales[part]) for part in parts])


@torch.no_grad()
def test_sums_of_nothing_and_sums_outside_the_table():
    table, rows = torch.ones(3, 4), torch.tensor([0, 1, 2])
    assert int8.sum_rows(table, rows[:0].view(0, 2)).shape == (0, 4)
    assert torch.equal(int8.sum_rows(table, rows[:0], rows[:1]), torch.zeros(1, 4))
    for wrong in (rows + 1, rows - 1):
        with pytest.raises(IndexError, match="no row"):
            int8.sum_rows(table, wrong, rows)
    for offsets in ([0, 4], [2, 1], [-1, 1]):
        with pytest.raises(ValueError, match="bounds"):
            int8.sum_rows(table, rows, torch.tensor(offsets))
    with pytest.raises(ValueError, match="one scale"):
        int8.sum_rows(table, rows, rows, torch.ones(2))


def test_a_word_gets_the_vector_of_training_without_the_sums_of_torch(monkeypatch):
    torch.manual_seed(0)
    table = FeatureTable(30, 40, byte_width=32)
    bags = torch.randint(30, (20,)), torch.tensor([0, 3, 11]), torch.rand(20)
    words = torch.randint(256, (3, BYTES), dtype=torch.uint8)

    def embed():
        return table(*bags) + table.spelling(words, table.spelling.responses())

    in_training = embed()
    assert in_training.requires_grad
    monkeypatch.delattr(torch.nn.functional, "embedding_bag")
    monkeypatch.setattr(torch.Tensor, "__matmul__", None)
    with torch.no_grad():
        torch.testing.assert_close(embed(), in_training)
        assert devices.sum_rows(torch.ones(2, 1), torch.tensor([[0, 1]])).item() == 2
