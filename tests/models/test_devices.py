"""What a GPU would run, as far as a CPU can check it."""

import pytest
import torch
from torch.utils._python_dispatch import TorchDispatchMode

from spacy_lcfrs.models.devices import _sum_rows_anywhere, sum_rows
from spacy_lcfrs.models.dropout import dropout
from spacy_lcfrs.models.words.table import FeatureTable


@pytest.mark.parametrize("is_flat", [False, True])
def test_rows_are_summed_alike_without_embedding_bag(is_flat):
    torch.manual_seed(0)
    table, rows = torch.randn(9, 4, requires_grad=True), torch.randint(9, (4, 3))
    given = (rows.flatten(), torch.tensor([0, 1, 1, 7]), torch.rand(12))
    given = given if is_flat else (rows, None, None)
    sums = [own(table, *given) for own in (sum_rows, _sum_rows_anywhere)]
    assert torch.allclose(*sums, atol=1e-6)
    gradients = [torch.autograd.grad(own.square().sum(), table)[0] for own in sums]
    assert torch.allclose(*gradients, atol=1e-5)


def test_another_device_gets_no_operation_that_mps_lacks():
    called = []

    class Watch(TorchDispatchMode):
        def __torch_dispatch__(self, function, types, args=(), kwargs=None):
            called.append(str(function))
            return function(*args, **(kwargs or {}))

    with torch.device("meta"):
        table, rows = FeatureTable(5, 4, byte_width=2), torch.zeros(3, dtype=torch.int64)
        with Watch():
            dropout(table(rows, rows[:1], torch.ones(3)), 0.3)
            table.spelling(torch.zeros(2, 16, dtype=torch.uint8), table.spelling.responses())
    assert called and not [name for name in called if "embedding_bag" in name or "random_" in name]
