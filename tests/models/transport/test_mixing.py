"""The mixing rule, against the blends that have correlations of their own, and at its limits."""

import json
import warnings
from dataclasses import replace

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import fastvirial as fv
from fastvirial.errors import EstimateWarning
from fastvirial.models.schema import full_model
from fastvirial.models.transport.library import library_transport

pytestmark = pytest.mark.filterwarnings("ignore::fastvirial.errors.EstimateWarning")
FLOW = {"viscosity": "V", "conductivity": "L"}
BY_MASS = {
    "R404A": {"R125": 0.44, "R143a": 0.52, "R134a": 0.04},
    "R407C": {"R32": 0.23, "R125": 0.25, "R134a": 0.52},
    "R410A": {"R32": 0.5, "R125": 0.5},
    "R507A": {"R125": 0.5, "R143a": 0.5},
    "Air": {"Nitrogen": 0.7557, "Argon": 0.0127, "Oxygen": 0.2316},
}


def by_the_rule(name):
    """The blend's own equation of state, under a name that has no correlations."""
    equation = replace(fv.fluid(name, "full").model.equations[0], name="blend", transport=None)
    moles = {part: w / library_transport(part).molar_mass for part, w in BY_MASS[name].items()}
    return fv.Fluid(replace(full_model(equation), blend=moles))


@pytest.mark.parametrize("name", BY_MASS)
def test_the_rule_is_within_10_percent_of_measured_blends(name):
    Tc = library_transport(name).T_critical
    T, hot = np.linspace(0.73, 0.89, 9) * Tc, np.linspace(0.73, 1.08, 9) * Tc
    for first, second, key, value in (T, "Q", "Q", 0), (T, "Q", "Q", 1), (hot, "p", "P", 1e5):
        found = by_the_rule(name).evaluate(T=first, **{second: value}, outputs=FLOW)
        for output, letter in FLOW.items():
            measured = PropsSI(letter, "T", first, key, value, name)
            assert found[output] == pytest.approx(measured, rel=0.1)
    if name != "Air":
        found = by_the_rule(name).evaluate(T=T, Q=0, outputs="surface_tension")["surface_tension"]
        assert found == pytest.approx(PropsSI("I", "T", T, "Q", 0, name), rel=0.1)


@pytest.mark.parametrize(("x", "name"), [(1.0, "R32"), (0.0, "R1234yf")])
def test_a_binary_ends_in_its_pure_fluids(x, name):
    states = {"T": [270, 300, 350], "p": [1e5, 5e5, 2e6]}
    mixed = fv.fluid("R32/R1234yf").evaluate(**states, x=x, outputs=FLOW)
    pure = fv.fluid(name).evaluate(**states, outputs=FLOW)
    for output in FLOW:
        assert mixed[output] == pytest.approx(pure[output], rel=0.002)


def test_a_dilute_gas_follows_wilke():
    from chemicals.viscosity import Wilke

    x = {"methane": 0.6, "CO2": 0.3, "hydrogen": 0.1}
    pure = [PropsSI("V", "T", 400, "P", 1, name) for name in x]
    masses = [PropsSI("M", name) for name in x]
    found = fv.mixture(x, basis="mole").evaluate(T=400, p=1, outputs="viscosity")["viscosity"]
    assert found == pytest.approx(Wilke(list(x.values()), pure, masses), rel=0.002)


def test_a_trace_outside_its_own_range_does_not_flag_the_gas():
    humid = fv.mixture({"N2": 0.79, "O2": 0.2099, "water": 1e-4}, basis="mole")
    found = humid.evaluate(T=300, p=1e5, outputs=FLOW)
    for output, letter in FLOW.items():
        assert found[output] == pytest.approx(PropsSI(letter, "T", 300, "P", 1e5, "Air"), rel=0.04)


def test_an_estimate_is_announced_once_and_stored():
    fluid = fv.Fluid(fv.fluid("R454B").model)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        fluid.evaluate(T=300, p=1e5)
        assert not said
        fluid.evaluate(T=300, p=1e5, outputs="viscosity")
        table = fluid.evaluate(T=300, p=1e5, outputs="rho,prandtl").to_arrow()
    (warning,) = said
    assert (warning.category, warning.filename) == (EstimateWarning, __file__)
    assert json.loads(table.schema.metadata[b"fastvirial"])["estimated_outputs"] == ["prandtl"]


@pytest.mark.parametrize(
    ("fractions", "output", "words"),
    [
        ({"neon": 0.5, "argon": 0.5}, "viscosity", "no published viscosity correlation of [nN]eon"),
        ({"methane": 0.5, "propane": 0.5}, "surface_tension", "too unlike"),
        ({"water": 0.5, "ethanol": 0.5}, "surface_tension", "too unlike"),
    ],
)
def test_what_the_rule_cannot_give_is_refused(fractions, output, words):
    with pytest.raises(fv.FastvirialError, match=words):
        fv.mixture(fractions, basis="mole").evaluate(T=500, p=1e5, outputs=output)
