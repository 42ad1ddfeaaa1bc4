"""A result's memory is reused only when nothing refers to it."""

import numpy as np
import pyarrow as pa
import pytest

import fastvirial as fv
from fastvirial.models.engine import memory

T = np.linspace(300, 400, 50_000)


def density(p):
    return fv.fluid("R134a").evaluate(T=T, p=p, outputs="rho")["rho"]


@pytest.mark.parametrize(
    "hold", [lambda a: a[::2][1:], pa.array, memoryview, lambda a: a.view("u8").T]
)
def test_any_view_keeps_its_values(hold):
    view = hold(density(1e5))
    expected = np.array(view)
    for p in 2e5, 3e5, 4e5:
        density(p)
    assert np.array_equal(np.asarray(view), expected)


def test_dropped_results_are_reused_up_to_the_limit():
    dropped = density(1e5).ctypes.data
    assert density(2e5).ctypes.data == dropped
    for k in range(12):
        memory.allocate((4_000_000 + k,), np.dtype(float))
    assert 0 < sum(map(len, memory._idle)) <= 128 * 2**20
