import pickle
from itertools import combinations

import numpy as np
import pytest
from CoolProp import CoolProp
from numpy.testing import assert_allclose, assert_array_equal

import fastvirial as fv
from fastvirial.fitting.reference.equilibrium import Saturation
from fastvirial.fitting.reference.source import Source

REFRIGERANTS = ["R32", "R125", "R134a", "R1234yf"]
SUBSETS = [names for size in (2, 3, 4) for names in combinations(REFRIGERANTS, size)]


def reference_density(state, T, p):
    state.specify_phase(CoolProp.iphase_gas)
    state.update(CoolProp.PT_INPUTS, p, T)
    return state.rhomass()


@pytest.mark.parametrize("names", SUBSETS, ids="/".join)
def test_refrigerants_up_to_the_dew_line(names):
    mixed, state = fv.mixture(names, basis="mole"), CoolProp.AbstractState("HEOS", "&".join(names))
    for x in np.random.default_rng(5).dirichlet(np.ones(len(names)), 4):
        state.set_mole_fractions(x)
        temperatures = np.array([0.65, 0.8, 0.9]) * state.T_reducing()
        # CoolProp's own flash fails for some of these; this solves the same equilibrium.
        dew = Saturation(Source("&".join(names), x)).dew(temperatures)[0]
        for T, p_dew in zip(temperatures, dew, strict=True):
            p, fractions = (
                p_dew * np.array([0.3, 0.98, 1, 1.02, 3]),
                dict(zip(names, x, strict=True)),
            )
            found = mixed.evaluate(T=T, p=p, **fractions, extrapolate=True)
            assert found["status"][[0, 1, 3, 4]].tolist() == [0, 0, 3, 3]
            assert_allclose(
                found["rho"][:3], [reference_density(state, T, p_k) for p_k in p[:3]], rtol=5e-3
            )
            assert found["h"][1] == pytest.approx(mixed.evaluate(T=T, p=p[1], **fractions)["h"])


@pytest.mark.parametrize("gas", ["Amarillo", "GulfCoast", "Ekofisk", "HighN2", "HighCO2"])
def test_pipeline_natural_gas(gas):
    state = CoolProp.AbstractState("HEOS", f"{gas}.mix")
    mixed = fv.mixture(
        dict(zip(state.fluid_names(), state.get_mole_fractions(), strict=True)), basis="mole"
    )
    T, p = (a.ravel() for a in np.meshgrid([263.15, 283.15, 320, 350], np.linspace(1e5, 10e6, 8)))
    expected = [reference_density(state, *point) for point in zip(T, p, strict=True)]
    assert_allclose(mixed.evaluate(T=T, p=p)["rho"], expected, rtol=5e-3)
    assert mixed.evaluate(T=[200, 150], p=3e6)["status"].all()


def test_hot_flue_gas():
    fractions = {"Nitrogen": 0.72, "Oxygen": 0.03, "CarbonDioxide": 0.13, "Water": 0.12}
    mixed, state = (
        fv.mixture(fractions, basis="mole"),
        CoolProp.AbstractState("HEOS", "&".join(fractions)),
    )
    state.set_mole_fractions(list(fractions.values()))
    T = [500, 650, mixed.model.domain.T_max]
    assert_allclose(
        mixed.evaluate(T=T, p=2e6)["rho"],
        [reference_density(state, one, 2e6) for one in T],
        rtol=5e-3,
    )


def test_water_drops_out_of_humid_gas_at_its_vapour_pressure():
    p_water = CoolProp.PropsSI("P", "T", 300, "Q", 1, "Water")
    water = p_water / 1e5 * np.array([0.95, 1.05])
    mixed = fv.mixture({"nitrogen": 1 - water, "water": water}, basis="mole")
    assert mixed.evaluate(T=300, p=1e5)["status"].tolist() == [0, fv.Status.CONDENSED]


def test_mass_fractions():
    mixed = fv.mixture({"R32": 0.5, "R125": 0.5}, basis="mass")
    assert mixed.evaluate(T=300, p=1e5, outputs="x")["x"] == pytest.approx(0.69761, abs=5e-6)
    assert mixed.model.kind == "published"


@pytest.mark.parametrize("name", ["R134a", "R410A", "HFE347mcc"])
def test_an_estimate_reduces_to_the_pure_fluid(name):
    state = {"T": [330, 400], "p": 1e5}
    pure = fv.fluid(name).evaluate(**state)
    mixed = fv.mixture({name: 1, "R1234yf": 0}, basis="mole", model="fitted").evaluate(**state)
    assert not mixed["status"].any()
    for output in "Z", "h", "s", "cp":  # as far as their gas constants agree
        assert_allclose(mixed[output], pure[output], rtol=3e-5)


def test_the_order_of_components_does_not_matter():
    fractions = {"R32": 0.2, "CO2": 0.1, "R1234yf": 0.7}
    one, other = (
        fv.mixture(dict(items), basis="mass")
        for items in (fractions.items(), reversed(fractions.items()))
    )
    for name, values in one.evaluate(T=320, p=[1e5, 1e6, 3e6]).items():
        assert_allclose(other.evaluate(T=320, p=[1e5, 1e6, 3e6])[name], values, rtol=1e-11)


def test_arrays_of_fractions_are_rows_and_a_wrong_row_is_flagged(tmp_path):
    x = np.array([0.2, 0.6, 0.7])
    mixed = pickle.loads(
        pickle.dumps(fv.mixture({"R32": x, "R134a": [0.8, 0.4, 0.4]}, basis="mole"))
    )
    found = mixed.evaluate(T=320, p=5e5)
    assert found["status"].tolist() == [0, 0, fv.Status.INVALID]
    fixed = fv.mixture({"R32": 0.6, "R134a": 0.4}, basis="mole")
    assert found["rho"][1] == pytest.approx(fixed.evaluate(T=320, p=5e5)["rho"], rel=1e-12)
    fixed.save(tmp_path / "blend.toml")
    assert_array_equal(
        fv.fluid(tmp_path / "blend.toml").evaluate(T=320, p=5e5)["h"],
        fixed.evaluate(T=320, p=5e5)["h"],
    )


def cross_coefficient(mixed, T):
    B = mixed.evaluate(T=T, p=0, oxygen=[0, 0.5, 1], CO2=[1, 0.5, 0], outputs="B")["B"]
    return 2 * B[1] - (B[0] + B[2]) / 2


def test_a_measured_cross_coefficient_is_reproduced_and_kij_weakens_attraction():
    names = ["oxygen", "CO2"]
    measured = fv.mixture(names, basis="mole", B12={("CO2", "O2"): (303.0, -41.5e-6)})
    assert cross_coefficient(measured, 303.0) == pytest.approx(-41.5e-6, rel=1e-6)
    plain, weak = (fv.mixture(names, basis="mole", kij={"oxygen/CO2": k}) for k in (0, 0.1))
    assert cross_coefficient(plain, 303.0) < cross_coefficient(weak, 303.0)


@pytest.mark.parametrize(
    ("fractions", "options", "message"),
    [
        ({"R32": 0.5, "R125": 0.4}, {}, "sum to 0.9,"),
        ({"R32": 50, "R125": 50}, {}, "not percentages"),
        ({"R32": [50, 60], "R125": [50, 40]}, {}, "not percentages"),
        ({"R32": 1.5, "R125": -0.5}, {}, "negative"),
        ({"R32": 1}, {}, "2 to 32 components"),
        ({"CO2": 0.5, "R744": 0.5}, {}, "twice"),
        (["R32", "R125"], {"basis": "volume"}, "'mass' or 'mole'"),
        (["R32", "R125"], {"kij": {("R32", "R22"): 0.1}}, "no pair"),
        (["R32", "R125"], {"kij": {("R32", "R125"): 3}}, "within"),
        (["R32", "R125"], {"B12": {("R32", "R125"): (300, -250)}}, "m³/mol"),
    ],
)
def test_a_bad_mixture_is_refused(fractions, options, message):
    with pytest.raises(fv.FastvirialError, match=message):
        fv.mixture(fractions, **{"basis": "mole"} | options)
