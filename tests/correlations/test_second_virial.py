import warnings

import numpy as np
import pytest
from chemicals import virial as peer
from pytest import approx

import fastvirial as fv
from fastvirial.correlations.published import SUBSTANCES
from fastvirial.correlations.substance import DEBYE
from fastvirial.correlations.virial_methods import identify
from fastvirial.kernels.simd.lanes import WIDTH
from tests.correlations import reference
from tests.published import published

TABLE = published("second_virial")
EQUATIONS = list(dict.fromkeys(zip(TABLE["fluid"].tolist(), TABLE["method"].tolist(), strict=True)))
ETHANOL = dict(T_critical=514.0, p_critical=6.137e6, acentric_factor=0.635)


def rows_of(fluid, method):
    rows = (TABLE["fluid"] == fluid) & (TABLE["method"] == method)
    return TABLE["T_K"][rows], TABLE["B_cm3_g"][rows]


def test_the_tables_hold_269_values_of_13_equations():
    assert len(TABLE["T_K"]) == 269
    assert len({pair for pair in EQUATIONS if pair[1] != "kletskii-general"}) + 1 == 13


@pytest.mark.parametrize(("fluid", "method"), EQUATIONS)
def test_published_values(fluid, method):
    T, printed = rows_of(fluid, method)
    B = fv.second_virial(fluid, T, method) / SUBSTANCES[fluid].molar_mass * 1e3
    if fluid == "methane":
        assert B == approx(printed, abs=0.006)
    else:  # the worst, 0.045 %, is half of the last digit of −11.23
        assert round(100 * np.abs(B / printed - 1).max(), 2) <= 0.04


def test_mitropovs_equation_gives_the_measured_column_of_the_stockmayer_table():
    table = published("stockmayer_r125")
    B = fv.second_virial("R125", table["T_K"], "mitropov") / 0.120021 * 1e3
    sound = table["T_K"] != 266.05  # printed as −4.121; the equation and table 8 imply −4.081
    assert B[sound] == approx(table["B_measured_cm3_g"][sound], rel=1e-3)


def test_boyle_temperature():
    assert fv.boyle_temperature("methane", "kletskii") == approx(508.66, abs=0.005)
    assert fv.boyle_temperature(fv.Potential(3e-10, 100)) == approx(341.7928, abs=1e-4)
    with pytest.raises(fv.FastvirialError, match="does not pass through zero from 230 to 400 K"):
        fv.boyle_temperature("R134a", "tillner-roth")
    T = fv.boyle_temperature("ethane", "buecker-wagner", extrapolate=True)
    assert reference.dilute("Bvirial", "Ethane")(T) == approx(0, abs=1e-8)


@pytest.mark.parametrize(
    ("fluid", "method"), [*EQUATIONS, ("R125", "stockmayer"), ("CO2", "model")]
)
@pytest.mark.parametrize("order", [1, 2, 3])
def test_each_derivative_is_the_slope_of_the_one_before(fluid, method, order):
    equation = identify(fluid).equation(method)
    T = np.geomspace(equation.T_min, equation.T_max, 9)[1:-1]
    below, above = (
        fv.second_virial(fluid, T + step, method, derivative=order - 1) for step in (-0.01, 0.01)
    )
    slope = fv.second_virial(fluid, T, method, derivative=order)
    assert slope == approx((above - below) / 0.02, rel=1e-5, abs=1e-6 * np.abs(slope).max())


@pytest.mark.parametrize("order", range(4))
@pytest.mark.parametrize("haloalkane", [False, True])
def test_general_methods_match_chemicals(order, haloalkane):
    substance = fv.Substance(**ETHANOL, dipole_moment=1.44 * DEBYE, haloalkane=haloalkane)
    Tc, pc, omega = ETHANOL.values()
    a = peer.Meng_virial_a(Tc, pc, 1.44, haloalkane)
    T = np.geomspace(0.5 * Tc, 10 * Tc, 50)

    def close(expected):
        return approx([expected(one) for one in T], rel=1e-10, abs=0)

    assert fv.second_virial(substance, T, "tsonopoulos", derivative=order) == close(
        lambda T: peer.BVirial_Tsonopoulos(T, Tc, pc, omega, order)
    )
    assert fv.second_virial(substance, T, "Meng–Duan–Li", derivative=order) == close(
        lambda T: peer.BVirial_Meng(T, Tc, pc, 1.0, omega, a)[order]
    )
    assert fv.third_virial(substance, T, "orbey-vera", derivative=order) == close(
        lambda T: peer.CVirial_Orbey_Vera(T, Tc, pc, omega)[order]
    )


def test_kletskii_general_from_constants_alone():
    constants = dict(T_critical=374.21, p_critical=4.0593e6, molar_mass=0.102032)
    T, printed = rows_of("R134a", "kletskii-general")
    B = fv.second_virial(fv.Substance(**constants, dipole_moment=6.865e-30), T)
    assert B / 0.102032 * 1e3 == approx(printed, rel=4e-4)


def test_kletskii_general_refuses_a_substance_unlike_the_ethanes():
    with pytest.warns(fv.RangeWarning, match="fitted only to molar masses of 30 to 138"):
        assert np.isnan(fv.second_virial("methane", 200, "kletskii-general"))
    assert fv.second_virial("methane", 200, "kletskii-general", extrapolate=True) < 0


@pytest.mark.parametrize("name", ["R134a", "CO2", "water", "R218"])
def test_a_models_own_coefficients_are_those_it_evaluates(name):
    fluid = fv.fluid(name)
    T = np.linspace(fluid.model.domain.T_min, fluid.model.domain.T_max, 40)
    own = fluid.evaluate(T=T, rho=1e-9, outputs=["B", "dB_dT", "C"])
    for found, key in (
        (fv.second_virial(name, T), "B"),
        (fv.second_virial(fluid, T, "model", derivative=1), "dB_dT"),
        (fv.third_virial(name, T), "C"),
    ):
        assert found == approx(own[key], rel=1e-8, abs=1e-8 * np.abs(own[key]).max())


@pytest.mark.parametrize(
    ("alias", "method"),
    [
        ("R170", "buecker-wagner"),
        ("Ethane", "buecker-wagner"),
        ("r-134A", "tillner-roth"),
        ("811-97-2", "tillner-roth"),
        ("R152A", "kletskii"),
        ("CH4", "sychev"),
        ("R50", "sychev"),
    ],
)
def test_the_papers_fluids_go_by_their_usual_names(alias, method):
    assert method in fv.virial_methods(alias)


def test_a_library_fluid_gets_its_dipole_moment():
    assert fv.substance("water").dipole_moment == approx(1.85 * DEBYE, rel=1e-9, abs=0)
    assert "meng-duan-li" in fv.virial_methods(fv.fluid("R134a"))


def test_a_blend_without_a_critical_point_gets_a_pseudo_critical_one():
    blend = fv.fluid("R454C").model.blend
    mean = sum(x * reference.constants(name).T_critical for name, x in blend.items())
    assert fv.substance("R454C").T_critical == approx(mean, rel=0.02)
    assert "tsonopoulos" in fv.virial_methods("R454C")


def test_out_of_range_is_nan_with_one_warning_at_the_caller():
    T = np.tile([229.9, 300, 400.1, np.nan], 30_000)
    with pytest.warns(fv.RangeWarning, match="60,000 of 120,000 .* 230 to 400 K") as caught:
        B = fv.second_virial("R134a", T, "tillner-roth", threads=2)
    assert [warning.filename for warning in caught] == [__file__]
    assert np.isnan(B).tolist() == [True, False, True, True] * 30_000


def test_extrapolation_and_missing_values_are_silent():
    with warnings.catch_warnings(action="error"):
        B = fv.second_virial("R134a", [200, 450, np.nan], "tillner-roth", extrapolate=True)
    assert B[:2] == approx(reference.dilute("Bvirial", "R134a")([200, 450]), rel=1e-4)
    assert np.isnan(B[2])


@pytest.mark.parametrize("method", ["tillner-roth", "tsonopoulos"])
def test_impossible_temperatures_are_nan_even_when_extrapolating(method):
    with pytest.warns(fv.RangeWarning, match="5 of 5"):
        B = fv.second_virial("R134a", [0, -300, np.inf, 5e-324, 1e-90], method, extrapolate=True)
    assert np.isnan(B).all()


def test_a_value_does_not_depend_on_its_array():
    T = np.random.default_rng(0).uniform(220, 420, 3 * WIDTH + 5)
    B = fv.second_virial("R161", T, "wu-zhou")
    for part in [slice(0), slice(1), slice(3, WIDTH + 2), slice(WIDTH), slice(None, None, -3)]:
        np.testing.assert_array_equal(fv.second_virial("R161", T[part], "wu-zhou"), B[part])
    grid = T[:12].reshape(3, 4).T
    np.testing.assert_array_equal(fv.second_virial("R161", grid, "wu-zhou"), B[:12].reshape(3, 4).T)
    assert fv.second_virial("R161", T[7], "wu-zhou") == B[7]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fv.second_virial("R134a", 300, "sychev"), "Methods for its B: .*tillner-roth"),
        (lambda: fv.second_virial("R134a", 300, "tilner-roth"), "Did you mean tillner-roth"),
        (lambda: fv.second_virial(fv.Substance(**ETHANOL), 300, "meng-duan-li"), "lacks dipole"),
        (lambda: fv.second_virial("R218/HFE347mcc", 300), "depend on its composition"),
        (lambda: fv.second_virial("R134b", 300), "Unknown fluid"),
        (lambda: fv.second_virial("R134a", "300"), "real numbers"),
        (lambda: fv.second_virial("R134a", 300, derivative=-1), "derivative must be"),
        (lambda: fv.Substance(molar_mass=102.0), "kg/mol"),
        (lambda: fv.Substance(dipole_moment=2.06), "debye"),
        (lambda: fv.substance("R134a", Tc=300), "Unknown constant"),
    ],
)
def test_a_bad_job_is_explained(call, message):
    with pytest.raises(fv.FastvirialError, match=message):
        call()
