import time

import pytest


def pytest_addoption(parser):
    parser.addoption("--short", action="store_true", help="few states, once: proves that it runs")


@pytest.fixture
def short(request):
    return request.config.getoption("short")


@pytest.fixture
def size(short):
    """A count of states, cut down in the short mode."""
    return lambda count: min(count, 40_000) if short else count


@pytest.fixture
def measure(benchmark, short):
    """Time a call for about a second, and note the states it does and what else is known."""

    def run(call, states, rounds=None, **facts):
        start = time.perf_counter()
        call()
        rounds = rounds or min(2000, max(5, int(1.5 / (time.perf_counter() - start))))
        benchmark.extra_info.update(states=states, **facts)
        benchmark.pedantic(call, rounds=1 if short else rounds)

    return run
