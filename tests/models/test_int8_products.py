"""Linear layers and LSTMs with 8-bit products, as training and the frozen encoder use them."""

from contextlib import nullcontext

import numpy as np
import pytest
import torch

from spacy_lcfrs.engine.kernels import _network
from spacy_lcfrs.models.int8 import products
from spacy_lcfrs.models.int8.products import Int8Mode, Product


@pytest.fixture(autouse=True)
def seeded():
    torch.manual_seed(0)


def error(found, exact):
    return float((found - exact).norm() / exact.norm())


@pytest.mark.parametrize("rows", [1, 9, 101])
@pytest.mark.parametrize(("inputs", "outputs"), [(3, 70), (37, 5), (128, 64), (400, 131)])
def test_a_product_is_near_that_of_floats_in_any_layout(rows, inputs, outputs):
    x, weight, bias = torch.randn(rows, inputs), torch.randn(outputs, inputs), torch.randn(outputs)
    found = Product(weight, bias)(x)
    assert error(found, x @ weight.T + bias) < 0.03
    assert torch.equal(Product(weight.T.contiguous().T, bias)(x.T.contiguous().T), found)
    assert torch.equal(Product(weight, bias)(x[-1:]), found[-1:])


@pytest.mark.parametrize("is_gradient", [False, True])
@pytest.mark.parametrize("kept", [1, 2, 3, 8])
def test_no_sum_overflows_where_inputs_and_weights_point_the_same_way(kept, is_gradient):
    """That is where a product is as large as the lengths of the two allow."""
    signs = torch.cat([torch.ones(1, 256), -torch.ones(1, 256), torch.randn(38, 256).sign()])
    x = signs * (torch.arange(256) // 16 % 8 < kept)
    found = Product(x)(x, is_gradient=is_gradient)
    torch.testing.assert_close(found, x @ x.T, atol=0.03 * 32 * kept, rtol=0)


def test_small_gradients_are_kept_on_average():
    gradient = torch.full((500, 64), 0.002)
    gradient[:, 0] = 1
    small = Product(torch.cat([torch.zeros(1, 1), torch.ones(1, 63)], dim=1))
    assert not small(gradient).any()
    assert float(small(gradient, is_gradient=True).mean()) == pytest.approx(63 * 0.002, rel=0.1)


def test_threads_change_no_bit(monkeypatch):
    x, product = torch.randn(50, 32), Product(torch.randn(20, 32))
    alone = product(x)
    monkeypatch.setattr(products, "_THREAD_WORK", 1)
    monkeypatch.setattr(torch, "get_num_threads", lambda: 3)
    assert torch.equal(product(x), alone)


def outputs_and_gradients(mode, module, x):
    module.zero_grad()
    x = x.clone().requires_grad_()
    with mode():
        y = module(x)
    y = y[0] if isinstance(y, tuple) else y
    y.backward(torch.randn(y.shape, generator=torch.Generator().manual_seed(1)))
    return [y.detach(), x.grad, *(weight.grad.clone() for weight in module.parameters())]


@pytest.mark.parametrize("make", [torch.nn.Linear, torch.nn.LSTM])
def test_training_gets_nearly_the_gradients_of_floats(make):
    module, x = make(21, 48), torch.randn(30, 7, 21)
    quick, exact = (outputs_and_gradients(mode, module, x) for mode in (Int8Mode, nullcontext))
    assert not torch.equal(quick[0], exact[0])
    assert max(map(error, quick, exact)) < 0.05


def test_an_lstm_over_one_word_learns_nothing_of_its_state():
    module = torch.nn.LSTM(21, 16)
    outputs_and_gradients(Int8Mode, module, torch.randn(1, 7, 21))
    assert module.weight_ih_l0.grad.any() and not module.weight_hh_l0.grad.any()


@pytest.mark.parametrize(
    "options",
    [{"hidden_size": 20}, {"num_layers": 2}, {"bidirectional": True}, {"batch_first": True}],
    ids=str,
)
def test_other_lstms_are_left_to_torch(options):
    module, x = torch.nn.LSTM(21, **{"hidden_size": 16, **options}), torch.randn(5, 3, 21)
    quick, exact = (outputs_and_gradients(mode, module, x) for mode in (Int8Mode, nullcontext))
    assert all(map(torch.equal, quick, exact))


def test_misshapen_arrays_are_refused():
    with pytest.raises(ValueError, match="one bias"):
        Product(torch.ones(3, 4), torch.ones(2))
    with pytest.raises(ValueError, match="rows of 4 inputs"):
        Product(torch.ones(3, 4))(torch.ones(2, 5))
    weights, gates, states = (np.ones(s, np.float32) for s in [(64, 16), (2, 3, 64), (2, 3, 16)])
    with pytest.raises(ValueError, match="not those of an LSTM"):
        _network.recur(weights, gates[:1], states, states, _network.vector_bits())
