from itertools import permutations

import numpy as np
import pytest
from chemicals import virial as peer
from pytest import approx

import fastvirial as fv
from fastvirial.correlations.cross_virial import RULES
from fastvirial.quantities import GAS_CONSTANT as R
from tests.correlations import reference

EXAMPLE = (303.0, 1e6, 0.5)
PAVLOV = dict(B1=-11.0e-6, B2=-84.9e-6, method="pavlov", densities=(403.3, 420.0))


def test_the_three_rules_on_values():
    assert fv.combine_virials([-8, 8], [-64, 64], "arithmetic") == approx([-36, 36])
    assert fv.combine_virials([-4, 4, 0], [-9, 9, -1], "woolley") == approx([-6, 6, 0])
    assert fv.combine_virials([-8, 8, 8, 0], [-64, 64, -64, 8], "amdur-mason") == approx(
        [-27, 27, -1, 1], rel=1e-14
    )


def test_woolleys_rule_on_opposite_signs_is_a_flagged_nan():
    with pytest.warns(fv.RangeWarning, match="1 of 2 .* differ in sign"):
        assert np.isnan(fv.combine_virials([11.7, -11.0], -85.5, "woolley")).tolist() == [1, 0]


@pytest.mark.parametrize("rule", RULES)
def test_mixing_ignores_order_and_reduces_to_the_pure_fluid(rule):
    T, parts = np.array([280.0, 340.0]), [("R134a", 0.2), ("R125", 0.3), ("CO2", 0.5)]
    first, *others = (fv.mixture_second_virial(order, T, rule) for order in permutations(parts))
    assert np.array(others) / first == approx(1, rel=1e-13)
    pure = fv.mixture_second_virial({"R134a": 0, "R125": 1, "CO2": 0}, T, rule)
    np.testing.assert_array_equal(pure, fv.second_virial("R125", T))


@pytest.mark.parametrize("rule", RULES)
def test_a_fluid_paired_with_itself_has_its_own_B(rule):
    own = {"corresponding-states": "tsonopoulos", "lorentz-berthelot": "stockmayer"}.get(rule)
    B = fv.second_virial("R125", 300, own)
    assert fv.cross_virial("R125", "R125", 300, rule) == approx(B, rel=1e-12, abs=0)


def test_quadratic_mixing_of_many_components_with_a_composition_per_row():
    rng = np.random.default_rng(3)
    x, B = rng.dirichlet(np.ones(12), 70).T, rng.normal(size=(12, 12, 70))
    B = B + B.transpose(1, 0, 2)
    assert fv.quadratic_mixing(x, B) == approx(np.einsum("ir,jr,ijr->r", x, x, B), rel=1e-11)


def test_fractions_that_do_not_add_up_are_flagged():
    with pytest.warns(fv.RangeWarning, match="2 of 3 .* add up to 1"):
        B = fv.quadratic_mixing([[0.5, 0.6, 1.5], [0.5, 0.6, -0.5]], [[1, 2], [2, 3]])
    np.testing.assert_array_equal(B, [2, np.nan, np.nan])


def test_a_mixture_out_of_range_warns_once():
    with pytest.warns(fv.RangeWarning) as caught:
        fv.mixture_second_virial({"R125": 0.5, "R134a": 0.5}, [100, 300], method="kletskii-general")
    assert [warning.filename for warning in caught] == [__file__]


def test_corresponding_states_match_chemicals():
    pair = [reference.constants(name) for name in ("Methane", "n-Butane")]
    Tc, pc, omega, rho = np.transpose(
        [(s.T_critical, s.p_critical, s.acentric_factor, s.rho_molar_critical) for s in pair]
    ).tolist()
    T12 = peer.Tarakad_Danner_virial_CSP_Tcijs(Tc, [[0, 0.04], [0.04, 0]])
    p12 = peer.Tarakad_Danner_virial_CSP_Pcijs(Tc, pc, [1 / one for one in rho], T12)
    expected = peer.BVirial_Tsonopoulos(320, T12[0][1], p12[0][1], np.mean(omega))
    assert fv.cross_virial(*pair, 320, k12=0.04) == approx(expected, rel=1e-12, abs=0)


def test_lorentz_berthelot():
    helium, carbon_dioxide = fv.Potential(2.6e-10, 10.22), fv.Potential(4e-10, 190)
    expected = fv.second_virial(fv.Potential(3.3e-10, np.sqrt(10.22 * 190)), 303)
    found = fv.cross_virial(helium, carbon_dioxide, 303, "lorentz-berthelot")
    assert found == approx(expected, rel=1e-12, abs=0)


def test_lorentz_berthelot_on_estimated_constants_is_near_the_reference():
    names = "Nitrogen", "Methane"
    mixed = reference.dilute("Bvirial", "Nitrogen[0.5]&Methane[0.5]")(300)
    B12 = 2 * mixed - sum(reference.dilute("Bvirial", name)(300) for name in names) / 2
    found = fv.cross_virial(*map(reference.constants, names), 300, "lorentz-berthelot")
    assert found == approx(B12, abs=4e-6)


def test_lorentz_berthelot_keeps_the_attraction_of_two_polar_fluids():
    mixed = reference.dilute("Bvirial", "R32[0.5]&R125[0.5]")(300)
    B12 = 2 * mixed - sum(reference.dilute("Bvirial", name)(300) for name in ("R32", "R125")) / 2
    assert fv.cross_virial("R32", "R125", 300, "lorentz-berthelot") == approx(B12, rel=0.1)


def test_pavlovs_cluster_sizes():
    X = fv.mean_cluster_size(303, 1e6, PAVLOV["densities"], [PAVLOV["B1"], PAVLOV["B2"]])
    assert X == approx([1.0115, 1.0204], abs=5e-5)
    assert fv.cluster_size_from_fractions([0.9, 0.07, 0.03]) == approx(0.9 + 0.14 + 0.09)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (PAVLOV | {"cluster_sizes": (1.011, 1.02)}, -60.8),
        (PAVLOV | {"cluster_sizes": (1, 1)}, -22.2),
        ({"B1": -14.85e-6, "B2": -118.5e-6}, -43.8),
    ],
)
def test_pavlovs_example(given, expected):
    assert 1e6 * fv.invert_pressure_effect(*EXAMPLE, dp=5300, **given) == approx(expected, abs=0.05)


@pytest.mark.parametrize(
    "options",
    [{}, {"method": "pavlov"}, {"method": "pavlov", "densities": (400.0, 430.0)}],
)
def test_the_pressure_effect_inverts_to_its_B12(options):
    rng = np.random.default_rng(4)
    state = rng.uniform([280, 1e5, 0.05], [400, 3e6, 0.95], (200, 3)).T
    B1, B2, B12 = rng.uniform(-150e-6, 20e-6, (3, 200))
    dp = fv.pressure_effect(*state, B1=B1, B2=B2, B12=B12, **options)
    found = fv.invert_pressure_effect(*state, B1=B1, B2=B2, dp=dp, **options)
    assert found == approx(B12, rel=0, abs=1e-16)


def test_the_exact_pressure_effect_solves_the_virial_equation():
    T, p, share, B = 303.0, 2e6, 0.3, np.array([[-15e-6, -42e-6], [-42e-6, -118e-6]])
    rho = [np.roots([pure, 1, -p / (R * T)]).min() for pure in B.diagonal()]
    amounts = np.array([share, 1 - share]) * rho
    expected = R * T * (amounts.sum() + amounts @ B @ amounts) - p
    found = fv.pressure_effect(T, p, share, B1=B[0, 0], B2=B[1, 1], B12=B[0, 1])
    assert found == approx(expected, rel=1e-10)


def test_rows_that_cannot_be_inverted_are_flagged():
    with pytest.warns(fv.RangeWarning, match="4 of 5"):
        B12 = fv.invert_pressure_effect(
            303, [1e6, 9e6, -1, 1e6, 1e6], [0.5, 0.5, 0.5, 0, 50], B1=-15e-6, B2=-118e-6, dp=5300
        )
    assert np.isnan(B12).tolist() == [False, True, True, True, True]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fv.cross_virial("R125", "CO2", 300, "wooley"), "Did you mean woolley.*arithmetic"),
        (lambda: fv.cross_virial("R125", "CO2", 300, "woolley", k12=0.1), "takes no kij"),
        (lambda: fv.quadratic_mixing([0.5, 0.5], [[1, 2], [3, 4]]), "symmetric"),
        (lambda: fv.quadratic_mixing([0.5, 0.5], [1, 2]), "n rows of n"),
        (lambda: fv.combine_virials([1, 2], [1, 2, 3], "woolley"), "broadcast"),
        (lambda: fv.pressure_effect(*EXAMPLE, B1=0, B2=0, B12=0, densities=(1, 1)), "pavlov"),
    ],
)
def test_a_bad_job_is_explained(call, message):
    with pytest.raises(fv.FastvirialError, match=message):
        call()
