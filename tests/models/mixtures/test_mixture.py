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


pytestmark = pytest.mark.filterwarnings("ignore::fastvirial.EstimateWarning")
BOTH = pytest.mark.parametrize(("model", "rtol"), [("hybrid", 1e-8), ("fitted", 5e-3)])


@BOTH
@pytest.mark.parametrize("names", SUBSETS, ids="/".join)
def test_refrigerants_up_to_the_dew_line(names, model, rtol):
    mixed = fv.mixture(names, basis="mole", model=model)
    state = CoolProp.AbstractState("HEOS", "&".join(names))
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
                found["rho"][:3], [reference_density(state, T, p_k) for p_k in p[:3]], rtol=rtol
            )
            assert found["h"][1] == pytest.approx(mixed.evaluate(T=T, p=p[1], **fractions)["h"])


@BOTH
@pytest.mark.parametrize("gas", ["Amarillo", "GulfCoast", "Ekofisk", "HighN2", "HighCO2"])
def test_pipeline_natural_gas(gas, model, rtol):
    state = CoolProp.AbstractState("HEOS", f"{gas}.mix")
    mixed = fv.mixture(
        dict(zip(state.fluid_names(), state.get_mole_fractions(), strict=True)),
        basis="mole",
        model=model,
    )
    T, p = (a.ravel() for a in np.meshgrid([263.15, 283.15, 320, 350], np.linspace(1e5, 10e6, 8)))
    expected = [reference_density(state, *point) for point in zip(T, p, strict=True)]
    assert_allclose(mixed.evaluate(T=T, p=p)["rho"], expected, rtol=rtol)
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
        rtol=1e-8,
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


@pytest.mark.parametrize("model", ["hybrid", "fitted"])
def test_a_measured_cross_coefficient_is_reproduced_and_kij_weakens_attraction(model):
    names = ["oxygen", "CO2"]
    measured = fv.mixture(names, basis="mole", model=model, B12={("CO2", "O2"): (303.0, -41.5e-6)})
    assert cross_coefficient(measured, 303.0) == pytest.approx(-41.5e-6, rel=1e-6)
    plain, weak = (
        fv.mixture(names, basis="mole", model=model, kij={"oxygen/CO2": k}) for k in (0, 0.1)
    )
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
        (["R32", "R407G"], {}, "itself a mixture"),
        (["R32", "R125"], {"model": "sukhikh"}, "no model 'sukhikh'"),
        (["R32", "HFE347mcc"], {"model": "full"}, "HFE347mcc is not one"),
        (["air", "water"], {"model": "full"}, "air is not one"),
        (["R32", "R125"], {"basis": "volume"}, "'mass' or 'mole'"),
        (["R32", "R125"], {"kij": {("R32", "R22"): 0.1}}, "no pair"),
        (["R32", "R125"], {"kij": {("R32", "R125"): 3}}, "within"),
        (["R32", "R125"], {"B12": {("R32", "R125"): (300, -250)}}, "m³/mol"),
    ],
)
def test_a_bad_mixture_is_refused(fractions, options, message):
    with pytest.raises(fv.FastvirialError, match=message):
        fv.mixture(fractions, **{"basis": "mole"} | options)


def test_fractions_that_nearly_sum_to_one_are_scaled_with_a_note():
    analysis = {"methane": 0.8995, "ethane": 0.0997}
    with pytest.warns(UserWarning, match="sum to 0.9992 were scaled"):
        mixed = fv.mixture(analysis, basis="mole")
    assert mixed.mole_fractions["methane"] == pytest.approx(0.8995 / 0.9992)
    by_row = fv.mixture(list(analysis), basis="mole")
    found = by_row.evaluate(T=300, p=5e6, methane=0.8995, ethane=[0.0997, 0.099])
    assert found["status"].tolist() == [0, fv.Status.INVALID]
    assert found["rho"][0] == pytest.approx(mixed.evaluate(T=300, p=5e6)["rho"], rel=1e-12)


@pytest.mark.parametrize(
    ("names", "model"), [(["R32", "R125"], "fitted"), (["R218", "HFE347mcc"], None)]
)
def test_a_mixture_of_virial_series_says_once_that_it_is_an_estimate(names, model):
    with pytest.warns(fv.EstimateWarning, match="is an estimate") as warned:
        mixed = fv.mixture(dict.fromkeys(names, 0.5), basis="mole", model=model)
        assert mixed.evaluate(T=350, p=1e5)["status"] == 0
    assert len(warned) == 1 and warned[0].filename == __file__


def test_the_default_stops_at_the_dew_line_and_is_otherwise_the_full_model():
    fractions, state = {"R32": 0.3, "R1234yf": 0.7}, {"T": 280, "p": [3e5, 7e5, 2e6]}
    default, full = (fv.mixture(fractions, basis="mass", model=m) for m in (None, "full"))
    found = full.evaluate(**state)
    assert found["phase"].tolist() == [fv.Phase.GAS, fv.Phase.TWO_PHASE, fv.Phase.LIQUID]
    found = full.evaluate(**state, outputs="T,p,rho,h,u")
    for pair in ("T", "p"), ("p", "h"), ("T", "rho"), ("rho", "u"):
        stopped = default.evaluate(**{name: found[name] for name in pair})
        assert stopped["status"].tolist() == [0, 3, 3] and "Q" not in stopped
        assert stopped["rho"][0] == pytest.approx(found["rho"][0], rel=1e-12)
    assert default.evaluate(p=7e5, Q=0.5)["T"] == full.evaluate(p=7e5, Q=0.5)["T"]
    binary = fv.fluid("R32/R1234yf")
    assert binary.evaluate(**state, x_mass=0.3)["status"].tolist() == [0, 3, 3]
    assert binary.evaluate(p=7e5, Q=0.5, x_mass=0.3)["T"] == pytest.approx(
        full.evaluate(p=7e5, Q=0.5)["T"], rel=1e-11
    )


@pytest.mark.parametrize("model", ["hybrid", "full"])
def test_a_reference_state_is_that_of_each_rows_composition(model):
    x = np.array([0.1, 0.5, 0.99])
    mixed = fv.mixture({"R14": x, "R23": 1 - x}, basis="mass", model=model)
    found = mixed.evaluate(T=273.15, Q=0, reference="IIR", outputs="h,s,reason")
    assert_allclose([found["h"][0], found["s"][0]], [200e3, 1e3], rtol=1e-12)
    assert found["reason"][2] == fv.Reason.NO_REFERENCE
    gas = mixed.evaluate(T=300, p=1e5, reference="NBP", outputs="h,s,u,g")
    back = mixed.evaluate(p=1e5, s=gas["s"], reference="NBP")
    assert back["T"][0] == pytest.approx(300, rel=1e-10)
    fixed = fv.mixture({"R14": 0.1, "R23": 0.9}, basis="mass", model=model)
    for name, value in fixed.evaluate(T=300, p=1e5, reference="NBP", outputs="h,s,u,g").items():
        assert gas[name][0] == pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("between = [0, 1]", "between = [0, 7]", "an interaction for each pair"),
        ("beta_T = 1.0", "beta_T = -1.0", "must be positive"),
        ("fractions = [0.5, 0.5]", "fractions = [0.5, 0.7]", "sum to 1"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, old, new, message):
    fv.mixture({"R32": 0.5, "R125": 0.5}, basis="mass").save(file := tmp_path / "mixture.toml")
    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(fv.FastvirialError, match=message):
        fv.fluid(file)
