"""The same work by others. A peer's time per state does not depend on the count."""

from functools import cache

import numba
import numpy as np
import pytest
import teqp
from CoolProp import CoolProp

from benchmarks.workloads import WORKS, binary_states

pytestmark = pytest.mark.benchmark(group="peers")
_MOLAR = {"T": "iT", "rho": "iDmolar", "h": "iHmolar", "s": "iSmolar"}


@pytest.mark.parametrize("name", ["T_rho", "T_p", "p_h", "p_s", "sukhikh_T_rho", "sukhikh_T_p"])
def test_propssi(measure, short, name):
    work = WORKS[name]
    count = 200 if short else 20_000 if "T" in work.inputs else 2000
    states = work.states(count)
    measure(lambda: work.propssi(states), count)


def test_scalar_propssi(measure):
    measure(lambda: CoolProp.PropsSI("H", "T", 330.0, "P", 5e5, "R134a"), 1)


@cache
def _tables(backend):
    return CoolProp.AbstractState(f"{backend}&HEOS", "R134a")


@pytest.mark.parametrize("name", ["T_p_three", "p_h_three", "p_h_mixed"])
@pytest.mark.parametrize("backend", ["BICUBIC", "SVDSBTL"])
def test_tabular(measure, size, short, backend, name):
    """In molar units, which is all that BICUBIC's batch call takes, into supplied arrays."""
    if short and backend == "SVDSBTL":
        pytest.skip("its tables take a minute to build")
    work, count, state = WORKS[name], size(10**6), _tables(backend)
    states, molar_mass = work.states(count), state.molar_mass()
    if "T" in states:
        arguments = CoolProp.PT_INPUTS, states["p"], states["T"]
    else:
        arguments = CoolProp.HmolarP_INPUTS, states["h"] * molar_mass, states["p"]
    keys = np.array([getattr(CoolProp, _MOLAR[output]) for output in work.outputs], np.int32)
    out, status = np.empty((count, len(keys))), np.empty(count, np.int32)
    state.fast_evaluate(*arguments, keys, out, status)
    first = out[:, 0] * (molar_mass if work.outputs[0] == "rho" else 1)
    served = status == 0
    error = work.error({key: values[served] for key, values in states.items()}, first[served])
    measure(lambda: state.fast_evaluate(*arguments, keys, out, status), count, error=error)


def binary_loop(states):
    state = CoolProp.AbstractState("HEOS", "R32&R1234yf")
    state.specify_phase(CoolProp.iphase_gas)
    rows = list(zip(*(states[name].tolist() for name in ("T", "p", "x")), strict=True))

    def loop():
        found = []
        for T, p, x in rows:
            state.set_mole_fractions([x, 1 - x])
            state.update(CoolProp.PT_INPUTS, p, T)
            found.append(
                (state.rhomass(), state.hmass(), state.smass(), state.cpmass(), state.speed_sound())
            )
        return found

    return loop


def test_binary_loop(measure):
    measure(binary_loop(binary_states(5000)), 5000)


def test_teqp(measure):
    """teqp has no array call for states, so this is its quickest: p alone, in a loop."""
    model, z = teqp.build_multifluid_model(["R134a"], teqp.get_datapath()), np.ones(1)
    work, R = WORKS["T_rho_p_only"], model.get_R(z)
    states = work.states(20_000)
    rho_molar = states["rho"] / CoolProp.PropsSI("M", "R134a")
    rows = list(zip(states["T"].tolist(), rho_molar.tolist(), strict=True))

    def loop():
        return [rho * R * T * (1 + model.get_Ar01(T, rho, z)) for T, rho in rows]

    measure(loop, len(rows), error=work.error(states, np.array(loop())))


@numba.njit
def _fill(a, b, c, d, e, status):
    for k in range(len(status)):
        a[k] = b[k] = c[k] = d[k] = e[k] = k
        status[k] = 0


@pytest.mark.parametrize("memory", ["fresh", "supplied"])
def test_fill(measure, size, memory):
    count = size(2 * 10**7)

    def arrays():
        return [np.empty(count, dtype) for dtype in "dddddB"]

    supplied = arrays()
    measure(lambda: _fill(*(arrays() if memory == "fresh" else supplied)), count)
