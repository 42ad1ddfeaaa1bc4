import numpy as np
import pytest
from pytest import approx

import fastvirial as fv
from tests.published import published

R125 = published("stockmayer_r125")
R125_B = R125["B_measured_cm3_g"] * 0.120021e-3


def reduced_B(T_star, t_star=0.0):
    potential = fv.Potential(4e-10, 100.0, t_star)
    return fv.second_virial(potential, 100.0 * np.asarray(T_star)) / potential.b0


def by_quadrature(T_star, t_star):
    """The defining integral, over three angles and over w = (σ/r)³."""
    cosines, weights = np.polynomial.legendre.leggauss(48)
    a, b, turn = np.meshgrid(cosines, cosines, np.cos((np.arange(24) + 0.5) * np.pi / 24))
    g = 2 * a * b - np.sqrt((1 - a * a) * (1 - b * b)) * turn
    share = np.multiply.outer(np.outer(weights, weights), np.full(24, 1 / 96))
    top = 2.5 * max(1, T_star**0.25) + t_star  # beyond it the Mayer function is −1
    nodes, widths = np.polynomial.legendre.leggauss(120)
    total = 1 / top
    for w, width in zip(top * (nodes + 1) / 2, top * widths / 2, strict=True):
        energy = 4 * (w**4 - w**2) - np.sqrt(8) * t_star * g * w
        total -= width * np.sum(share * np.expm1(-energy / T_star)) / w**2
    return total


@pytest.mark.parametrize(
    ("T_star", "t_star"), [(0.3, 0), (400, 0), (0.5, 0.4), (1.15, 1.2), (10, 1.2), (0.8, 2.0)]
)
def test_the_series_equals_the_integral(T_star, t_star):
    assert reduced_B(T_star, t_star) == approx(by_quadrature(T_star, t_star), rel=1e-6)


def test_the_stockmayer_table():
    assert reduced_B(R125["T_star"], 1.2) == approx(R125["B_star"], rel=0.0013)
    B = fv.second_virial("R125", R125["T_star"] * 156.5, "stockmayer") / 0.120021e-3
    # The paper's b₀ of 1.1818 cm³/g is 0.01 % below ⅔πNσ³.
    assert B == approx(R125["B_stockmayer_cm3_g"], rel=0.0014)


def test_pavlovs_lennard_jones_values():
    assert reduced_B([2.75, 1.60]) == approx([-0.2036, -1.0519], abs=5e-5)
    assert fv.Potential(3.5e-10, 110).b0 == approx(54e-6, abs=5e-7)
    assert fv.Potential(4e-10, 190).b0 == approx(80.7e-6, abs=5e-8)


def test_the_series_is_not_extrapolated_past_its_convergence():
    with pytest.warns(fv.RangeWarning, match="above 20 K"):
        B = fv.second_virial(fv.Potential(4e-10, 100), [19, 25], extrapolate=True)
    assert np.isnan(B).tolist() == [True, False]


@pytest.mark.parametrize(
    "truth",
    [fv.Potential(3.4e-10, 120), fv.Potential(2.65e-10, 380, 1.2), fv.Potential(4e-10, 250, 0.5)],
)
def test_a_fit_recovers_the_constants(truth):
    T = truth.epsilon_k * np.geomspace(0.8, 6, 12)
    found = fv.fit_potential(T, fv.second_virial(truth, T)).potential
    assert (found.sigma * 1e10, found.epsilon_k) == approx(
        (truth.sigma * 1e10, truth.epsilon_k), 1e-4
    )
    assert found.t_star == approx(truth.t_star, abs=1e-3)


def test_a_fit_to_r125_beats_the_papers_constants():
    paper = fv.second_virial("R125", R125["T_K"], "stockmayer") / R125_B - 1
    fixed, free = (fv.fit_potential(R125["T_K"], R125_B, t_star=t) for t in (1.2, None))
    assert free.rms <= fixed.rms < np.sqrt(np.mean(paper**2))
    assert (fixed.potential.sigma * 1e10, fixed.potential.epsilon_k) == approx((4.827, 156.5), 0.03)
    assert R125_B + free.residuals == approx(fv.second_virial(free.potential, R125["T_K"]))


def test_an_uncertain_point_counts_for_little():
    T = np.array([150.0, 200, 300, 400, 600])
    B = fv.second_virial(fv.Potential(3.4e-10, 120), T) + np.array([0, 3e-5, 0, 0, 0])
    fit = fv.fit_potential(T, B, t_star=0, uncertainty=[1e-7, 1e-3, 1e-7, 1e-7, 1e-7])
    assert fit.potential.epsilon_k == approx(120, rel=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fv.fit_potential([300, 400], [-1e-4, -5e-5]), "3 or more temperatures"),
        (lambda: fv.fit_potential(R125["T_K"], R125_B * 1e6), "m³/mol"),
        (lambda: fv.fit_potential([300, 400, 500], [-1e-4, np.nan, 0]), "finite"),
        (lambda: fv.fit_potential(R125["T_K"], R125_B, t_star=-1), "t_star must"),
        (lambda: fv.Potential(3.4, 120), "sigma is in m"),
    ],
)
def test_a_bad_job_is_explained(call, message):
    with pytest.raises(fv.FastvirialError, match=message):
        call()
