"""Viscosity, conductivity and the Prandtl number, beside CoolProp."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from benchmarks.workloads import CHECKED, WORKS

pytestmark = pytest.mark.benchmark(group="transport")
OUTPUTS = {"rho": "D", "cp": "C", "viscosity": "V", "conductivity": "L", "prandtl": "Prandtl"}


def propssi(states):
    return PropsSI(list(OUTPUTS.values()), "T", states["T"], "P", states["p"], "R134a")


def test_transport(measure, size):
    count = size(10**6)
    fluid, states = WORKS["T_p"].load(), WORKS["T_p"].states(count)
    found = fluid.evaluate(**states, outputs=OUTPUTS)
    assert not found["status"].any()
    exact = propssi({name: values[:CHECKED] for name, values in states.items()})
    error = np.abs(np.column_stack([found[name][:CHECKED] for name in OUTPUTS]) / exact - 1).max()
    measure(lambda: fluid.evaluate(**states, outputs=OUTPUTS, threads=1), count, error=float(error))


def test_transport_propssi(measure, short):
    count = 200 if short else 20_000
    states = WORKS["T_p"].states(count)
    measure(lambda: propssi(states), count)
