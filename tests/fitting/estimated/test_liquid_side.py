from dataclasses import replace

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from pytest import approx

import fastvirial as fv
from fastvirial.fitting.estimated.saturation_data import COMPRESSIBILITY, compressibility_terms
from fastvirial.quantities import GAS_CONSTANT
from tests.correlations import reference
from tests.correlations.reference import saturated

FACTS = dict(liquid_density=(298.15, 1206.7), liquid_cp=(298.15, 1424.6))


@pytest.fixture(scope="module")
def gas():
    return fv.virial_fluid(reference.constants("R134a"), C="orbey-vera", cp0_molar="R134a")


@pytest.fixture(scope="module")
def both(gas, tmp_path_factory):
    path = tmp_path_factory.mktemp("liquid") / "both.toml"
    fv.add_liquid(gas, vapor_pressure=(247.08, 101325), **FACTS).save(path)
    return fv.fluid(path)


@pytest.mark.parametrize("name", ["R134a", "R125", "R1234yf", "R245fa"])
def test_refrigerants_against_coolprop(name):
    limits = dict(p=1e-3, rho=0.006, compressed=0.006, latent=0.025, cp=0.05)
    limits |= dict(speed_of_sound=0.05, cv=0.1)
    errors = reference.liquid_errors(reference.with_liquid(name), name)
    assert {key: error for key, error in errors.items() if not error < limits[key]} == {}


def test_the_given_facts_are_kept(both):
    found = both.evaluate(T=[298.15, 247.08], Q=0, outputs=["rho", "cp", "p"])
    assert (found["rho"][0], found["cp"][0], found["p"][1]) == approx((1206.7, 1424.6, 101325))


def test_clapeyrons_equation_holds_within_the_stated_mismatch(both):
    liquid = both.model.liquid
    T = np.linspace(liquid.T_min + 0.01, liquid.T_max - 0.01, 101)
    bubble, dew = (both.evaluate(T=T, Q=Q, outputs=["h", "rho"]) for Q in (0, 1))
    below, above = (both.evaluate(T=T + d, Q=0, outputs=["p"])["p"] for d in (-0.005, 0.005))
    latent = T * (1 / dew["rho"] - 1 / bubble["rho"]) * (above - below) / 0.01
    misses = 100 * np.abs((dew["h"] - bubble["h"]) / latent - 1)
    assert misses.max() == approx(both.model.accuracy["clapeyron_mismatch_percent"], abs=0.01)
    assert misses.min() < 0.01


def test_flashes_return_to_liquid_wet_and_gas_states(both):
    states = both.evaluate(T=[250, 300, 350], p=[7e6, 1e6, 1e6], outputs=["h"])
    wet = both.evaluate(p=5e5, Q=0.4, outputs=["h", "T"])
    found = both.evaluate(
        p=[7e6, 1e6, 1e6, 5e5], h=[*states["h"], wet["h"]], outputs=["T", "phase"]
    )
    assert found["T"] == approx([250, 300, 350, wet["T"]], rel=1e-8)
    assert [fv.Phase(code).name for code in found["phase"]] == ["LIQUID"] * 2 + ["GAS", "TWO_PHASE"]


def test_with_an_exact_gas_the_heat_of_evaporation_is_within_half_a_percent():
    gas = fv.Fluid(replace(fv.fluid("R134a").model, liquid=None))
    both = fv.add_liquid(gas, **FACTS | {"liquid_density": lambda T: saturated("D", "R134a", T)})
    errors = reference.liquid_errors(both, "R134a")
    assert errors["latent"] < 0.005 and errors["rho"] < 1e-6


def test_a_published_model_scaled_by_another_temperature():
    gas, T = fv.fluid("R218", model="sukhikh"), np.linspace(270, 335, 6)
    both = fv.add_liquid(
        gas,
        vapor_pressure=lambda T: saturated("P", "R218", min(T, 345.0)),
        liquid_density=(T, saturated("D", "R218", T)),
        liquid_cp=(290, saturated("C", "R218", 290)),
    )
    errors = reference.liquid_errors(both, "R218")
    assert errors["latent"] < 0.05 and errors["rho"] < 0.002
    state = dict(T=[300, 400], p=[5e5, 3e6], outputs=["h"])
    assert both.evaluate(**state)["h"] == approx(gas.evaluate(**state)["h"], rel=1e-12)


def test_the_compressibility_is_the_least_squares_fit_to_coolprop():
    terms, logs = [], []
    for name in CP.get_global_param_string("FluidsList").split(","):
        Tc, pc, omega = (CP.PropsSI(key, name) for key in ("Tcrit", "pcrit", "acentric"))
        if Tc > 50 and "Water" not in name:
            T = Tc * np.linspace(0.45, 0.9, 10)
            T = T[T > CP.PropsSI("Tmin", name)]
            volume = pc / (GAS_CONSTANT * Tc * saturated("Dmolar", name, T))
            terms += list(compressibility_terms(T / Tc, volume, omega))
            logs += list(np.log(pc * saturated("isothermal_compressibility", name, T)))
    best = np.array(terms) @ np.linalg.lstsq(terms, logs)[0]
    assert np.array(terms) @ COMPRESSIBILITY == approx(best, abs=0.01)
    assert np.percentile(np.abs(best - logs), 90) < 0.16


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (dict(vapor_pressure=None), "Give vapor_pressure"),
        (dict(vapor_pressure=(247.08, 1.01325)), "It is in Pa"),
        (dict(vapor_pressure=([250, 300], [1e5])), "real numbers"),
        (dict(liquid_density=(298.15, 1.2067)), "kg/m³"),
        (dict(liquid_cp=(298.15, 1.4246)), "J/\\(kg K\\)"),
        (dict(liquid_cp=(25, 1424.6)), "known cp"),
        (dict(liquid_cp=1424.6), "one pair"),
    ],
)
def test_a_bad_job_is_explained(gas, change, message):
    with pytest.raises(fv.FastvirialError, match=message):
        fv.add_liquid(gas, **FACTS | {"vapor_pressure": (247.08, 101325)} | change)
