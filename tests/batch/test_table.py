import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pyarrow.parquet as pq
import pytest

import fastvirial as fv
from tests.batch.helpers import BLEND, GRID, GRID_ROWS, bits, listing


def test_rows_are_the_grid_with_the_last_axis_fastest(command):
    said = command(f"table {GRID} -o t.parquet --chunk-size 100").err
    table = pq.read_table("t.parquet")
    axes = np.linspace(298.15, 353.15, 23), np.geomspace(1e5, 12e5, 17), [0.85, 0.9, 1]
    inputs = dict(zip("Tpx", (a.ravel() for a in np.meshgrid(*axes, indexing="ij")), strict=True))
    expected = inputs | {
        k: v for k, v in fv.fluid(BLEND).evaluate(**inputs).items() if k not in "Tp"
    }
    assert table.column_names == list(expected)
    for name, values in expected.items():
        np.testing.assert_array_equal(table[name], values)
    counts = np.bincount(expected["status"])
    assert f"{counts[0]} OK, {counts[2]} OUT_OF_RANGE, {counts[3]} CONDENSED" in said
    assert "\r" not in said


def test_the_order_of_the_flags_does_not_matter(command):
    command(f"table {BLEND} --x 0.9,1 --rho 1,2 --T 330,340 -o a.parquet")
    command(f"table {BLEND} --T 330,340 --rho 1,2 --x 0.9,1 -o b.parquet")
    assert list(bits("a.parquet").items()) == list(bits("b.parquet").items())


@pytest.mark.parametrize("pair", ["T rho_molar", "p h", "p s_molar", "rho u"])
def test_every_pair_leads_back_to_the_state(command, pair):
    state = fv.fluid("R218", "sukhikh").evaluate(T=350.0, p=5e5, outputs=pair.split())
    flags = " ".join(f"--{name} {float(state[name])!r}" for name in pair.split())
    command(f"table R218 --model sukhikh {flags} --outputs T,p -o t.parquet")
    (row,) = pq.read_table("t.parquet").to_pylist()
    assert (row["T"], row["p"]) == pytest.approx((350, 5e5), rel=1e-9)


@pytest.mark.parametrize(
    "flags",
    [
        "--threads 1 --chunk-size 1 -o b.parquet",
        "--threads 3 --chunk-size 37 -o b.parquet",
        "--threads 1 --part-size 500 -o b",
        "--threads 4 --part-size 97 --chunk-size 13 -o b.parquet/",
    ],
)
def test_bits_do_not_depend_on_threads_chunks_or_parts(command, flags):
    command(f"table {GRID} -o a.parquet")
    command(f"table {GRID} {flags}")
    assert bits(flags.split()[-1]) == bits("a.parquet")


def test_celsius_without_its_unit_gets_a_hint(command):
    assert "without a unit" in command(f"table {BLEND} --T 30:80C:3 --p 1bar --x 0.9").err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (GRID, "-o table.parquet"),
        ("R999 --T 300 --p 1bar", "Unknown fluid"),
        ("R218 --T 300", "pairs"),
        ("R218 --T 300 --p 1bar --x 0.5", "takes no x"),
        (f"{BLEND} --T 330 --p 1bar", "x or x_mass"),
        ("R218 --T 300 --p 1barg", "auge"),
        ("R218 --T 300 --p 1bar --fraction R32=1", "open mixture"),
        ("R32=0.5,R125=0.5 --T 300 --p 1bar", "--basis"),
        (f"{GRID} --outputs rho,enthalpy -o t.csv", "not an output"),
        (f"{GRID} --reference IRR -o t.csv", "IIR"),
        (f"{GRID} -o t.json", ".parquet"),
        (f"{GRID} -o missing/t.csv", "does not exist"),
        (f"{GRID} -o missing/t/", "does not exist"),
        (f"{GRID} -o t.csv --threads 0", "threads"),
        (f"{GRID} -o t.csv --chunk-size 0", "chunk size"),
        (f"{GRID} -o t.csv --scheduler local", "folder"),
        ("R218 --T 300:400:2e6 --p 1bar -o t.xlsx", "1,048,575"),
        ("R218 --T 300:400:1e6 --p 1bar -o t/ --part-size 1", "100,000"),
        ("R218 --T 300:400:1e9 --p 1bar -o t/ --chunk-size 1000000000", "GB of memory"),
        ("R218 --T 300:400:1e7 --p 1:2:1e6 -o t.parquet", "TB"),
        ("R218 --T 300:400:1e300 --p 1:2:1e300 -o t.parquet", "would need about"),
    ],
)
def test_a_bad_job_is_refused_before_any_work(command, flags, cause):
    assert cause in command(f"table {flags}", code=2).err
    assert listing() == []


@pytest.mark.parametrize("output", ["t.parquet", "t.csv", "t/"])
def test_a_grid_too_large_for_the_disk_is_refused(command, monkeypatch, output):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=20_000))
    said = command(f"table {GRID} -o {output}", code=2).err
    assert "would need about" in said and "20.0 kB free" in said
    assert listing() == []


@pytest.mark.parametrize("output", ["t.parquet", "t.csv"])
def test_a_dry_run_forecasts_rows_and_size(output):
    axes = {"T": "60C:80C:200", "p": "1bar:4bar:200", "x": 0.9}
    forecast = fv.table(BLEND, output, dry_run=True, **axes)
    assert listing() == []
    done = fv.table(BLEND, output, **axes)
    assert forecast.rows == done.rows == 40_000
    assert forecast.size == pytest.approx(Path(output).stat().st_size, rel=0.3)


def test_a_file_is_replaced_only_on_request(command):
    Path("t.parquet").write_text("mine")
    assert "--overwrite" in command(f"table {GRID} -o t.parquet", code=2).err
    assert Path("t.parquet").read_text() == "mine"
    command(f"table {GRID} -o t.parquet --overwrite")
    assert pq.read_metadata("t.parquet").num_rows == GRID_ROWS
    assert listing() == ["t.parquet"]


def test_a_terminal_gets_a_progress_bar(command, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "\r[" + "#" * 24 + "] 100% 1,173 rows" in command(f"table {GRID} -o t.csv").err


def test_a_bare_number_beside_a_unit_is_pointed_out_though_no_row_is_flagged():
    assert "without a unit" in str(fv.table("R134a", None, T=300, p="1:4bar:3", progress=False))
    assert "without a unit" not in str(
        fv.table("R134a", None, T=300, p="1:4e5:3:log", progress=False)
    )
