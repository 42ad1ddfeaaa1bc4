import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import fastvirial as fv
from fastvirial.fitting.measured.regression import MAX_LEVERAGE
from fastvirial.fitting.measured.selection import _left_out
from tests.fitting.measured import synthetic
from tests.published import FOLDER

TARGETS = [0.01, 0.08, 0.03]  # in density, cp and the speed of sound


@pytest.mark.parametrize(("seed", "name"), list(enumerate(synthetic.FLUIDS)))
@pytest.mark.slow
def test_the_error_of_each_filling_is_not_taken_for_signal(seed, name):
    table = synthetic.isochores(name, seed)
    fit = fv.fit(table, name)
    assert fit.series == "8 isochores"
    assert (synthetic.worst_errors(fit.fluid, name, table)[0] < TARGETS).all()
    assert 0.0015 < fit.held_out < 0.008  # the fillings' 0.4 %, not the points' 0.03 %
    # The whole measured region is kept: every point, and the densest isochore up to its end.
    assert fit.points["in_domain"].all() and "disagree" not in str(fit)
    assert not fit.fluid.evaluate(T=table["T"], p=table["p"])["status"].any()


@pytest.mark.slow
def test_the_equivalent_equations_vary_as_repeated_experiments_do():
    state = {"T": 370.0, "p": 5e5}
    fits = [fv.fit(synthetic.isochores("R245fa", k), "R245fa", matrix="3,1") for k in range(12)]
    scatter = np.std([one.fluid.evaluate(**state)["rho"] for one in fits])
    assert np.mean([one.uncertainty(**state)["rho"] for one in fits]) == approx(scatter, rel=0.4)


def test_isochores_that_drift_and_are_shuffled_are_recognised():
    table = synthetic.isochores("R134a", 0)
    rho = table["rho"] * (1 - 5e-5 * (table["T"] - 260))
    order = np.random.default_rng(0).permutation(len(rho))
    fit = fv.fit({name: column[order] for name, column in (table | {"rho": rho}).items()}, "R134a")
    assert fit.series == "8 isochores"
    assert fit.points["series"].tolist() == np.unique(table["rho"], False, True)[1][order].tolist()


@pytest.mark.parametrize(("axis", "expected"), [(0, "7 isochores"), (1, "6 isotherms")])
def test_in_a_grid_the_series_are_those_that_share_an_error(axis, expected):
    rho, T = np.meshgrid(np.linspace(5, 35, 7), np.linspace(310, 400, 6), indexing="ij")
    random = np.random.default_rng(0)
    shared = np.expand_dims(random.normal(1, 3e-3, T.shape[axis]), 1 - axis)
    p = PropsSI("P", "T", T.ravel(), "D", rho.ravel(), "R134a").reshape(T.shape)
    fit = fv.fit({"T": T, "rho": rho, "p": p * shared * random.normal(1, 2e-4, T.shape)}, "R134a")
    assert fit.series == expected
    assert fit.fluid.model.accuracy["series_error_percent"] == approx(0.3, rel=0.6)


def test_a_series_column_groups_scattered_points():
    random, runs = np.random.default_rng(0), np.repeat(np.arange(8), 10)
    T, rho = random.uniform(310, 400, 80), random.uniform(2, 40, 80)
    table = synthetic.measured("R134a", T, rho, runs, 0)
    plain = fv.fit(table, "R134a")
    labelled = fv.fit(
        table | {"series": [" run\xa00", *(f"run {k}" for k in runs[1:-1]), ""]}, "R134a"
    )
    assert (plain.series, labelled.series) == ("", "8 labelled, 1 single point")
    assert (synthetic.worst_errors(labelled.fluid, "R134a", table)[0] < [0.002, 0.03, 0.01]).all()


def test_coarse_labels_do_not_hide_the_fillings():
    table = synthetic.isochores("R134a", 5)
    laboratory = np.unique(table["rho"], return_inverse=True)[1] // 2
    assert fv.fit(table | {"series": laboratory}, "R134a").series == "8 isochores"


def test_isochores_that_branch_off_one_burnett_run_are_not_separate_fillings():
    assert fv.fit(FOLDER / "r218_hfe347mcc_pvtx.csv", "R218/HFE347mcc", matrix="2,1/1").series == ""


def test_an_outlier_smaller_than_the_fillings_error_is_found():
    table = synthetic.isochores("R245fa", 1)
    table["p"][40] *= 1.003
    assert fv.fit(table, "R245fa").outliers == [41]


def test_left_out_residuals_are_those_of_the_hat_matrix():
    random = np.random.default_rng(0)
    basis, after = np.linalg.qr(random.normal(size=(20, 4)))[0][:6], random.normal(size=(6, 1))
    expected = np.linalg.solve(np.eye(6) - MAX_LEVERAGE * basis @ basis.T, after)
    assert _left_out(basis[:, :3], basis[:, 3:], after) == approx(expected)


@pytest.mark.parametrize("cp0", [None, "none"])
def test_where_the_equivalent_equations_disagree_the_domain_ends(cp0):
    table = synthetic.isochores("CO2", 3, dew=(0.75, 0.99), top=1.1, count=10, shared=0.02)
    fit = fv.fit(table, "CO2", matrix="4,3,2,1", cp0=cp0)
    assert "disagree" in str(fit) and "inf" not in str(fit) and "nan" not in str(fit)
    T, p = synthetic.states(table)
    found = fit.fluid.evaluate(T=T, p=p, outputs="rho")
    good = found["status"] == 0
    assert 0 < fit.points["in_domain"].sum() < len(table["T"])
    assert (fit.uncertainty(T, p)["rho"] / found["rho"])[good].max() < 0.0105
