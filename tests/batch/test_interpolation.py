"""What a look-up table's summary says of the error between its points."""

import re

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.interpolate import interpn
from scipy.io import loadmat

import fastvirial as fv
from fastvirial.batch import interpolation
from tests.batch.helpers import BLEND


def middles(points):
    return (points[1:] + points[:-1]) / 2


def percent(notes, name):
    return float(re.search(rf"\b{name} ([\d.]+) %", notes[0])[1])


@pytest.mark.parametrize("cells_at_once", [77, 1 << 18])
def test_the_worst_cell_is_that_which_scipy_and_coolprop_find(monkeypatch, cells_at_once):
    monkeypatch.setattr(interpolation, "_CELLS_AT_ONCE", cells_at_once)
    notes = fv.table("R134a", "t.mat", p="1e5:2e6:20:log", h="2e5:4.5e5:30", outputs="rho,s").notes
    mat = loadmat("t.mat", squeeze_me=True)
    p, h = map(np.ravel, np.meshgrid(middles(mat["p"]), middles(mat["h"])))
    rho, s = (interpn((mat["p"], mat["h"]), mat[name], (p, h)) for name in ("rho", "s"))
    errors = abs(rho / PropsSI("D", "P", p, "H", h, "R134a") - 1)
    assert percent(notes, "rho") == float(f"{100 * errors.max():.2g}")
    assert f"rho at p = {p[errors.argmax()]:.6g} Pa, h = {h[errors.argmax()]:.6g} J/kg" in notes[1]
    assert "two-phase and liquid states" in notes[2]
    s_error = abs(s - PropsSI("S", "P", p, "H", h, "R134a")).max() / np.ptp(mat["s"])
    assert f"s {100 * s_error:.2g} % of its range" in notes[0]


def test_the_remedy_names_the_axis_along_which_the_output_bends():
    def notes(count):
        grid = {"T": f"320:420:{count}", "p": "10:20:3", "outputs": "rho"}
        return fv.table("R134a", f"{count}.txt", **grid).notes

    assert "more points along T" in notes(11)[2]
    # A dilute gas is linear in p, and the mean of 1/T at T ± d is off by (d/T)².
    assert percent(notes(21), "rho") == pytest.approx(100 * (2.5 / 322.5) ** 2, rel=0.02)


def test_a_wide_linear_axis_is_told_to_be_logarithmic():
    notes = fv.table("R134a", "t.txt", T=350, p="1e3:1e6:10", outputs="s").notes
    assert "p more than doubles" in notes[2]


def test_the_order_of_the_points_does_not_matter():
    grid = {"p": "1bar,2bar", "x": "0.9,1", "outputs": "rho,phase"}
    rising = fv.table(BLEND, "a.mat", T="320,330,350", **grid).notes
    assert "x = 0.95 mol/mol" in rising[1]
    assert fv.table(BLEND, "b.mat", T="350,320,330,320", **grid).notes == rising


def test_centres_without_a_value_are_counted():
    notes = fv.table("R134a", "t.txt", p="5bar,6bar", h="2e5,4.5e5", outputs="cp").notes
    assert notes[0].startswith("1 cell centre(s) are flagged or lack an output, as at p = 550000")


def test_a_saturation_table_is_measured_along_its_axis():
    notes = fv.saturation("R134a", "t.txt", T="250,270").notes
    low, middle, high = PropsSI("P", "T", [250, 260, 270], "Q", 1, "R134a")
    assert percent(notes, "p") == float(f"{100 * ((low + high) / 2 / middle - 1):.2g}")


def test_a_single_point_has_no_cells():
    assert not fv.table("R134a", "t.txt", T=300, p=1e5, outputs="rho").notes
