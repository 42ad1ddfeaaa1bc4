"""The same calls without the warmth of earlier ones."""

import numpy as np
import pytest

import fastvirial as fv
from benchmarks.ratios import COLD
from benchmarks.test_full import work_and_states
from benchmarks.workloads import WORKS
from fastvirial.models.engine import memory

pytestmark = pytest.mark.benchmark(group="cold")


def workload(warm, count):
    kind, _, case = warm.rstrip("]").partition("[")
    if kind == "full":
        return work_and_states("R134a", case.partition("-")[0], count)
    return WORKS[case], WORKS[case].states(count)


@pytest.mark.parametrize("warm", COLD.values())
def test_first(benchmark, size, short, warm):
    """A fluid's first call, with the kernel loaded: its tables are filled, and its pages new."""
    count = size(10**6)
    work, states = workload(warm, count)
    held = []  # so that no round gets the last one's pages

    def new_fluid():
        memory._idle.clear()
        return (fv.Fluid(work.load().model),), {}

    def call(fluid):
        held.append(fluid.evaluate(**states, outputs=work.outputs, threads=1))

    benchmark.extra_info["states"] = count
    benchmark.pedantic(call, setup=new_fluid, rounds=1 if short else 5)


@pytest.mark.parametrize("warm", COLD.values())
def test_huge(measure, size, warm):
    work, states = workload(warm, size(10**6))
    fluid, states = work.load(), {name: np.tile(values, 10) for name, values in states.items()}
    count = 10 * size(10**6)
    measure(lambda: fluid.evaluate(**states, outputs=work.outputs, threads=1), count, rounds=2)
