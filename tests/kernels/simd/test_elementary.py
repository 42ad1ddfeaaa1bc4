import numba
import numpy as np
import pytest

from fastvirial.kernels.simd.elementary import (
    exp,
    log,
    reciprocal,
    reciprocal_root,
    rough_power_of_two,
)
from fastvirial.kernels.simd.lanes import WIDTH, load, store

# Only where long double is wider than double is NumPy's result exact enough to count ulps.
SLACK = 0 if np.finfo(np.longdouble).eps < 1e-18 else 1


def on_arrays(function):
    @numba.njit
    def loop(x, out):
        for offset in range(0, x.nbytes, 8 * WIDTH):
            store(out.ctypes.data + offset, function(load(x.ctypes.data + offset)))

    def call(x):
        padded = np.resize(np.asarray(x, float), -(-len(x) // WIDTH) * WIDTH)
        out = np.empty_like(padded)
        loop(padded, out)
        return out[: len(x)]

    return call


@pytest.fixture(scope="module")
def array_log():
    return on_arrays(log)


def worst_ulps(computed, exact):
    return np.max(np.abs(computed - exact) / np.spacing(np.abs(exact.astype(float))))


def test_log_is_within_two_ulp_over_the_whole_double_range(array_log):
    rng = np.random.default_rng(1)
    x = np.concatenate(
        [
            rng.integers(1, 0x7FF0000000000000, 1_000_000).view(float),
            rng.integers(1, 1 << 52, 50_000).view(float),
            rng.uniform(0.5, 2, 1_000_000),
            1 + rng.normal(size=50_000) * 10.0 ** rng.uniform(-15, -2, 50_000),
            [5e-324, np.finfo(float).tiny, np.finfo(float).max, 0.5**0.5, 2**0.5],
        ]
    )
    assert worst_ulps(array_log(x), np.log(x.astype(np.longdouble))) <= 2 + SLACK


def test_log_of_special_values(array_log):
    np.testing.assert_array_equal(
        array_log([1, 0, -0.0, np.inf, -1, -np.inf, np.nan]),
        [0, -np.inf, -np.inf, np.inf, np.nan, np.nan, np.nan],
    )


def test_exp_is_within_two_ulp_and_saturates():
    array_exp = on_arrays(exp)
    x = np.random.default_rng(2).uniform(-708, 708, 500_000)
    assert worst_ulps(array_exp(x), np.exp(x.astype(np.longdouble))) <= 2 + SLACK
    np.testing.assert_array_equal(
        array_exp([0, -800, -np.inf, 800, np.inf, np.nan]), [1, 0, 0, np.inf, np.inf, np.nan]
    )


def test_reciprocals_are_within_their_stated_ulp():
    x = 10.0 ** np.random.default_rng(3).uniform(-300, 300, 500_000)
    exact = x.astype(np.longdouble)
    assert worst_ulps(on_arrays(reciprocal)(-x), -1 / exact) <= 1 + SLACK
    assert worst_ulps(on_arrays(reciprocal_root)(x), 1 / np.sqrt(exact)) <= 2 + SLACK


def test_the_rough_power_of_two_is_within_its_stated_error():
    x = np.random.default_rng(4).uniform(-999, 999, 200_000)
    assert np.abs(on_arrays(rough_power_of_two)(x) / 2**x - 1).max() < 0.002
