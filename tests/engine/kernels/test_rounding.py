"""What the kernels round: weights to 8 bits, and a product and a sum as one."""

from fractions import Fraction

import numpy as np
import pytest

from spacy_lcfrs.engine.kernels import _network

BITS = {32: [32], 128: [32, 128], 256: [32, 256], 512: [32, 256, 512]}[_network.vector_bits()]


def draw(*shape):
    return np.random.default_rng(shape).standard_normal(shape, dtype=np.float32)


def scores(store, bits):
    """Those of a network of one layer, each of whose matrices goes through `store`."""

    def matrix(outputs, inputs):
        weights, *scales = store(draw(outputs, inputs) / 8)
        return weights, draw(outputs), *scales

    lstm = matrix(128, 135), None, matrix(128, 32)
    heads = (None, matrix(32, 64)), (matrix(37, 16), None, 0), matrix(5, 16)
    member = (draw(135), draw(135)), [(None, lstm, lstm)], [], *heads
    network = _network.Network([member], 0, 0, 1, bits)
    job = _network.Job(network, draw(12, 135), np.array([9, 3]), 37, 100, 0)
    while job.work():
        pass
    return job.arrays["log_probs"]


def by_largest(weights):
    scales = np.abs(weights).max(1, keepdims=True) / 127
    return np.rint(weights / scales).astype(np.int8), scales


@pytest.mark.parametrize("bits", BITS)
def test_weights_that_were_rounded_ahead_give_the_same_bits(bits):
    ahead = scores(lambda weights: _network.round_weights(weights, BITS[-1]), bits)
    assert np.array_equal(ahead, scores(lambda weights: (weights,), bits))


@pytest.mark.parametrize("bits", BITS)
def test_bytes_that_could_overflow_a_sum_are_rounded_again(bits):
    multiplied = scores(lambda weights: (np.multiply(*by_largest(weights)),), bits)
    assert np.array_equal(scores(by_largest, bits), multiplied)


def test_scales_of_another_size_and_weights_that_are_no_numbers_are_refused():
    with pytest.raises(ValueError, match="expected 128 contiguous numbers"):
        scores(lambda weights: (by_largest(weights)[0], draw(3)), BITS[-1])
    with pytest.raises(ValueError, match="NaN"):
        _network.round_weights(draw(2, 4) * np.float32("nan"), BITS[-1])


def nearest(exact):
    """The float32 next to a fraction, and of two the even one."""
    guess = np.float32(float(exact))
    around = [guess, *(np.nextafter(guess, np.float32(end)) for end in (-np.inf, np.inf))]
    return min(around, key=lambda x: (abs(Fraction(float(x)) - exact), x.view(np.uint32) & 1))


@pytest.mark.parametrize("bits", BITS)
@pytest.mark.parametrize("size", [1, -1, 2.0**-126])
def test_a_product_and_a_sum_are_rounded_once(bits, size):
    """In float64, each of these sums lands halfway between two floats, and it is not."""
    a = np.float32(2**-12 * (1 + 2**-23))
    b = np.float32(size) * np.float32([1, -1, 1, -1] * 4) * np.float32(2**12 * (1 - 2**-23))
    a *= np.float32(2**-24)
    c = np.float32(size * (1 + np.arange(1, 17) // 2 * 2.0**-23))
    found = _network.sum_rows(
        np.stack([c, b]), np.array([0, 1]), np.array([0, 2]), np.float32([1, a]), bits
    )
    exact = [
        nearest(Fraction(float(a)) * Fraction(x) + Fraction(y))
        for x, y in zip(b.tolist(), c.tolist(), strict=True)
    ]
    assert np.array_equal(found[0], exact)
    assert not np.array_equal((np.float64(a) * b + c).astype(np.float32), exact)
