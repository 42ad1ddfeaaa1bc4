"""The full equations against CoolProp and against printed values."""

from decimal import Decimal

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose

import fastvirial as fv
from tests.models.full.samples import NAMES, PSEUDO_PURE, PURE, along_the_dome, full, scattered

# CoolProp takes their solid for liquid, and answers beyond both ends of a pseudo-pure dome.
EXPECTED_FLAGS = dict.fromkeys(["Hydrogen", "OrthoHydrogen", "Propylene"], (fv.Reason.SOLID,))
EXPECTED_FLAGS |= dict.fromkeys(PSEUDO_PURE, (fv.Reason.NEAR_CRITICAL,))
EXPECTED_FLAGS["R407C"] += (fv.Reason.TOO_COLD,)


@pytest.mark.parametrize("count", [200, pytest.param(4000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", NAMES)
def test_every_state_that_coolprop_answers(name, count):
    fluid, equation = full(name)
    T, p = scattered(equation, count)
    found = fluid.evaluate(T=T, p=p, outputs="rho,h,s,cp,speed_of_sound,reason")
    assert np.array_equal(fv.fluid(name).evaluate(T=T, p=p)["status"], found["status"])
    known = np.isfinite(PropsSI("D", "T", T, "P", p, name))
    assert set(found["reason"][known]) <= {0, *EXPECTED_FLAGS.get(name, ())}
    rows = known & (found["status"] == 0)
    if name == "PropyleneGlycol":  # CoolProp's curve is too low, so it takes this gas for liquid
        rows &= ~((p < 1e3) & (found["rho"] < 1) & (p > PropsSI("P", "T", T, "Q", 0, name)))
    assert rows.sum() > 0.97 * known.sum()
    rho, h, s, cp, sound = PropsSI(list("DHSCA"), "T", T[rows], "P", p[rows], name).T
    R = equation.gas_constant / equation.molar_mass
    assert_allclose(found["rho"][rows], rho, rtol=1e-9)
    assert_allclose(found["h"][rows] / T[rows], h / T[rows], rtol=1e-9, atol=1e-9 * R)
    assert_allclose(found["s"][rows], s, rtol=1e-9, atol=1e-9 * R)
    assert_allclose(found["cp"][rows], cp, rtol=1e-7)
    assert_allclose(found["speed_of_sound"][rows], sound, rtol=1e-7)


@pytest.mark.parametrize("name", PURE)
def test_saturation_is_the_equations_own_equilibrium(name):
    fluid, equation = full(name)
    T = along_the_dome(equation, 400)
    lines = fluid.evaluate(T=T, Q=[[0], [1]], outputs="p,rho,g_molar")
    assert not lines["status"].any()
    assert_allclose(*(lines["g_molar"] / (equation.gas_constant * T)), rtol=0, atol=1e-10)
    vapour = fluid.evaluate(T=T, rho=lines["rho"][1] * (1 - 1e-7), outputs="p")
    assert_allclose(vapour["p"], lines["p"][1], rtol=1.01e-7)
    # Below a kilopascal CoolProp's own pressure is not that of its vapour.
    rows = (lines["p"][0] > 1e3) & (T < 0.999 * equation.T_critical)
    for Q in 0, 1:
        p, rho = PropsSI(["P", "D"], "T", T[rows], "Q", Q, name).T
        assert_allclose(lines["p"][Q][rows], p, rtol=1e-9)
        assert_allclose(lines["rho"][Q][rows], rho, rtol=1e-9)


@pytest.mark.parametrize("name", PURE)
def test_the_lines_meet_at_the_critical_point(name):
    fluid, _ = full(name)
    Tc, rho_c = PropsSI("Tcrit", name), PropsSI("rhocrit", name)
    pc = PropsSI("P", "T|gas", Tc, "D", rho_c, name)  # for chlorine, CoolProp's pcrit is 2e-6 off
    for given in {"T": Tc}, {"p": pc}:
        top = fluid.evaluate(**given, Q=[0, 1], outputs="T,p,rho")
        assert not top["status"].any()
        assert_allclose([top["T"] / Tc, top["p"] / pc], 1, rtol=1e-9)
        assert_allclose(top["rho"], rho_c, rtol=1e-4)
    assert fluid.evaluate(T=Tc * 1.000001, Q=0, outputs="reason")["reason"] == fv.Reason.ABOVE_DOME


@pytest.mark.parametrize("name", PSEUDO_PURE)
def test_a_pseudo_pure_fluid_keeps_coolprops_lines(name):
    fluid, equation = full(name)
    T = np.linspace(equation.T_min, 0.997 * equation.T_critical, 60)
    for Q in 0, 1:
        found = fluid.evaluate(T=T, Q=Q, outputs="p,rho,h")
        for output, key in ("p", "P"), ("rho", "D"), ("h", "H"):
            assert_allclose(found[output], PropsSI(key, "T", T, "Q", Q, name), rtol=1e-8, atol=1e-5)
    p = found["p"][10:]
    wet = fluid.evaluate(p=p, Q=0.3, outputs="T,rho")
    assert_allclose(wet["T"], PropsSI("T", "P", p, "Q", 0.3, name), rtol=1e-9)
    assert_allclose(wet["rho"], PropsSI("D", "P", p, "Q", 0.3, name), rtol=1e-7)


@pytest.mark.parametrize("name", ["CarbonDioxide", "Water", "R13", "Methanol", "Ammonia", "R125"])
def test_the_other_outputs(name):
    fluid, equation = full(name)
    T, p = np.array([[0.9, 0.9, 1.02], [0.05, 1.5, 1.1]]) * [
        [equation.T_critical],
        [equation.p_critical],
    ]
    keys = {
        "u": "U",
        "g": "G",
        "cv": "CVMASS",
        "Z": "Z",
        "expansivity": "isobaric_expansion_coefficient",
        "isothermal_compressibility": "isothermal_compressibility",
        "joule_thomson": "d(T)/d(P)|Hmass",
        "drho_dp_h": "d(Dmass)/d(P)|Hmass",
        "B": "Bvirial",
        "dB_dT": "dBvirial_dT",
    }
    found = fluid.evaluate(T=T, p=p, outputs=[*keys, "C"])
    for output, key in keys.items():
        assert_allclose(found[output], PropsSI(key, "T", T, "P", p, name), rtol=1e-8, err_msg=key)
    # CoolProp's own C is rounding for some fluids, so it is taken from its Z.
    rho = np.array([[1.0], [2.0]]) * 1e-4 * equation.rho_reducing
    Z = np.array([PropsSI("Z", "T", T, "Dmolar", one[0], name) for one in rho])
    assert_allclose(found["C"], np.diff((Z - 1) / rho, axis=0)[0] / rho[0], rtol=1e-2)


def assert_printed(value, printed):
    assert abs(value - float(printed)) <= 0.51 * 10.0 ** Decimal(printed).as_tuple().exponent


# IAPWS R6-95, table 7: T, ρ, then p in MPa, cv in kJ/(kg K), w in m/s and s in kJ/(kg K)
@pytest.mark.parametrize(
    "row",
    [
        "300 996.556 0.0992418352 4.13018112 1501.51914 0.393062643",
        "300 1005.308 20.0022515 4.06798347 1534.92501 0.387405401",
        "300 1188.202 700.004704 3.46135580 2443.57992 0.132609616",
        "500 0.435 0.0999679423 1.50817541 548.314253 7.94488271",
        "500 4.532 0.999938125 1.66991025 535.739001 6.82502725",
        "500 838.025 10.0003858 3.22106219 1271.28441 2.56690919",
        "500 1084.564 700.000405 3.07437693 2412.00877 2.03237509",
        "647 358 22.0384756 6.18315728 252.145078 4.32092307",
        "900 0.241 0.100062559 1.75890657 724.027147 9.16653194",
        "900 52.615 20.0000690 1.93510526 698.445674 6.59070225",
        "900 870.769 700.000006 2.66422350 2019.33608 4.17223802",
    ],
)
def test_iapws_95_in_one_phase(row):
    T, rho, *printed = row.split()
    found = full("water")[0].evaluate(T=float(T), rho=float(rho), outputs="p,cv,speed_of_sound,s")
    for name, unit, value in zip(found, (1e6, 1e3, 1, 1e3), printed, strict=False):
        assert_printed(found[name] / unit, value)


# Table 8: T, p in MPa, and then ρ, h in kJ/kg and s in kJ/(kg K) of the liquid and the vapour
@pytest.mark.parametrize(
    "row",
    [
        "275 0.000698451167 999.887406 0.00550664919 7.75972202 2504.28995 0.0283094670 9.10660121",
        "450 0.932203564 890.341250 4.81200360 749.161585 2774.41078 2.10865845 6.60921221",
        "625 16.9082693 567.090385 118.290280 1686.26976 2550.71625 3.80194683 5.18506121",
    ],
)
def test_iapws_95_on_the_saturation_line(row):
    T, *printed = row.split()
    found = fv.fluid("water").evaluate(T=float(T), Q=[0, 1], outputs="p,rho,h,s")
    values = [found["p"][0] / 1e6, *found["rho"], *found["h"] / 1e3, *found["s"] / 1e3]
    for value, expected in zip(values, printed, strict=True):
        assert_printed(value, expected)
