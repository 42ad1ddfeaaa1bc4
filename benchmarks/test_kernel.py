"""The kernel alone: no Python, no allocation, and arrays that fit the cache."""

from unittest import mock

import pytest

from benchmarks.workloads import WORKS
from fastvirial.models.engine import execution

pytestmark = pytest.mark.benchmark(group="kernel")


@pytest.mark.parametrize("name", ["T_rho", "T_p", "p_h", "p_s", "p_h_mixed"])
def test_kernel(measure, name):
    work, count = WORKS[name], 16_384
    fluid, states = work.load(), work.states(count)
    out = dict(fluid.evaluate(**states, outputs=work.outputs))
    with mock.patch.object(execution, "run_in_pieces") as intercepted:
        fluid.evaluate(**states, out=out)
    kernel = intercepted.call_args.args[0]
    measure(lambda: kernel(0, count), count)
