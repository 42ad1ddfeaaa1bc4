"""The pressure effect from named fluids. Pavlov's own figures are in test_cross_coefficients."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import fastvirial as fv

PAIR = ["oxygen", "CO2"]
PURE = {"B1": -14.85e-6, "B2": -118.5e-6}  # theirs at 303 K


def test_fluids_supply_B_and_the_densities():
    B12 = fv.invert_pressure_effect(303, 1e6, 0.5, dp=5300, fluids=PAIR)
    assert B12 == approx(-43.8e-6, abs=0.5e-6)
    given = {"B12": -41.5e-6, "equation": "pavlov", **PURE}
    densities = [PropsSI("Dmolar", "T", 303, "P", 1e6, name) for name in PAIR]
    assert fv.pressure_effect(303, 1e6, 0.5, fluids=PAIR, **given) == approx(
        fv.pressure_effect(303, 1e6, 0.5, densities=densities, **given), rel=0.01
    )


@pytest.mark.parametrize("rule", [None, "woolley"])
def test_fluids_supply_B12(rule):
    dp = fv.pressure_effect(303, 1e6, 0.3, fluids=PAIR, rule=rule)
    assert fv.invert_pressure_effect(303, 1e6, 0.3, dp=dp, fluids=PAIR) == approx(
        fv.cross_virial(*PAIR, 303, rule or "corresponding-states"), rel=1e-9
    )


# At 300 K, R134a boils at 7.03 bar, and R407C from 10.8 to 12.5 bar.
@pytest.mark.parametrize(("name", "p"), [("R134a", [6e5, 8e5]), ("R407C", [1e6, 1.15e6])])
def test_a_condensed_gas_gives_no_number(name, p):
    with pytest.warns(fv.RangeWarning, match=f"{name} is condensed") as caught:
        dp = fv.pressure_effect(300, p, 0.5, fluids=[name, "CO2"], rule="woolley")
    assert np.isnan(dp).tolist() == [False, True] and len(caught) == 1


def test_a_B_in_another_unit_gives_no_number():
    with pytest.raises(fv.FastvirialError, match="B12 is too large"):
        fv.pressure_effect(303, 1e6, 0.5, B12=-41.5, **PURE)
    with pytest.warns(fv.RangeWarning, match="B12 is too large"):
        dp = fv.pressure_effect(303, 1e6, 0.5, B12=[-41.5e-6, -41.5], **PURE)
    assert dp == approx([5790, np.nan], abs=1, nan_ok=True)
    assert fv.pressure_effect(300, 1.0, 0.5, B1=-0.3, B2=-0.3, B12=-0.3) == approx(0, abs=1e-12)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"B12": 0}, "B1 is missing"),
        (PURE, "needs the two fluids"),
        ({"fluids": "N2"}, "two fluids"),
        ({"fluids": PAIR, "B12": 0, "rule": "woolley"}, "either B12 or a rule"),
        ({"fluids": PAIR, "method": "pavlo", **PURE}, "exact, pavlov"),
        ({"fluids": PAIR, "method": "exact", "equation": "pavlov"}, "contradicts"),
        ({"fluids": PAIR, "B1": [0, 0], "B2": [0, 0, 0]}, "broadcast"),
    ],
)
def test_a_bad_job_is_explained(keywords, message):
    with pytest.raises(fv.FastvirialError, match=message):
        fv.pressure_effect(303, 1e6, 0.5, **keywords)
