from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest

import fastvirial as fv
from tests.batch.helpers import bits, listing

STATE = "--T 320 --p 3bar --outputs rho"
NAMES = ["R32", "R125", "R134a"]
HALVES = {"R32": 0.5, "R125": 0.5}


@pytest.mark.parametrize(
    ("flags", "key", "keywords"),
    [
        ("", "", {}),
        ("--kij R32/R125=0.05", 'kij = {"R32/R125" = 0.05}', {"kij": {("R32", "R125"): 0.05}}),
        (
            "--B12 R32/R125=-250cm3/mol@26.85C",
            'B12 = {"R32/R125" = "-250cm3/mol@300K"}',
            {"B12": {("R32", "R125"): (300.0, -250e-6)}},
        ),
    ],
)
def test_commands_and_job_files_build_the_same_fixed_mixture(command, flags, key, keywords):
    command(f"table R32=0.5,R125=50% --basis mass {flags} {STATE} -o t.parquet")
    Path("job.toml").write_text(
        "[[table]]\nfluid = 'R32=0.5, R125=0.5'\nbasis = 'mass'\nT = 320\np = 3e5\n"
        f"outputs = ['rho']\noutput = 'job'\n{key}"
    )
    fv.run("job.toml")
    expected = fv.mixture(HALVES, basis="mass", **keywords).evaluate(T=320, p=3e5)["rho"]
    assert pq.read_table("t.parquet")["rho"].to_pylist() == [expected]
    assert bits("job") == bits("t.parquet")


def test_fixed_mixtures_in_one_table_are_told_apart():
    blends = ["R32=0.2,R125=0.8", "R32=0.5,R125=0.5"]
    job = f"[[table]]\nfluid = {blends}\nbasis = 'mass'\nT = 320\np = 3e5\noutput = 't.parquet'"
    Path("job.toml").write_text(job)
    fv.run("job.toml")
    assert bits("t.parquet")["fluid"] == blends


def test_the_component_left_out_takes_the_rest(command):
    fractions = "--fraction r134a=0.1,0.9 --fraction R32=0.1,0.3"
    command(f"table {'/'.join(NAMES)} --basis mole {fractions} {STATE} -o t.parquet")
    table = pq.read_table("t.parquet")
    assert table.column_names == ["T", "p", *NAMES, "rho", "status"]
    assert table["R125"].to_pylist() == pytest.approx([0.8, 0, 0.6, -0.2])
    assert table["status"].to_pylist() == [0, 0, 0, fv.Status.INVALID]
    fixed = fv.mixture({"R32": 0.3, "R125": 0.6, "R134a": 0.1}, basis="mole")
    assert table["rho"][2].as_py() == pytest.approx(fixed.evaluate(T=320, p=3e5)["rho"], rel=1e-12)


def test_eval_takes_a_column_per_component_in_the_mixtures_basis(command):
    blend = fv.mixture(NAMES, basis="mass")
    fv.table(blend, "in.parquet", T=320, p=3e5, R32="0:0.5:6", R125=0.25, outputs="rho")
    command(f"eval {'/'.join(NAMES)} in.parquet --basis mass --outputs rho -o t.parquet")
    table = pq.read_table("t.parquet")
    assert np.isfinite(table["rho"]).all() and table["rho"].equals(table["rho_input"])
    assert "mass fractions" in command(f"eval {'/'.join(NAMES)} in.parquet --basis mole", 2).err
    assert "fraction of R23" in command("eval R32/R23 in.parquet --basis mass", 2).err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("R32/R125/R134a --basis mass --fraction R32=0.5", "Missing: R125, R134a"),
        ("R32/R125 --basis mass --fraction R134a=0.5", "components are"),
        ("R32=0.5,R125 --basis mass", "R32=0.5"),
        ("R32=0.5,R32=0.5 --basis mass", "twice"),
        ("R32=0.5,R125=0.5 --basis mass --kij R32=0.1", "pair"),
        ("R32=0.5,R125=0.5 --basis mass --B12 R32/R125=-2e-4", "temperature"),
        ("R32=0.5,R125=0.5 --basis mass --model sukhikh", "no model"),
        ("R32/R125 --kij R32/R125=0.1", "--basis"),
    ],
)
def test_a_bad_mixture_is_refused(command, flags, cause):
    assert cause in command(f"table {flags} {STATE}", code=2).err


def test_arrays_of_fractions_are_refused():
    blend = fv.mixture({"R32": [0.2, 0.4], "R125": [0.8, 0.6]}, basis="mass")
    with pytest.raises(fv.FastvirialError, match="axes or columns"):
        fv.table(blend, "t.csv", T=320, p=[1e5, 2e5])
    assert listing() == []


def test_the_full_model_reaches_commands_and_job_files(command):
    wet = "--p 8bar --h 300kJ/kg --outputs T,Q_molar,R32_vapor"
    command(f"table R32=0.5,R125=0.5 --basis mass --model full {wet} -o t.parquet")
    Path("job.toml").write_text(
        "[[table]]\nfluid = 'R32=0.5,R125=0.5'\nbasis = 'mass'\nmodel = 'full'\np = 8e5\nh = 3e5\n"
        "outputs = ['T', 'Q_molar', 'R32_vapor']\noutput = 'job'"
    )
    fv.run("job.toml")
    assert bits("job") == bits("t.parquet")
    assert 0.5 < pq.read_table("t.parquet")["R32_vapor"][0].as_py() < 0.6
    assert "--model full" in command(f"table R32=0.5,R125=0.5 --basis mass {wet} -o d.csv").err


def test_a_mixture_has_a_saturation_table_and_a_diagram(command):
    command("saturation R32=0.215,R1234yf=0.785 --basis mass --reference IIR --T 0C -o s.parquet")
    (row,) = pq.read_table("s.parquet").to_pylist()
    assert row["h_liquid"] == pytest.approx(200e3) and 7 < row["glide"] < 9
    assert "one composition" in command("saturation R32/R125", 2).err
    command("plot ph R32=0.3,CO2=0.1,R1234yf=0.6 --basis mass --model full -o ph.png")
    assert Path("ph.png").stat().st_size > 50_000


@pytest.mark.filterwarnings("always")
@pytest.mark.parametrize(
    ("arguments", "note"),
    [
        ("R454C --model fitted", "the glide is interpolated"),
        ("R32=0.5,xenon=0.5 --basis mole", "No binary parameters: R32/Xenon"),
        ("R32=0.5,R125=0.5 --basis mole --model fitted", "is an estimate"),
        ("R32=0.5,R125=0.4995 --basis mole", "were scaled"),
        ("R32/R125 --basis mole --fraction R32=0.5 --fraction R125=0.4995", "1 row had fractions"),
    ],
)
def test_the_command_says_once_what_is_not_exact(command, arguments, note):
    assert command(f"table {arguments} {STATE}").err.count(note) == 1
