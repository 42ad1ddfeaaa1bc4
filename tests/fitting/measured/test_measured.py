from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import fastvirial as fv
from fastvirial.cli.main import main
from fastvirial.quantities import GAS_CONSTANT
from tests.published import FOLDER, published

PAPER = FOLDER / "r218_hfe347mcc_pvtx.csv"
EXAMPLE = Path(FOLDER.parent, "r218_hfe347mcc_measurements.csv")
BLEND = "R218/HFE347mcc"
MASS = PropsSI("M", "R134a")


def dew_pressure(T):
    return PropsSI("P", "T", T, "Q", 1, "R134a")


def r134a(noise=3e-4, seed=0, top=0.95):
    """Six isotherms, each up to a share of its dew pressure."""
    T = np.repeat(np.linspace(280, 355, 6), 10)
    p = dew_pressure(T) * np.tile(np.linspace(0.1, top, 10), 6)
    rho = PropsSI("D", "T", T, "P|gas", p, "R134a")
    return {"T": T, "p": p, "rho": rho * np.random.default_rng(seed).normal(1, noise, len(T))}


def random_states(low, high):
    random = np.random.default_rng(1)
    T = random.uniform(280, 355, 1000)
    return T, dew_pressure(T) * random.uniform(low, high, len(T))


@pytest.fixture(scope="module")
def paper_fit():
    return fv.fit(PAPER, BLEND)


@pytest.fixture(scope="module")
def pure_fit():
    T = np.linspace(270, 370, 11)
    cp0 = {"T": T, "cp": PropsSI("CP0MASS", "T", T, "P", 100, "R134a")}
    return fv.fit(r134a(), molar_mass=MASS, cp0=cp0)


def test_the_refit_beats_the_papers_sigma_z_on_held_out_points_too(paper_fit):
    assert len(paper_fit.points["T"]) == 58
    assert paper_fit.sigma_z < paper_fit.held_out <= 0.00209


def test_the_refit_agrees_with_the_papers_table(paper_fit):
    states = {"T": [[333.15], [353.15]], "p": [1e5, 5e5, 1e6], "x": 0.9, "outputs": "rho"}
    expected = fv.fluid(BLEND, model="sukhikh").evaluate(**states)["rho"]
    assert paper_fit.fluid.evaluate(**states)["rho"] == approx(expected, rel=0.00418)  # 2 σ_z


def test_the_papers_wet_rows_and_uncovered_states_are_flagged(paper_fit):
    rows = published("r218_hfe347mcc_pvtx")
    fixed = {"T": rows["T_K"], "x_mass": 1 - rows["HFE347mcc_mass_percent"] / 100, "outputs": "Z"}
    for given in ({"p": rows["p_bar"] * 1e5}, {"rho_molar": 1000 / rows["v_m3_kmol"]}):
        good = paper_fit.fluid.evaluate(**fixed, **given)["status"] == 0
        assert not good[rows["phase"] == "wet"].any()
        assert good[(rows["phase"] == "gas") & (rows["T_K"] < 354)].all()
    T, p, x = np.transpose(
        [(310, 1e5, 0.81), (370, 1e5, 0.9), (340, 1e5, 0.5), (333.15, 15e5, 0.85)]
    )
    assert paper_fit.fluid.evaluate(T=T, p=p, x=x)["status"].all()


@pytest.mark.slow
def test_the_command_writes_a_model_that_table_runs_on(tmp_path, capsys):
    model, plot, table = (str(tmp_path / name) for name in ("my.toml", "my.png", "t.parquet"))
    assert main(["fit", str(EXAMPLE), "--fluid", BLEND, "-o", model, "--plot", plot]) == 0
    assert "Left out 13 rows marked wet" in capsys.readouterr().out
    assert fv.fluid(model).model.accuracy["sigma_z_percent"] <= 0.209
    assert Path(plot).read_bytes().startswith(b"\x89PNG")
    assert main(["table", model, "--T", "50C:80C:4", "--p", "2bar", "--x", "0.9", "-o", table]) == 0
    assert pq.read_table(table)["status"].to_pylist() == [0] * 4
    assert main(["fit", str(EXAMPLE), "--fluid", BLEND, "-o", model]) == 2


@pytest.mark.slow
def test_a_known_binary_equation_is_recovered():
    def second(T, x):
        return (3e-4 - 0.2 / T) * (1 - 0.5 * x + 0.2 * x**2)

    T, rho, x = np.meshgrid([300.0, 330, 360, 390], [50.0, 200, 400, 600], [0, 0.3, 0.6, 1])
    table = {"T": T, "rho_molar": rho, "x": x, "Z": 1 + second(T, x) * rho + 2e-8 * rho**2}
    for matrix in (None, "2,1/2/2", [[2, 1], [2], [2]]):
        result = fv.fit(table, "A/B", molar_mass=[0.05, 0.1], matrix=matrix)
        out = result.fluid.evaluate(T=345, rho_molar=300, x=0.45, outputs=["B", "C"])
        assert (out["B"], out["C"]) == approx((second(345, 0.45), 2e-8), rel=1e-6, abs=0)


def test_between_noisy_isotherms_the_fit_is_close_to_coolprop(pure_fit):
    T, p = random_states(0.05, 0.6)
    out = pure_fit.fluid.evaluate(T=T, p=p, outputs=["rho", "h"])
    assert not out["status"].any()
    assert pure_fit.sigma_z == approx(3e-4, rel=0.3)
    assert out["rho"] == approx(PropsSI("D", "T", T, "P", p, "R134a"), rel=6e-4)
    offset = out["h"] - PropsSI("H", "T", T, "P", p, "R134a")
    assert np.std(offset) < 300  # J/kg, where h spans 70,000


@pytest.mark.parametrize("labelled", [False, True])
def test_no_wet_state_between_isotherms_is_vouched_for(labelled):
    phase = {"phase": np.tile(["gas"] * 9 + ["dew"], 6)} if labelled else {}
    gas = fv.fit(r134a(top=1.0) | phase, molar_mass=MASS).fluid
    T, p = random_states(1.003, 1.5)
    assert gas.evaluate(T=T, p=p)["status"].all()
    if labelled:
        assert (gas.evaluate(T=T, p=p)["status"] == fv.Status.CONDENSED).all()
        T, p = random_states(0.9, 0.99)
        assert not gas.evaluate(T=T, p=p)["status"].any()


@pytest.mark.slow
def test_the_ensembles_spread_is_the_scatter_of_repeated_experiments():
    state = {"T": 330.0, "p": 1e6}
    fits = [
        fv.fit(r134a(seed=seed), molar_mass=MASS, cp0=10.0, matrix="4,3,2") for seed in range(25)
    ]
    results = [one.fluid.evaluate(**state, outputs="rho,h,s") for one in fits]
    for name, spread in fits[0].uncertainty(**state).items():
        assert spread == approx(np.std([result[name] for result in results]), rel=0.4)
    assert np.isnan(fits[0].uncertainty(500, 1e5)["h"])


def test_outliers_are_reported_and_dropped_on_request(pure_fit):
    table = r134a()
    table["rho"][[14, 33]] *= [1.02, 0.995]
    kept, dropped = (fv.fit(table, molar_mass=MASS, drop_outliers=drop) for drop in (False, True))
    assert (pure_fit.outliers, kept.outliers, dropped.outliers) == ([], [15, 34], [15, 34])
    assert dropped.sigma_z == approx(3e-4, rel=0.3) and kept.sigma_z > 2e-3


@pytest.mark.parametrize("header", ["uncertainty [%]", "u_p [%]", "u_rho [%]", "u_p [kPa]"])
def test_uncertain_points_count_for_less(header):
    table, poor = r134a(noise=1e-4), np.arange(60) % 3 == 0
    table["rho"][poor] *= 1.01
    percent = np.where(poor, 2, 0.01)
    table[header] = percent * table["p"] / 1e5 if "kPa" in header else percent
    result = fv.fit(table, molar_mass=MASS, matrix="4,3,2")
    assert np.abs(result.points["deviation"][~poor]).max() < 5e-4
    assert 0.3 < result.fluid.model.accuracy["reduced_chi_squared"] < 2


def test_without_cp0_caloric_outputs_are_refused_by_name():
    gas = fv.fit(r134a(), molar_mass="102.03 g/mol").fluid
    assert gas.evaluate(T=330, p=1e5)["Z"] == approx(
        PropsSI("Z", "T", 330, "P", 1e5, "R134a"), 3e-4
    )
    with pytest.raises(fv.FastvirialError, match="no h, cp"):
        gas.evaluate(T=330, p=1e5, outputs="rho,h,cp")


def test_cp0_from_coefficients_or_a_library_fluid():
    def ideal_cp(gas):
        return gas.evaluate(T=330, p=1, outputs="cp_molar")["cp_molar"]

    given = fv.fit(r134a(), molar_mass=MASS, cp0="4,0.02").fluid
    assert ideal_cp(given) == approx((4 + 0.02 * 330) * GAS_CONSTANT, rel=1e-5)
    borrowed = fv.fit(r134a(), molar_mass=MASS, cp0="R218").fluid
    assert ideal_cp(borrowed) == approx(ideal_cp(fv.fluid("R218")), rel=1e-4)


def rows(selection):
    return {name: column[selection] for name, column in r134a().items()}


def isobar():
    T = np.linspace(300, 400, 15)
    return {"T": T, "p": 2e5, "rho": PropsSI("D", "T", T, "P", 2e5, "R134a")}


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        (rows(np.s_[::12]), {}, "Too few points"),
        (rows(np.s_[:0]), {}, "Too few points"),
        (r134a(), {"matrix": "10x6"}, "60 terms need at least 61"),
        (r134a(), {"matrix": "1x7"}, "7 powers of temperature"),
        (r134a(), {"matrix": "1000x1000"}, "1,000,000 coefficients"),
        (r134a(), {"matrix": "2x2x2"}, "not a binary"),
        (r134a(), {"matrix": "big"}, "not an index matrix"),
        (rows(np.s_[:10]), {}, "1 temperature"),
        (isobar(), {}, "isobar"),
        (isobar(), {"matrix": "3x3"}, "cannot determine the 9 terms"),
        (r134a(), {"molar_mass": None}, "molar mass is needed"),
        (r134a(), {"molar_mass": 102.03}, "102.03g/mol"),
        (r134a(), {"cp0": 85.0 * 10}, "no gas has"),
        (r134a() | {"p": r134a()["p"] / 1e5}, {}, "no gas's.*--unit p=bar"),
        (r134a() | {"x": np.linspace(0, 1, 60)}, {}, "binary"),
        (r134a() | {"phase": "frozen"}, {}, "'frozen' is not known"),
        (r134a() | {"phase": ["gas"] * 33 + ["wet"] + ["gas"] * 26}, {}, "row 34, is marked wet"),
        ({"T": [300.0], "p": [1e5]}, {}, "needs two of"),
    ],
)
def test_refusals_name_their_cause(table, options, cause):
    with pytest.raises(fv.FastvirialError, match=cause):
        fv.fit(table, **{"molar_mass": MASS} | options)


def test_the_second_components_column_is_not_taken_for_the_firsts():
    with pytest.raises(fv.FastvirialError, match="names HFE347mcc"):
        fv.fit(PAPER, BLEND, columns={"x_mass": "HFE347mcc_mass_percent"})


def test_a_bad_cell_is_left_out_and_named():
    table = r134a()
    table["rho"][6] = np.nan
    result = fv.fit(table, molar_mass=MASS)
    assert len(result.points["T"]) == 59 and "Left out row 7: rho" in str(result)


def test_the_reference_flag_saves_a_model_and_prints_its_errors(tmp_path, capsys):
    path = tmp_path / "R134a.toml"
    assert main(["fit", "--reference", "R134a", "-o", str(path)]) == 0
    printed, gas = capsys.readouterr().out, fv.fluid(path)
    assert gas.model.accuracy and all(name in printed for name in gas.model.accuracy)
    expected = PropsSI("D", "T", 330, "P", 1e6, "R134a")
    assert gas.evaluate(T=330, p=1e6)["rho"] == approx(expected, rel=2e-4)
    assert main(["fit", "--reference", "R134a", "--matrix", "3x3"]) == 2


def test_unlabelled_liquid_never_becomes_gas():
    T, p = (a.ravel() for a in np.meshgrid(np.linspace(260, 420, 9), np.geomspace(5e4, 3e6, 20)))
    rho = fv.fluid("R134a", model="fitted").evaluate(T=T, p=p)["rho"]
    found = fv.fit({"T": T, "p": p, "rho": rho}, "R134a")
    assert "which are liquid or wet" in str(found)
    assert found.fluid.evaluate(T=300, p=[5e5, 1e6])["status"].astype(bool).tolist() == [
        False,
        True,
    ]


def test_the_report_says_how_a_table_of_cp0_was_read(tmp_path):
    path = tmp_path / "cp0.csv"
    path.write_text("t [°C],cp [kJ/(kg K)]\n-50,0.70\n50,0.85\n200,1.07\n", encoding="utf-8")
    report = " ".join(str(fv.fit(r134a(), molar_mass=MASS, cp0=path, matrix="4,3,2")).split())
    assert "cp°: T is column 't [°C]', in °C; cp is column 'cp [kJ/(kg K)]', in kJ/" in report
