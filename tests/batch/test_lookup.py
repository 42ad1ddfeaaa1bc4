"""Saturation tables, and the formats for simulators."""

import itertools
import re
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest
from scipy.io import loadmat

import fastvirial as fv
from fastvirial.batch.good_region import largest_rectangle
from tests.batch.helpers import BLEND, GRID, ROOT, listing

DOME = "R134a --p 1bar:10bar:4 --h 200kJ/kg:450kJ/kg:6"


def read_modelica(path):
    """By the rules in the documentation of Modelica.Blocks.Tables.CombiTable2Ds."""
    text = Path(path).read_text(encoding="ascii")
    assert text.startswith("#1\n")
    before, *blocks = re.sub("#.*", "", text).split("double ")
    assert not before.strip()
    matrices = {}
    for block in blocks:
        name, rows, columns, body = re.fullmatch(
            r"(\w+)\((\d+),(\d+)\) *\n(.*)", block, re.S
        ).groups()
        matrices[name] = np.array(body.split(), float).reshape(int(rows), int(columns))
    return matrices


def test_modelica_text_has_the_axes_on_its_edges(command):
    command(f"table {DOME} --outputs T,rho -o t.txt")
    p, h = np.linspace(1e5, 1e6, 4), np.linspace(2e5, 4.5e5, 6)
    expected = fv.fluid("R134a").evaluate(p=p[:, None], h=h)
    matrices = read_modelica("t.txt")
    assert list(matrices) == ["T", "rho"]
    for name, matrix in matrices.items():
        np.testing.assert_array_equal(matrix[1:, 0], p)
        np.testing.assert_array_equal(matrix[0], [0, *h])
        np.testing.assert_array_equal(matrix[1:, 1:], expected[name])


def test_any_two_axes_may_span_a_modelica_table(command):
    command(f"table {BLEND} --T 330,340,350 --p 1bar --x 0.9,1 --outputs rho -o t.txt")
    assert read_modelica("t.txt")["rho"][0].tolist() == [0, 0.9, 1]
    assert "u1 = T [K], u2 = x [mol/mol], p = 100000.0 [Pa]" in Path("t.txt").read_text()


def test_a_mat_file_serves_matlab_and_modelica(command):
    command(f"table {DOME} --outputs T,rho -o t.txt")
    command(f"table {DOME} --outputs T,rho -o t.mat")
    mat, matrix = loadmat("t.mat"), read_modelica("t.txt")["rho"]
    np.testing.assert_array_equal(mat["rho_table"], matrix)
    np.testing.assert_array_equal(mat["rho"], matrix[1:, 1:])
    np.testing.assert_array_equal(mat["p"], matrix[1:, :1])
    assert mat["units"]["rho"].item()[0] == "kg/m3"


def test_a_mat_file_takes_three_axes(command):
    command(f"table {BLEND} --T 330,340 --p 1bar:2bar:3 --x 0.9:1:4 --outputs h -o t.mat")
    mat = loadmat("t.mat")
    T, p, x = np.ix_(*(mat[name].ravel() for name in "Tpx"))
    np.testing.assert_array_equal(mat["h"], fv.fluid(BLEND).evaluate(T=T, p=p, x=x)["h"])


def test_default_outputs_without_a_value_in_the_dome_are_left_out(command):
    assert re.search("left out.*cp", command(f"table {DOME} -o t.txt").err)
    matrices = read_modelica("t.txt")
    assert {"T", "rho", "s"} <= matrices.keys()
    assert all(np.isfinite(matrix).all() for matrix in matrices.values())


@pytest.mark.parametrize("output", ["t.txt", "t.mat"])
@pytest.mark.parametrize(
    ("fluid", "axes", "cause"),
    [
        ("R218 --model sukhikh", "--T 0C:80C:20 --p 1bar:14bar:20:log", "CONDENSED"),
        ("R218 --model sukhikh --extrapolate", "--T 400:500:5 --p 1bar,2bar", "OUT_OF_RANGE"),
        ("R134a --outputs T,cp", "--p 1bar:10bar:9 --h 2e5:4.5e5:30", "no cp"),
    ],
)
def test_gaps_are_refused_with_ranges_that_work(command, fluid, axes, cause, output):
    message, *ranges = command(f"table {fluid} {axes} -o {output}", code=2).err.splitlines()
    assert cause in message and ranges and listing() == []
    for flags in ranges:
        command(f"table {fluid} {flags} -o {output} --overwrite")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"table {GRID} -o t.txt", "two axes"),
        ("table R134a --T 400:300:5 --p 1bar,2bar -o t.txt", "increasing"),
        ("table R134a --T 300:400:1e5 --p 1bar:2bar:1e4 -o t.mat", "GB of memory"),
        ("table R134a --T 20:80:5 --p 1bar,2bar -o t.mat", "without a unit"),
        (f"saturation {BLEND} --T 300", "no liquid side"),
        ("saturation R134a --T 300 --p 1bar", "either"),
    ],
)
def test_refusals(command, line, cause):
    assert cause in command(line, code=2).err
    assert listing() == []


def test_no_rectangle_is_larger_than_the_one_found():
    random = np.random.default_rng(5)
    for _ in range(100):
        good = random.random(random.integers(1, 7, 2)) < 0.7
        spans = (itertools.combinations(range(length + 1), 2) for length in good.shape)
        blocks = [
            good[slice(*rows), slice(*columns)] for rows, columns in itertools.product(*spans)
        ]
        found = good[tuple(slice(*span) for span in largest_rectangle(good))]
        assert found.all() and found.size == max(block.size * block.all() for block in blocks)


def test_the_default_saturation_table_is_whole(command):
    command("saturation R134a -o t.txt")
    T, p = read_modelica("t.txt")["p"].T
    assert T[0] < 200 and T[-1] > 350 and (np.diff(p) > 0).all()


def test_the_example_job_of_several_refrigerants():
    grid, saturation = fv.run(ROOT / "data/refrigerants_job.toml", into=".")
    assert (grid.rows, saturation.statuses) == (80_000, {fv.Status.OK: 101})
    assert len(set(pq.read_table("refrigerants")["fluid"].to_pylist())) == 4
