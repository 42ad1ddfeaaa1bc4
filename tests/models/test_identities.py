"""Thermodynamic identities and round trips, on seeded states of every kind of model."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import fastvirial as fv
from tests.models.states import KINDS, OUTPUTS, states

CASES = [(kind, fv.Phase.GAS) for kind in KINDS]
CASES += [(kind, fv.Phase.LIQUID) for kind in ("R134a", "R454C", "water")]


def slopes(fluid, fixed, name, value, step):
    """Central differences of every output; NaN where a neighbour is flagged or of another phase."""
    found = fluid.evaluate(**fixed, **{name: value + np.array([[-1], [1]]) * step}, outputs=OUTPUTS)
    smooth = (found["phase"][0] == found["phase"][1]) & (found["phase"][0] != 0)
    assert smooth.mean() > 0.95
    return {
        key: np.where(smooth, (v[1] - 1.0 * v[0]) / (2 * step), np.nan) for key, v in found.items()
    }


def agree(output, difference, rtol=2e-5):
    known = np.isfinite(difference)
    assert_allclose(output[known], difference[known], rtol=rtol, atol=rtol * np.median(abs(output)))


@pytest.mark.parametrize(("kind", "phase"), CASES)
def test_derivative_outputs_match_finite_differences(kind, phase):
    fluid, x = KINDS[kind]()
    at = states(fluid, x, phase)
    if phase == fv.Phase.LIQUID:  # a share of a lower pressure is lost in rounding
        at = {name: values[at["p"] > 3e5] for name, values in at.items()}
    T, p, rho, dp = at["T"], at["p"], at["rho"], at["p"] * (1e-4 if phase == 1 else 1e-3)
    by_T = slopes(fluid, {"p": p, **x}, "T", T, 2e-5 * T)
    by_p = slopes(fluid, {"T": T, **x}, "p", p, dp)
    agree(at["cp"], by_T["h"])
    agree(at["cp"] / T, by_T["s"])
    agree(-at["s"], by_T["g"])
    agree(1 / rho, by_p["g"])
    agree(at["expansivity"], -by_T["rho"] / rho)
    agree(at["isothermal_compressibility"], by_p["rho"] / rho)
    agree(at["cv"], by_T["u"] - by_p["u"] * by_T["rho"] / by_p["rho"])
    agree(at["dB_dT"], by_T["B"])
    agree(at["Z"], 1 + p * by_p["fugacity_coefficient"] / at["fugacity_coefficient"], 1e-4)

    isenthalpic = slopes(fluid, {"h": at["h"], **x}, "p", p, 3 * dp)
    agree(at["joule_thomson"], isenthalpic["T"], 1e-4)
    agree(at["drho_dp_h"], isenthalpic["rho"])
    agree(at["drho_dh_p"], slopes(fluid, {"p": p, **x}, "h", at["h"], 2e-5 * at["cp"] * T)["rho"])
    isentropic = slopes(fluid, {"s": at["s"], **x}, "p", p, dp)
    agree(at["speed_of_sound"], isentropic["rho"] ** -0.5)
    agree(at["isentropic_exponent"], rho / (p * isentropic["rho"]))


@pytest.mark.parametrize(("kind", "phase"), CASES)
def test_outputs_follow_their_definitions(kind, phase):
    fluid, x = KINDS[kind]()
    at = states(fluid, x, phase)
    molar_mass, RT = at["rho"] / at["rho_molar"], fluid.model.gas_constant * at["T"]
    assert_allclose(at["Z"], at["p"] / (at["rho_molar"] * RT), rtol=1e-11)
    assert_allclose(at["u"], at["h"] - at["p"] / at["rho"], rtol=1e-11, atol=1e-6)
    assert_allclose(at["g"], at["h"] - at["T"] * at["s"], rtol=1e-11, atol=1e-6)
    for name in "h", "s", "u", "g", "cp", "cv":
        assert_allclose(at[f"{name}_molar"], at[name] * molar_mass, rtol=1e-14)


@pytest.mark.parametrize("kind", KINDS)
def test_the_virial_coefficients_are_the_series_of_Z(kind):
    fluid, x = KINDS[kind]()
    T = np.linspace(0.9, 1, 5) * min(fluid.model.domain.T_max, 500)
    rho = np.array([[0.5], [1.0]])
    found = fluid.evaluate(T=T, rho_molar=rho, **x, outputs=["Z", "B", "C"])
    low, high = (found["Z"] - 1) / rho
    assert_allclose(found["B"][0], 2 * low - high, rtol=1e-6)
    assert_allclose(found["C"][0], 2 * (high - low), rtol=5e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_pressure_to_density_and_back(kind):
    fluid, x = KINDS[kind]()
    at = states(fluid, x, count=30_000)
    back = fluid.evaluate(T=at["T"], rho=at["rho"], **x, outputs="p")
    assert not back["status"].any()
    # Dense CO₂ takes 20 powers of density, and evaluating them rounds by more than the solver errs.
    dense = (kind == "CO2") & (at["rho"] > 250)
    assert_allclose(back["p"][~dense], at["p"][~dense], rtol=1e-12)
    assert_allclose(back["p"][dense], at["p"][dense], rtol=1e-10)


@pytest.mark.parametrize("pair", [("p", "h"), ("p", "s"), ("p", "h_molar"), ("rho", "u")])
@pytest.mark.parametrize("kind", KINDS)
def test_caloric_inputs_return_the_temperature(kind, pair):
    fluid, x = KINDS[kind]()
    at = states(fluid, x, count=10_000)
    back = fluid.evaluate(**{name: at[name] for name in pair}, **x, outputs="T,p,rho")
    assert not back["status"].any()
    assert_allclose(back["T"], at["T"], rtol=0, atol=1e-8)
    assert_allclose([back["p"], back["rho"]], [at["p"], at["rho"]], rtol=1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_zero_density_is_the_ideal_gas(kind):
    fluid, x = KINDS[kind]()
    for zero in "rho", "p":
        found = fluid.evaluate(T=340, **{zero: [0, 1e-12]}, **x, outputs=OUTPUTS)
        at = {name: values[0] for name, values in found.items()}
        assert (at["status"], at["p"], at["rho"], at["Z"], at["s"]) == (0, 0, 0, 1, np.inf)
        for name in (
            "h",
            "cp",
            "speed_of_sound",
            "joule_thomson",
            "drho_dp_h",
            "fugacity_coefficient",
        ):
            assert at[name] == pytest.approx(found[name][1], rel=1e-10)


@pytest.mark.parametrize("x", [None, 0.85, 1.0])
def test_only_the_root_connected_to_zero_density_is_returned(x):
    """Far outside the range these polynomials loop. NumPy finds all of their roots."""
    fluid = fv.fluid("R218", model="sukhikh") if x is None else fv.fluid("R218/HFE347mcc")
    (term,), rng = fluid.model.reducing, np.random.default_rng(3)
    T, p = rng.uniform(200, 500, 600), np.exp(rng.uniform(np.log(1e4), np.log(5e7), 600))
    found = fluid.evaluate(T=T, p=p, x=x, outputs="rho_molar", extrapolate=True)["rho_molar"]
    for T_k, p_k, rho in zip(T, p, found, strict=True):
        isotherm = np.polynomial.Polynomial([0, 1])
        for k, layer in enumerate(fluid.model.layers):
            B = [np.polyval(row[::-1], term.T / T_k) for row in layer.coefficients]
            isotherm += (x or 1) ** k * np.polynomial.Polynomial([0, 0, *B])
        target = p_k * term.volume / (fluid.model.gas_constant * T_k)
        root, peak = (
            min([z.real for z in f.roots() if z.imag == 0 and z.real > 0], default=np.inf)
            for f in (isotherm - target, isotherm.deriv())
        )
        if root < peak:
            assert rho * term.volume == pytest.approx(root, rel=1e-9)
        else:
            assert np.isnan(rho)
    assert 50 < np.isnan(found).sum() < 550
