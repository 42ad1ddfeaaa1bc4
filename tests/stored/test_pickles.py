"""Pickles that version 0.1.0 made. They must load, and work, in every release."""

import json
import pickle
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import fastvirial as fv

FOLDER = Path(__file__).parent / "pickles-0.1.0"


def load(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


def density(name, p=5e5):
    return PropsSI("D", "T", 350, "P", p, name)


def test_every_public_class_and_function():
    names = load("names")
    assert len(names) == 35
    assert all(value is getattr(fv, name) for name, value in names.items())


@pytest.mark.parametrize(
    ("name", "inputs", "expected", "tolerance"),
    [
        ("fluid", {}, density("R134a"), 2e-4),
        ("fluid", {"p": 3e6}, density("R134a", 3e6), 2e-3),
        ("binary", {"T": 353.15, "p": 1e5, "x": 0.9}, 6.54, 1e-3),  # the published table
        ("virial_fluid", {}, density("R134a"), 5e-3),
        ("fixed_mixture", {}, density("R32[0.5]&R125[0.5]"), 2e-3),
        ("open_mixture", {"R32": 0.3, "R125": 0.7}, density("R32[0.3]&R125[0.7]"), 2e-3),
        ("mixture_by_row", {}, [density(f"R32[{x}]&R125[{1 - x}]") for x in (0.3, 0.6)], 2e-3),
    ],
)
def test_fluids(name, inputs, expected, tolerance):
    for fluid in load(name), pickle.loads(pickle.dumps(load(name))):
        result = fluid.evaluate(**{"T": 350, "p": 5e5} | inputs)
        assert result["rho"] == approx(expected, rel=tolerance)
        assert result.to_arrow().schema.metadata


def test_a_fluid_saves_the_model_file_that_it_came_from(tmp_path):
    load("fluid").save(tmp_path / "again.toml")
    assert fv.fluid(tmp_path / "again.toml").model == fv.fluid("R134a", "fitted").model


def test_a_result_keeps_its_numbers_and_provenance():
    table = pa.table(load("result"))
    assert table["rho"][0].as_py() == approx(PropsSI("D", "T", 320, "P", 1e5, "R134a"), rel=2e-4)
    assert table["status"].to_pylist() == [fv.Status.OK, fv.Status.INVALID]
    about = json.loads(table.schema.metadata[b"fastvirial"])
    assert (about["fluid"], about["reference_state"]) == ("R134a", "IIR")


def test_a_summary():
    summary = load("summary")
    assert summary.statuses == {fv.Status.OK: 1, fv.Status.INVALID: 1}
    assert str(summary).startswith("table.csv: 2 rows")


def test_a_fit(tmp_path):
    fit = load("fit")
    for fluid in fit.fluid, fit.ensemble[0]:
        assert fluid.evaluate(T=350, p=5e5)["rho"] == approx(density("R134a"), rel=1e-3)
    assert 0 < fit.uncertainty(T=350, p=5e5)["rho"] < 1e-3 * density("R134a")
    assert fit.outliers == [] and fit.matrix in str(fit)
    fit.plot(tmp_path / "fit.png")


def test_constants():
    fit, oxygen = load("potential_fit"), load("substance")
    assert (fit.potential.sigma * 1e10, fit.potential.epsilon_k) == approx((3.5, 110), rel=1e-4)
    assert np.abs(fit.residuals).max() < 1e-8
    assert fv.second_virial(oxygen, 303) == approx(-14.85e-6, abs=1e-6)


def test_codes_warnings_and_errors():
    (status, phase), (warning, error) = load("codes"), load("messages")
    assert status is fv.Status.CONDENSED and phase is fv.Phase.LIQUID
    assert type(warning) is fv.RangeWarning and "NaN" in str(warning)
    assert type(error) is fv.FastvirialError and str(error) == "a bad job"
