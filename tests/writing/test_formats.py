import json
from pathlib import Path

import numpy as np
import openpyxl
import pyarrow.csv
import pyarrow.parquet as pq
import pytest

import fastvirial as fv
from tests.batch.helpers import BLEND, GRID

pytestmark = pytest.mark.usefixtures("in_empty_folder")


def test_parquet_states_units_and_provenance(command):
    command(f"table {GRID} --outputs h,B --extrapolate -o t.parquet")
    schema = pq.read_schema("t.parquet")
    units = {field.name: field.metadata[b"unit"].decode() for field in schema}
    assert units == {"T": "K", "p": "Pa", "x": "mol/mol", "h": "J/kg", "B": "m3/mol", "status": "1"}
    about = json.loads(schema.metadata[b"fastvirial"])
    assert (about["fluid"], about["extrapolate"], about["status"]["0"]) == (BLEND, True, "OK")
    flagged = pq.read_table("t.parquet", filters=[("status", "=", fv.Status.OUT_OF_RANGE.value)])
    assert np.isfinite(flagged["h"]).any()


@pytest.mark.parametrize(("name", "delimiter"), [("t.csv", ","), ("t.TSV", "\t")])
def test_text_keeps_every_digit(command, name, delimiter):
    command(f"table {GRID} -o t.parquet")
    command(f"table {GRID} -o {name} --chunk-size 500")
    text = pyarrow.csv.read_csv(name, parse_options=pyarrow.csv.ParseOptions(delimiter=delimiter))
    for column, values in pq.read_table("t.parquet").to_pydict().items():
        np.testing.assert_array_equal(text[column].to_numpy(), values)


def test_xlsx_has_the_rows_and_their_units(command):
    command(f"table {BLEND} --T 80C --p 1bar,100bar --x 0.9 --outputs rho -o t.xlsx")
    book = openpyxl.load_workbook("t.xlsx")
    header, good, flagged = book["table"].values
    assert header == ("T", "p", "x", "rho", "status")
    assert good[3] == pytest.approx(6.54, abs=0.01)  # the published table
    assert flagged == (353.15, 1e7, 0.9, None, fv.Status.CONDENSED)
    assert ("rho", "kg/m3") in book["about"].values


def test_a_small_result_is_printed(command):
    names, units, row = command(
        f"table {BLEND} --T 80C --p 1bar --x 0.9 --outputs rho"
    ).out.splitlines()
    assert names.split() == ["T", "p", "x", "rho", "status"]
    assert units.split()[:2] == ["[K]", "[Pa]"]
    assert float(row.split()[3]) == pytest.approx(6.54, abs=0.01)


def test_the_file_is_no_larger_than_pyarrows_default():
    fv.table("R218", "ours.parquet", T="320:420:300", p="1bar:10bar:1000")
    pq.write_table(pq.read_table("ours.parquet"), "theirs.parquet")
    assert Path("ours.parquet").stat().st_size < Path("theirs.parquet").stat().st_size
