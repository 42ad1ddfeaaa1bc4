import numpy as np
import pyarrow.parquet as pq
import pytest
from matplotlib.image import imread
from pytest import approx

import fastvirial as fv
from fastvirial.cli.main import main
from tests.correlations.reference import saturated
from tests.published import FOLDER, published

R125 = [str(FOLDER / "stockmayer_r125.csv"), "--column", "B=B_measured_cm3_g"]


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        assert main([*line.split(), *more, "-o", "out.parquet", "--overwrite"]) == 0
        return {k: np.array(v) for k, v in pq.read_table("out.parquet").to_pydict().items()}

    return run


def test_virial_gives_the_papers_deviations(table, capsys):
    found = table("virial ethane --T 180,300,370,380 --method buecker-wagner,kletskii-general")
    assert found["dev_kletskii-general"][:3] == approx([0.35, 0.83, 2.15], abs=0.01)
    assert np.isnan(found["buecker-wagner"][3])
    assert "holds from 180 to 370 K" in capsys.readouterr().err


def test_virial_lists_methods_with_their_boyle_temperatures(table):
    found = table("virial methane")
    assert found["T_boyle"][found["method"] == "kletskii"] == approx([508.66], abs=0.005)


def test_virial_from_constants_with_units(table):
    found = table(
        "virial --T-critical 101.06C --p-critical 40.593bar --molar-mass 102.032g/mol "
        "--dipole-moment 2.0581D --T 300"
    )
    assert found["kletskii-general"] == approx([-4.771 * 102.032e-6], rel=4e-4)


def test_virial_against_measured_points_with_a_picture(table):
    found = table("virial R125 --method stockmayer,mitropov --plot B.png --data", *R125)
    assert found["measured"] == approx(
        published("stockmayer_r125")["B_measured_cm3_g"] * 120.021e-6, 1e-4
    )
    assert np.abs(found["dev_stockmayer"]).max() == approx(1.54, abs=0.15)
    colours = np.unique(imread("B.png")[..., :3].reshape(-1, 3), axis=0)
    for line in (0x1F, 0x77, 0xB4), (0xFF, 0x7F, 0x0E):
        assert (np.abs(colours * 255 - line).max(axis=1) < 1).any()


def test_table_runs_on_a_model_from_virial_model(table):
    line = "virial-model R134a --method kletskii-general --cp0-molar 85 --T -20C:100C -o gas.toml"
    assert main(line.split()) == 0
    found = table("table gas.toml --T 300 --p 1bar,10bar --outputs Z,rho_molar")
    assert found["Z"][0] == approx(1 - 4.771 * 102.032e-6 * found["rho_molar"][0], rel=1e-5)
    assert found["status"].tolist() == [0, fv.Status.CONDENSED]


def test_cross_virial(table, capsys):
    found = table("cross-virial 2.6A,10.22 4A,190 --T 303 --x 0.25")
    mixed = found["B1"] / 16 + found["B2"] * 9 / 16 + found["B12_lorentz-berthelot"] * 6 / 16
    assert found["B_lorentz-berthelot"] == approx(mixed)
    assert np.isnan(found["B12_woolley"]) and "differ in sign" in capsys.readouterr().err
    three = table("cross-virial R134a R125 CO2 --T 300 --x 0.2,0.3,0.5")
    expected = fv.mixture_second_virial({"R134a": 0.2, "R125": 0.3, "CO2": 0.5}, 300)
    assert three["B_corresponding-states"] == approx([expected])


@pytest.mark.parametrize("method", ["exact", "pavlov"])
def test_pressure_effect_forward_then_over_its_own_file(table, method):
    line = f"pressure-effect R125 CO2 --equation {method}"
    forward = "--T 300,320 --p 1bar:8bar:3 --volume-fraction 0.3,0.6 --B12 -150cm3/mol -o dp.csv"
    assert main(f"{line} {forward}".split()) == 0
    assert table(f"{line} --data dp.csv")["B12"] == approx(np.full(12, -150e-6), rel=1e-9)


def test_pressure_effect_keeps_bad_rows_in_place(table, tmp_path, capsys):
    (tmp_path / "runs.csv").write_text("T [K];p [MPa];dp [kPa]\n303;1;5,3\n303;?;5,3\n303;9;5,3\n")
    found = table(
        "pressure-effect --data runs.csv --volume-fraction 0.5 "
        "--B1 -14.85cm3/mol --B2 -118.5cm3/mol"
    )
    assert found["B12"] * 1e6 == approx([-43.8, np.nan, np.nan], abs=0.05, nan_ok=True)
    assert "line 3" in capsys.readouterr().err


def test_pressure_effect_gives_no_number_for_a_condensed_gas(table, capsys):
    found = table("pressure-effect R134a CO2 --T 300 --p 6bar,8bar")  # R134a boils at 7.03 bar
    assert np.isnan(found["dp"]).tolist() == [False, True]
    assert "R134a is condensed" in capsys.readouterr().err


def test_fit_potential(table):
    found = table("fit-potential --t-star 1.2 --molar-mass 120.021g/mol", *R125)
    assert (found["sigma"][0] * 1e10, found["epsilon_k"][0]) == approx((4.827, 156.5), rel=0.03)


@pytest.mark.parametrize("cell", ["0", "-2", "abc", ""])
def test_fit_potential_gives_the_line_of_a_bad_uncertainty(cell, tmp_path, capsys):
    rows = ["T,B [cm3/mol],uncertainty", "150,-86,1", "", "200,-48,1", f"250,-28,{cell}"]
    (tmp_path / "B.csv").write_text("\n".join([*rows, "300,-15,1", "400,-1,1"]))
    main(["fit-potential", str(tmp_path / "B.csv"), "--t-star", "0"])
    assert "line 5" in capsys.readouterr().err


@pytest.mark.parametrize("source", ["R134a", "--T-critical 374.21 --saturation lines.csv"])
def test_liquid_cp_by_temperature_and_by_density(table, source):
    assert main(["saturation", "R134a", "-o", "lines.csv"]) == 0
    T = np.array([250.0, 298.15, 330.0])
    cp, rho = saturated("C", "R134a", T), saturated("D", "R134a", T)
    for axis in "--at 25C --T 250,298.15,330", "--at {1} --rho {0},{1},{2}".format(*rho):
        assert table(f"liquid-cp {source} --cp {cp[1]} {axis}")["cp"] == approx(cp, rel=0.02)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("virial R134a --T 300 --method sychev", "tillner-roth"),
        ("virial --T 300", "Name a fluid"),
        ("virial --T-critical 300 --T 300", "--p-critical"),
        ("virial R134a --T 300 --plot B.bmp", ".png"),
        ("virial --potential 3.4,120 --T 300", "sigma is in m"),
        ("cross-virial R134a --T 300", "two or more"),
        ("cross-virial R134a R125 --T 300 --x 0.5,0.6", "add up to 1"),
        ("pressure-effect --T 300 --p 1bar", "B1 is missing"),
        ("pressure-effect R125 CO2 --T 300 --p 1bar --B12 -40", "cm3/mol"),
        ("liquid-cp --cp 1500 --at 280 --T 300", "--T-critical"),
    ],
)
def test_a_bad_job_exits_with_its_remedy(line, message, capsys):
    assert main(line.split()) == 2
    assert message in capsys.readouterr().err
