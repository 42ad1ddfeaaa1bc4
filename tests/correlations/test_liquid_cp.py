import CoolProp.CoolProp as CP
import numpy as np
import pytest
from pytest import approx

import fastvirial as fv
from tests.correlations.reference import saturated

BLENDS = ["R404A", "R407C", "R410A", "R507A"]


def saturation_table(name, T):
    return T, saturated("P", name, T, 1), saturated("D", name, T), saturated("D", name, T, 1)


def test_the_printed_formulas_are_not_one_at_T_m():
    assert fv.liquid_cp(0.76 * 350, 1.0, T_critical=350) == approx(0.9945, abs=5e-5)
    assert fv.liquid_cp_by_density(1200, 1.0, rho_m=1200) == approx(0.9980, abs=5e-5)


def test_the_known_value_is_returned_at_its_own_state():
    assert fv.liquid_cp(300, 1700, 300, T_critical=350) == approx(1700, rel=1e-14)
    assert fv.liquid_cp_by_density(1100, 1700, 1100, rho_m=1200) == approx(1700, rel=1e-14)


@pytest.mark.parametrize("name", BLENDS)
def test_blends_are_within_two_percent_of_coolprop(name):
    Tc = CP.PropsSI("Tcrit", name)
    T, T_m = np.linspace(0.6, 0.9, 31) * Tc, 0.76 * Tc
    cp, cp_m, rho_m = saturated("C", name, T), saturated("C", name, T_m), saturated("D", name, T_m)
    assert fv.liquid_cp(T, cp_m, T_critical=Tc) == approx(cp, rel=0.02)
    assert fv.liquid_cp_by_density(saturated("D", name, T), cp_m, rho_m=rho_m) == approx(cp, 0.02)


@pytest.mark.parametrize("name", [*BLENDS, "R134a"])
def test_T_m_from_a_coarse_table_is_the_peak_of_a_fine_one(name):
    Tc = CP.PropsSI("Tcrit", name)
    T, p, liquid, vapour = saturation_table(name, np.linspace(0.7, 0.82, 2000) * Tc)
    peak = T[np.argmax(p * (1 / vapour - 1 / liquid))]
    coarse = saturation_table(name, np.arange(0.95 * Tc, 0.6 * Tc, -10))
    assert fv.peak_work_temperature(*coarse) == approx(peak, abs=0.2)
    assert peak / Tc == approx(0.76, abs=0.02)


def test_data_on_one_side_of_the_peak_are_refused():
    with pytest.raises(fv.FastvirialError, match="no peak from 310 to 350 K"):
        fv.peak_work_temperature(*saturation_table("R134a", np.linspace(310, 350, 9)))


def test_the_range_is_flagged():
    with pytest.warns(fv.RangeWarning, match="2 of 4"):
        cp = fv.liquid_cp([29.9, 30, 95, 95.1], 1.0, T_critical=100)
    assert np.isnan(cp).tolist() == [True, False, False, True]
    with pytest.raises(fv.FastvirialError, match="known cp, at T = 99"):
        fv.liquid_cp(70, 1.0, 99, T_critical=100)


def test_a_pole_and_all_beyond_it_are_flagged_when_extrapolating():
    with pytest.warns(fv.RangeWarning, match="pole"):
        T = 60 * np.array([1.33, 1.3385, 1.4, 1.6])  # past 1.44 the formula is positive again
        cp = fv.liquid_cp(T, 1.0, T_critical=100, T_m=60, extrapolate=True)
    assert np.isnan(cp).tolist() == [False, True, True, True]
    with pytest.warns(fv.RangeWarning, match="pole"):
        cp = fv.liquid_cp_by_density([0.6, 0.5, 0, -1, 8], 1.0, rho_m=1, extrapolate=True)
    assert np.isnan(cp).tolist() == [False, True, True, True, True]


@pytest.mark.parametrize("name", ["R134a", "R407C"])
def test_a_named_fluid_supplies_its_own_scales(name):
    T = np.array([250.0, 280.0, 310.0])
    cp, rho = saturated("C", name, T), saturated("D", name, T)
    assert fv.liquid_cp(T, cp[1], T[1], fluid=name) == approx(cp, rel=0.02)
    assert fv.liquid_cp_by_density(rho, cp[1], rho[1], fluid=name) == approx(cp, rel=0.02)


def test_a_missing_scale_is_named():
    with pytest.raises(fv.FastvirialError, match="T_critical"):
        fv.liquid_cp(300, 1500)
    with pytest.raises(fv.FastvirialError, match="rho_m"):
        fv.liquid_cp_by_density(1200, 1500, fluid=fv.Substance(T_critical=350))
