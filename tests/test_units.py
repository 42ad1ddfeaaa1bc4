import numpy as np
import pytest
from pytest import approx

from fastvirial import FastvirialError
from fastvirial.quantities import UNITS
from fastvirial.units import PRESSURE_DIFFERENCE, find_unit, parse_quantity


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("T", "80C", 353.15),
        ("T", "−20°C", 253.15),
        ("T", "212 degF", 373.15),
        ("T", "30 °С", 303.15),
        ("p", "2.05 MPa", 2.05e6),
        ("p", "2.05mpa", 2.05e6),
        ("p", "1013.25 MBAR", 101325),
        ("p", "760 Torr", 101325),
        ("p", "4 bar(a)", 4e5),
        ("p", "1 кгс/см²", 98066.5),
        ("h", "430kJ/kg", 430e3),
        ("h", "1 Btu/lb", 2326),
        ("s", "1.7 kJ kg⁻¹ K⁻¹", 1700),
        ("s", "1 Btu/(lb °F)", 4186.8),
        ("rho_molar", "1.5 mol/L", 1500),
        ("B", "-50cm3/mol", -5e-5),
        ("x", "85%", 0.85),
        ("x_mass", "5 wt%", 0.05),
    ],
)
def test_conversion_is_exact(name, text, value):
    assert parse_quantity(name, text) == value


def test_psi_is_nists():
    assert parse_quantity("p", "1 psia") == approx(6894.757, abs=1e-3)


@pytest.mark.parametrize("name", [name for name, unit in UNITS.items() if unit != "1"])
def test_every_quantity_takes_its_own_unit(name):
    assert parse_quantity(name, f"2.5 {UNITS[name]}") == 2.5


@pytest.mark.parametrize("unit", ["barg", "PSIG", "bar(g)", "kPa gauge", "бар изб.", "ати", "barü"])
def test_gauge_pressure_is_refused(unit):
    with pytest.raises(FastvirialError, match="gauge"):
        parse_quantity("p", f"1 {unit}")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("p", "1mPa", "millipascal"),
        ("p", "1,5bar", "comma"),
        ("p", "1 K", "not a unit of p"),
        ("p", "1e999", "too large"),
        ("T", "nan", "not a number"),
        ("T", "1.2.3", "not a number"),
        ("rho", "1 mol/L", "Use rho_molar"),
        ("x", "5 mass%", "Use x_mass"),
    ],
)
def test_refusals_name_their_cause(name, text, cause):
    with pytest.raises(FastvirialError, match=cause):
        parse_quantity(name, text)


@pytest.mark.parametrize(("name", "unit"), [("T", "C"), ("T", "F"), ("p", "MPa"), ("x", "%")])
def test_arrays_convert_as_single_values_do(name, unit):
    numbers = np.random.default_rng(0).uniform(-50, 150, 300).round(4)
    expected = [parse_quantity(name, f"{number}{unit}") for number in numbers]
    assert find_unit(UNITS[name], unit).to_si(numbers).tolist() == expected


def test_a_pressure_difference_has_the_units_of_pressure():
    assert parse_quantity("dp", "5.3kPa", PRESSURE_DIFFERENCE) == 5300


def test_lengths_and_dipole_moments():
    for text in "3.5A", "3.5 Å", "0.35nm", "350pm", "3.5e-10":
        assert parse_quantity("sigma", text, "m") == 3.5e-10
    for text in "1D", "1 debye", "3.33564095e-30 C m":
        assert parse_quantity("mu", text, "C m") == pytest.approx(3.33564095e-30, rel=1e-9, abs=0)
