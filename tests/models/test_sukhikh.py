"""The two published equations of state against their paper."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from scipy.integrate import quad

import fastvirial as fv
from tests.published import published

R = 8.31446261815324
blend = fv.fluid("R218/HFE347mcc")
pure = fv.fluid("R218", model="sukhikh")


@pytest.fixture(scope="module")
def table():
    printed = published("r218_hfe347mcc_properties")
    states = {"T": printed["T_K"], "p": printed["p_MPa"] * 1e6, "x": printed["x_R218"]}
    return printed, states, blend.evaluate(**states, extrapolate=True)


@pytest.fixture(scope="module")
def measured():
    points = published("r218_hfe347mcc_pvtx")
    points["x_mass"] = 1 - points["HFE347mcc_mass_percent"] / 100
    return points


def test_the_model_files_hold_the_published_coefficients():
    for i, k, j, b in zip(*published("r218_hfe347mcc_coefficients").values(), strict=True):
        assert blend.model.layers[int(k)].coefficients[int(i) - 1][int(j)] == b
    for i, j, b in zip(*published("r218_coefficients").values(), strict=True):
        assert pure.model.layers[0].coefficients[int(i) - 1][int(j)] == b


def test_all_123_densities(table):
    printed, _, found = table
    assert len(found["rho"]) == 123
    assert found["rho"] == approx(printed["rho_kg_m3"], abs=0.01)


def test_isothermal_differences_of_h_and_s(table):
    printed, states, found = table
    for T, x in set(zip(states["T"], states["x"], strict=True)):
        line = (states["T"] == T) & (states["x"] == x)
        for name, column, limit in (
            ("h", "h_printed_kJ_kg", 0.15),
            ("s", "s_printed_kJ_kgK", 0.0015),
        ):
            ours, theirs = found[name][line] / 1e3, printed[column][line]
            assert ours - ours[0] == approx(theirs - theirs[0], abs=limit)


@pytest.mark.parametrize(
    ("x", "dh", "ds"), [(0.85, 43.79, 0.1336), (0.90, 43.23, 0.1319), (0.95, 42.61, 0.1300)]
)
def test_the_corrected_differences_across_temperature(x, dh, ds):
    found = blend.evaluate(T=[303.15, 353.15], p=1e5, x=x)
    assert np.diff(found["h"]) / 1e3 == approx(dh, abs=0.005)
    assert np.diff(found["s"]) / 1e3 == approx(ds, abs=0.00005)


def test_table_rows_beyond_the_dew_line_are_flagged():
    found = blend.evaluate(T=333.15, p=[1e6, 1.5e6, 2e6], x=0.85)
    assert found["status"].tolist() == [0, fv.Status.CONDENSED, fv.Status.CONDENSED]
    assert np.isnan(found["rho"][1:]).all()


def test_the_58_measured_gas_points(measured):
    gas = measured["phase"] != "wet"
    states = {"T": measured["T_K"], "rho_molar": 1e3 / measured["v_m3_kmol"]}
    Z = blend.evaluate(**states, x_mass=measured["x_mass"], extrapolate=True)["Z"]
    assert gas.sum() == 58
    assert np.sqrt(np.mean((Z / measured["Z"] - 1)[gas] ** 2)) < 0.001


@pytest.fixture(scope="module")
def widened():
    """Two of the dew points and five of the wet ones lie outside the paper's stated range."""
    from dataclasses import replace

    domain = replace(blend.model.domain, T_min=298.0, x_min=0.8)
    return fv.Fluid(replace(blend.model, domain=domain))


def test_the_five_dew_points(measured, widened):
    dew = measured["phase"] == "dew"
    p = measured["p_bar"][dew] * 1e5 * np.array([[0.985], [1.015]])
    status = widened.evaluate(T=measured["T_K"][dew], p=p, x_mass=measured["x_mass"][dew])["status"]
    assert status.tolist() == [[0] * 5, [fv.Status.CONDENSED] * 5]


def test_the_13_wet_points_never_pass_as_gas(measured, widened):
    wet = {name: column[measured["phase"] == "wet"] for name, column in measured.items()}
    for fluid in blend, widened:
        for second in {"p": wet["p_bar"] * 1e5}, {"rho_molar": 1e3 / wet["v_m3_kmol"]}:
            status = fluid.evaluate(T=wet["T_K"], x_mass=wet["x_mass"], **second)["status"]
            assert np.count_nonzero(status) == 13


def test_pure_r218_against_the_reference_over_its_domain():
    T, rho = (a.ravel() for a in np.meshgrid(np.linspace(280, 450, 120), np.linspace(1, 628, 120)))
    found = pure.evaluate(T=T, rho=rho)
    gas = found["status"] == 0
    assert gas.sum() > 9000
    worst = np.abs(found["Z"][gas] / PropsSI("Z", "T", T[gas], "D", rho[gas], "R218") - 1).max()
    assert 100 * worst <= pure.model.accuracy["Z_percent"]


def ideal_cp(T, x):
    r218 = np.polyval([-724.047808, 891.059402, -335.693885, 2.96800308, 30.1063625], 100 / T)
    t = T / 1000
    return R * (x * r218 + (1 - x) * (-1.0243 / t + 13.6432 + 45.23 * t - 23.537 * t * t))


@pytest.mark.parametrize("x", [0.0, 0.85, 1.0])
def test_the_ideal_gas_is_the_exact_integral_of_cp(x):
    names = ["h_molar", "s_molar", "cp_molar"]
    found = blend.evaluate(T=345.0, p=1e-9, x=x, outputs=names, extrapolate=True)
    mixing = -sum(share * np.log(share) for share in (x, 1 - x) if share)
    s = quad(lambda T: ideal_cp(T, x) / T, 298.15, 345)[0] + R * (mixing + np.log(101325e9))
    assert found["cp_molar"] == approx(ideal_cp(345.0, x), rel=1e-12)
    assert found["h_molar"] == approx(quad(ideal_cp, 298.15, 345, (x,))[0], rel=1e-11)
    assert found["s_molar"] == approx(s, rel=1e-12)


def test_hfe347mcc_has_the_published_heat_capacity():
    found = blend.evaluate(T=300, p=0, x=0, outputs="cp_molar", extrapolate=True)
    assert found["cp_molar"] == approx(180.3, abs=0.05)


def test_pure_r218_flags_liquid_right_up_to_the_critical_point():
    T = np.linspace(280, 344.9, 200)
    assert pure.evaluate(T=T, p=1.0001 * PropsSI("P", "T", T, "Q", 1, "R218"))["status"].all()
