"""Saturation, wet and liquid states, and cycles."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose
from pytest import approx

import fastvirial as fv
from fastvirial import Phase

NAMES = ["R134a", "water", "CO2", "R410A", "R454C", "R455A", "R513A", "air"]


def isobars(fluid, count=25):
    low, high = fluid.model.domain.T_min + 1, fluid.model.liquid.T_max - 0.01
    return fluid.evaluate(T=np.linspace(low, high, count)[:, None], Q=1)["p"][1:]


@pytest.mark.parametrize("goal", ["h", "s"])
@pytest.mark.parametrize("name", NAMES)
def test_an_isobar_is_continuous_and_never_cools(name, goal):
    fluid = fv.fluid(name)
    p = isobars(fluid)
    ends = fluid.evaluate(p=p, Q=[0, 1])
    offsets = np.geomspace(1e-15, 2e-3, 60)
    Q = np.sort(
        [*(-offsets), 0, *offsets, *np.linspace(0.1, 0.9, 9), *(1 - offsets), 1, *(1 + offsets)]
    )
    found = fluid.evaluate(p=p, **{goal: ends[goal][:, :1] + Q * np.diff(ends[goal])})
    assert not found["status"].any()
    assert set(found["phase"].ravel()) == {Phase.LIQUID, Phase.TWO_PHASE, Phase.GAS}
    assert np.diff(found["T"]).min() > -1e-9
    for side in 0, 1:
        close = abs(Q - side) < 1e-13
        for output in "T", "rho", "h", "s":
            expected = np.broadcast_to(ends[output][:, [side]], (len(p), close.sum()))
            assert_allclose(found[output][:, close], expected, rtol=1e-7, atol=1e-5)


@pytest.mark.parametrize("name", NAMES)
def test_every_input_pair_gives_the_same_wet_state(name):
    fluid = fv.fluid(name)
    at = fluid.evaluate(p=isobars(fluid), Q=np.linspace(0, 1, 6))
    assert (at["phase"] == Phase.TWO_PHASE).all()
    for pair in ("T", "Q"), ("p", "h"), ("p", "s"):
        found = fluid.evaluate(**{key: at[key] for key in pair}, outputs="T,p,Q,rho")
        assert_allclose([found["T"], found["p"]], [at["T"], at["p"]], rtol=1e-9)
        assert_allclose(found["Q"][:, 1:-1], at["Q"][:, 1:-1], atol=1e-10)


def test_within_a_blends_glide_temperature_and_pressure_fix_the_quality():
    blend = fv.fluid("R454C")
    at = blend.evaluate(p=8e5, Q=[0.1, 0.5, 0.9])
    found = blend.evaluate(T=at["T"], p=8e5)
    assert_allclose([found["Q"], found["h"]], [at["Q"], at["h"]], rtol=1e-9)


@pytest.mark.parametrize("name", ["R134a", "R454C"])
def test_density_derivatives_in_the_dome_match_finite_differences(name):
    fluid = fv.fluid(name)
    at = fluid.evaluate(
        p=isobars(fluid)[:-1], Q=[0.05, 0.5, 0.95], outputs="p,h,drho_dp_h,drho_dh_p"
    )
    p, h, sides = at["p"], at["h"], np.array([-1, 1])[:, None, None]
    by_p = np.diff(fluid.evaluate(p=p * (1 + 1e-5 * sides), h=h)["rho"], axis=0)[0] / (2e-5 * p)
    by_h = np.diff(fluid.evaluate(p=p, h=h + sides)["rho"], axis=0)[0] / 2
    assert_allclose([at["drho_dp_h"], at["drho_dh_p"]], [by_p, by_h], rtol=1e-6)


def test_what_has_no_meaning_in_the_dome_is_nan_and_its_ends_keep_theirs():
    names = [
        "Z",
        "cp",
        "cv",
        "speed_of_sound",
        "joule_thomson",
        "expansivity",
        "fugacity_coefficient",
    ]
    found = fv.fluid("R134a").evaluate(T=280, Q=[0, 0.5, 1], outputs=names)
    assert not found["status"].any()
    assert all(np.isnan(found[name]).tolist() == [False, True, False] for name in names)
    assert found["cp"][::2] == approx(PropsSI("C", "T", 280, "Q", [0, 1], "R134a"), rel=5e-3)
    assert np.isnan(fv.fluid("R134a").evaluate(T=280, p=[1e5, 1e6])["Q"]).all()


def test_published_anchors():
    assert fv.fluid("ammonia").evaluate(T=248.15, Q=1, reference="IIR")["h"] == approx(
        1430.5e3, abs=50
    )
    assert fv.fluid("R454C").evaluate(T=273.15, Q=0)["p"] == approx(5.78e5, abs=500)


def test_reference_states():
    fluid = fv.fluid("R134a")
    iir, ashrae = (fluid.evaluate(T=320, p=2e5, reference=name) for name in ("IIR", "ashrae"))
    assert iir["h"] - ashrae["h"] == approx(148144.05, abs=0.01)
    assert iir["s"] - ashrae["s"] == approx(795.610, abs=0.0005)
    boiling = fluid.evaluate(p=101325, Q=0, reference="NBP", outputs="h,s,g")
    assert [boiling["h"], boiling["s"], boiling["g"]] == approx([0, 0, 0], abs=1e-8)
    for goal in "h", "s":
        assert fluid.evaluate(p=2e5, **{goal: ashrae[goal]}, reference="ASHRAE")["T"] == approx(320)
    for name, reference in ("methane", "IIR"), ("water", "ASHRAE"), ("CO2", "NBP"):
        with pytest.raises(fv.FastvirialError, match=f"{reference} reference state.*undefined"):
            fv.fluid(name).evaluate(T=400, p=1e5, reference=reference)


@pytest.mark.parametrize(
    ("name", "T", "p"), [("water", 305, 25e6), ("R245fa", 303, 4e6), ("toluene", 330, 4e6)]
)
def test_a_rankine_pump(name, T, p):
    inlet = fv.fluid(name).evaluate(T=T, Q=0)
    outlet = fv.fluid(name).evaluate(p=p, s=inlet["s"])
    h, s = PropsSI(["H", "S"], "T", T, "Q", 0, name)
    assert outlet["phase"] == Phase.LIQUID
    assert outlet["h"] - inlet["h"] == approx(PropsSI("H", "P", p, "S", s, name) - h, rel=1e-3)


EXAMPLE = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "heat_pump.py"))


@pytest.mark.parametrize("name", EXAMPLE["REFRIGERANTS"])
def test_the_example_cycle_against_coolprop(name):
    mixed = bool(fv.fluid(name).model.blend)
    known = f"{name}.mix" if mixed else fv.fluid(name).name
    for evaporation, condensation in (253.15, 328.15), (268.15, 308.15), (288.15, 303.15):
        low = PropsSI("P", "T", evaporation, "Q", 1, known)
        high = PropsSI("P", "T", condensation, "Q", 0, known)
        h, s = (PropsSI(key, "T", evaporation + 7, "P|gas", low, known) for key in "HS")
        work = (PropsSI("H", "P|gas", high, "S", s, known) - h) / 0.7
        liquid = PropsSI("H", "T", condensation - 3, "P|liquid", high, known)
        cop, discharge = EXAMPLE["heat_pump"](name, evaporation, condensation)
        if np.isnan(discharge):  # only beyond the reference equation's own limit
            assert PropsSI("H", "T", PropsSI("Tmax", known), "P|gas", high, known) < h + work
        else:
            assert discharge == approx(PropsSI("T", "P|gas", high, "H", h + work, known), abs=0.05)
        assert cop == approx((h + work - liquid) / work, rel=3e-3 if mixed else 1e-3)
