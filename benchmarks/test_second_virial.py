"""B(T) on a million temperatures, and the same by `chemicals` and CoolProp."""

import numpy as np
import pytest
from chemicals.virial import BVirial_Tsonopoulos
from CoolProp.CoolProp import PropsSI

import fastvirial as fv

pytestmark = pytest.mark.benchmark(group="second virial")
R134A = {"T_critical": 374.21, "p_critical": 4.0593e6, "acentric_factor": 0.327}
# R161's two equations are the costliest: one has the most fractional powers, one two exponentials.
CASES = {
    "kletskii-general": "R134a",
    "tsonopoulos": fv.Substance(**R134A),
    "lemmon-2005": "R161",
    "wu-zhou": "R161",
}


@pytest.mark.parametrize("method", CASES)
def test_second_virial(measure, size, method):
    T = np.linspace(230, 400, size(10**6))
    measure(lambda: fv.second_virial(CASES[method], T, method, threads=1), len(T))


def test_chemicals(measure):
    T, (Tc, pc, omega) = np.linspace(230, 400, 50_000).tolist(), R134A.values()
    measure(lambda: [BVirial_Tsonopoulos(one, Tc, pc, omega) for one in T], len(T))


def test_bvirial(measure):
    T = np.linspace(230, 400, 50_000)
    measure(lambda: PropsSI("Bvirial", "T|gas", T, "Dmolar", 1e-3, "R161"), len(T))
