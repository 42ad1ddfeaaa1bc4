"""Computed columns in single precision."""

from pathlib import Path

import duckdb
import numpy as np
import openpyxl
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fastvirial as fv
from fastvirial.batch.precision import as_float32
from tests.batch.helpers import BLEND, GRID, listing

STATES = "T,p,x,note\n350.123456789012,100000.1,0.9,0.123456789012\n"


@pytest.mark.parametrize(
    ("job", "kept"),
    [
        (f"table {GRID}", ["T", "p", "x"]),
        ("saturation R410A --model fitted --T 250.1:300:7", ["T"]),
        (f"eval {BLEND} in.csv", ["T", "p", "x", "note"]),
    ],
)
@pytest.mark.parametrize("output", ["t.parquet", "t"])
def test_only_computed_columns_are_rounded(command, job, kept, output):
    Path("in.csv").write_text(STATES)
    command(f"{job} -o wide.parquet")
    command(f"{job} --float32 --chunk-size 100 -o {output}")
    wide, narrow = pq.read_table("wide.parquet"), pq.read_table(output)
    files = "t/*.parquet" if output == "t" else output
    readers = narrow.to_pandas(), pl.read_parquet(files), duckdb.read_parquet(files).fetchnumpy()
    for field in wide.schema:
        kind = pa.float32() if field.type == pa.float64() and field.name not in kept else field.type
        assert narrow.field(field.name).equals(field.with_type(kind), check_metadata=True)
        for table in readers:
            np.testing.assert_array_equal(table[field.name], wide[field.name].cast(kind))


@pytest.mark.parametrize("chunk_size", [1, 100])
def test_a_row_that_underflows_is_flagged(chunk_size):
    grid = {"T": 300, "p": [1e-50, 1e-36, 1e5], "outputs": "rho,h,phase,reason"}
    summary = fv.table("R134a", "t.parquet", float32=True, chunk_size=chunk_size, **grid)
    assert summary.statuses == {fv.Status.OK: 1, fv.Status.OUT_OF_RANGE: 2}
    assert "Leave out --float32" in summary.notes[0]
    table = pq.read_table("t.parquet").to_pydict()
    assert table["p"] == grid["p"]
    assert table["reason"] == [fv.Reason.FLOAT32_RANGE] * 2 + [0]
    assert table["phase"] == [fv.Phase.UNKNOWN] * 2 + [fv.Phase.GAS]
    assert np.isnan([table["rho"], table["h"]]).tolist() == [[True, True, False]] * 2


@pytest.mark.parametrize("extrapolate", [False, True])
def test_every_magnitude_is_kept_to_rounding_or_flagged(extrapolate):
    values = np.r_[np.geomspace(1e-60, 1e60, 999), 0.0, np.inf, np.nan] * [[1], [-1]]
    values, ok = values.ravel(), np.zeros(values.size, np.uint8)
    found = as_float32({"a": values, "b": ok + 1.0, "status": ok, "reason": ok}, extrapolate)
    good = found["status"] == 0
    np.testing.assert_allclose(found["a"][good], values[good], rtol=2**-24)
    assert good[(abs(values) > 1.2e-38) & (abs(values) < 3.4e38) | ~np.isfinite(values)].all()
    assert np.isnan(found["a"][~good]).all()
    np.testing.assert_array_equal(found["b"], np.where(good | extrapolate, 1, np.nan))


@pytest.mark.parametrize(("first", "second"), [("", "--float32"), ("--float32", "")])
def test_a_dataset_keeps_to_one_precision(command, first, second):
    job = f"table {GRID} --part-size 500 -o t"
    command(f"{job} {first}")
    Path("t/part-000001.parquet").unlink()
    assert "--float32" in command(f"{job} {second}", code=2).err
    assert "1 written, 2 kept" in command(f"{job} {first}").err


def test_a_job_file_takes_it_for_all_entries_or_for_one(command):
    entry = '[[table]]\nT = 300\np = 1e5\noutput = "{}.parquet"\n'.format
    job = f'fluid = "R134a"\nfloat32 = true\n{entry("a")}{entry("b")}float32 = false\n'
    Path("job.toml").write_text(job)
    command("run job.toml")
    kinds = [pq.read_schema(f"{name}.parquet").field("rho").type for name in "ab"]
    assert kinds == [pa.float32(), pa.float64()]
    Path("job.toml").write_text(job.replace("b.parquet", "a.parquet"))
    assert "`float32`" in command("run job.toml --overwrite", code=2).err


def test_text_and_sheets_have_the_digits_of_a_float32(command):
    job = "table R134a --T 300.123456789 --p 1bar --outputs rho --float32"
    rho = str(np.float32(fv.fluid("R134a").evaluate(T=300.123456789, p=1e5)["rho"]))
    command(f"{job} -o t.csv")
    command(f"{job} -o t.xlsx")
    assert Path("t.csv").read_text().splitlines()[1] == f"300.123456789,100000,{rho},0"
    _, row = openpyxl.load_workbook("t.xlsx")["table"].values
    assert row == (300.123456789, 1e5, float(rho), 0)
    assert rho in command(job).out.split()


@pytest.mark.parametrize("name", ["t.txt", "t.mat"])
def test_look_up_tables_refuse_it(command, name):
    job = f"table R134a --T 300,310 --p 1bar,2bar --float32 -o {name}"
    assert "Leave out --float32" in command(job, code=2).err
    assert not listing()
