"""The public call, from one state to ten million."""

import numpy as np
import pytest

import fastvirial as fv
from benchmarks.workloads import CHECKED, WORKS, binary_states, five, grid_states

pytestmark = pytest.mark.benchmark(group="call")
SIZES = [10**power for power in range(8)]


@pytest.mark.parametrize("name", WORKS)
def test_call(measure, size, name):
    work, count = WORKS[name], size(10**6)
    fluid, states = work.load(), work.states(count)
    found = fluid.evaluate(**states, outputs=work.outputs)
    assert not found["status"].any()
    # R218's published equation has its own zero of h and s, but neither is an input here.
    error = work.error(states, found[work.outputs[0]])
    measure(lambda: fluid.evaluate(**states, outputs=work.outputs, threads=1), count, error=error)


@pytest.mark.parametrize("count", SIZES)
@pytest.mark.parametrize("name", ["T_rho", "T_p", "p_h"])
def test_size(measure, size, name, count):
    work = WORKS[name]
    fluid, states = work.load(), work.states(size(count))
    measure(lambda: fluid.evaluate(**states, outputs=work.outputs, threads=1), size(count))


def test_single_state(measure):
    fluid = fv.fluid("R134a")
    measure(lambda: fluid.evaluate(T=330.0, p=5e5, outputs=["h"])["h"], 1)


@pytest.mark.parametrize("threads", [1, 2])
def test_threads(measure, size, threads):
    work, count = WORKS["T_p"], size(2 * 10**6)
    fluid, states = work.load(), work.states(count)
    measure(lambda: fluid.evaluate(**states, outputs=work.outputs, threads=threads), count)


def test_binary(measure, size):
    from benchmarks.test_peers import binary_loop

    fluid, states = fv.fluid("R32/R1234yf"), binary_states(size(10**6))
    found = fluid.evaluate(**states, outputs=five("rho"))
    assert not found["status"].any()
    exact = binary_loop({name: values[:CHECKED] for name, values in states.items()})()
    error = float(np.abs(found["rho"][:CHECKED] / np.array(exact)[:, 0] - 1).max())
    measure(
        lambda: fluid.evaluate(**states, outputs=five("rho"), threads=1), size(10**6), error=error
    )


@pytest.mark.parametrize("memory", ["fresh", "supplied"])
def test_grid(measure, size, memory):
    """At 2e7 states no result is small enough for its memory to be kept for the next call."""
    fluid, count = fv.fluid("R134a"), size(2 * 10**7)
    states, work = grid_states(count), WORKS["T_rho"]
    found = dict(fluid.evaluate(**states, outputs=work.outputs))
    assert not found["status"].any()
    sample = np.random.default_rng(0).integers(count, size=CHECKED)
    flat = {name: np.broadcast_to(v, found["p"].shape).flat[sample] for name, v in states.items()}
    error, out = work.error(flat, found["p"].flat[sample]), found if memory == "supplied" else None
    measure(
        lambda: fluid.evaluate(**states, outputs=work.outputs, threads=1, out=out),
        count,
        error=error,
    )
