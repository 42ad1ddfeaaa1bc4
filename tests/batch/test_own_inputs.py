"""No command replaces or deletes what it reads, by any spelling or link."""

import os
import shutil
import sys
from pathlib import Path

import pytest

import fastvirial as fv
from tests.batch.helpers import ROOT

TABLE = "[[table]]\nfluid = 'R218'\nT = 350\np = 1e5\noutput = '{}'\n"
EVAL = "[[eval]]\nfluid = 'R218'\ninput = '{}'\noutput = '{}'\n"


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def refused(command):
    def refused(line):
        before = contents()
        assert "never replaces or alters" in command(f"{line} --overwrite", code=2).err
        assert contents() == before

    return refused


@pytest.fixture(autouse=True)
def _inputs(in_empty_folder):
    Path("in.csv").write_text("T,p,B\n300,1e5,-4e-4\n350,1e5,-3e-4\n400,1e5,-2e-4\n")
    fv.table("R218", "d/", T="330:400:4", p=[1e5, 2e5], part_size=4)
    fv.fluid("R218").save("model.toml")
    os.symlink("d", "link")
    os.symlink("d/part-000001.parquet", "soft.parquet")
    os.link("d/part-000001.parquet", "hard.parquet")
    for name in ("csv", "png"):
        os.symlink("model.toml", f"model.{name}")
    for name in ("toml", "png"):
        os.symlink("in.csv", f"in.{name}")


@pytest.mark.parametrize(
    "line",
    [
        "eval R218 d/part-000000.parquet -o d/",
        "eval R218 d/part-000000.parquet -o link/",
        "eval R218 link/../d/part-000000.parquet -o d",
        "eval R218 soft.parquet -o d/",
        "eval R218 hard.parquet -o d/",
        "eval R218 d -o link",
        "eval R218 d -o soft.parquet",
        "eval R218 . -o d/",
        "eval R218 link -o d/new.parquet",
        "eval R218 in.toml -o ./in.csv",
        "eval model.toml in.csv -o model.csv",
        "table model.toml --T 350 --p 1bar -o model.csv",
        "saturation model.toml -o model.csv",
        "plot ph model.toml -o model.png",
        "plot map in.csv B -o in.png",
        "plot map d rho -o d/map.png",
        "fit in.csv --fluid R218 -o in.toml",
        "fit in.csv --fluid R218 --plot in.png",
        f"fit {ROOT}/data/r218_hfe347mcc_measurements.csv --fluid R218/HFE347mcc "
        "--cp0 model.toml --cp0 none -o model.toml",
        "virial R218 --data in.csv -o in.csv",
        "virial R218 --data in.csv --plot in.png",
        "virial model.toml --T 300 -o model.csv",
        "virial-model model.toml -o model.toml",
        "virial-model R218 --cp0-from model.toml -o model.toml",
        "cross-virial model.toml R32 --T 300 -o model.csv",
        "pressure-effect R218 R32 --data in.csv -o in.csv",
        "fit-potential in.csv -o in.csv",
        "liquid-cp --saturation in.csv --cp 1kJ/kgK --at 300K --T 310 -o in.csv",
    ],
)
def test_a_command(refused, line):
    refused(line)


@pytest.mark.parametrize(
    "job",
    [
        TABLE.format("in.csv") + EVAL.format("in.csv", "out.csv"),
        EVAL.format("in.toml", "out.csv") + TABLE.format("in.csv"),
        TABLE.format("d/") + EVAL.format("link", "out.csv"),
        TABLE.format("d/") + EVAL.format("soft.parquet", "out.csv"),
        TABLE.format("d/new.csv") + EVAL.format("d", "out.csv"),
        TABLE.format("model.csv") + TABLE.format("out.csv").replace("R218", "model.toml"),
        TABLE.format("job.csv"),
    ],
)
def test_a_job_file(refused, job):
    Path("job.toml").write_text(job)
    os.link("job.toml", "job.csv")
    refused("run job.toml")
    with pytest.raises(fv.FastvirialError, match="never replaces"):
        fv.run("job.toml", overwrite=True)


@pytest.mark.parametrize(
    "call",
    [
        lambda: fv.evaluate_file("R218", "d/part-000000.parquet", "d/", overwrite=True),
        lambda: fv.table("model.toml", "model.csv", T=350, p=1e5, overwrite=True),
        lambda: fv.saturation("model.toml", "model.csv", overwrite=True),
    ],
)
def test_a_python_call(call):
    before = contents()
    with pytest.raises(fv.FastvirialError, match="never replaces"):
        call()
    assert contents() == before


def test_a_fit_is_not_saved_over_its_measurements():
    rows = [f"{T},{rho},{1 - 0.1 * rho / T}\n" for T in (300, 330, 360) for rho in (50, 100, 200)]
    Path("in.csv").write_text("T,rho_molar,Z\n" + "".join(rows))
    fit, before = fv.fit("in.csv", molar_mass=0.1, matrix="1x2"), contents()
    for save, name in ((fit.save, "in.csv"), (fit.fluid.save, "in.toml"), (fit.plot, "in.png")):
        with pytest.raises(fv.FastvirialError, match="never replaces"):
            save(name, overwrite=True)
    assert contents() == before
    fv.fluid("model.toml").save("model.toml", overwrite=True)  # how a model is edited


def test_standard_input(refused, monkeypatch):
    with open("in.csv") as redirected:
        monkeypatch.setattr(sys, "stdin", redirected)
        refused("eval R218 - -o in.csv")


def test_what_a_killed_run_left_may_be_an_input(command):
    left = shutil.copy("in.csv", ".t.csv.0123abcd.partial")
    command(f"eval R218 {left} -o t.csv")
    assert os.path.exists(left)


def test_an_output_that_is_only_kept_may_be_read_and_a_later_job_may_replace_it(command):
    Path("job.toml").write_text(TABLE.format("a.parquet") + TABLE.format("b/"))
    command("run job.toml")
    with open("job.toml", "a") as job:
        job.write(EVAL.format("a.parquet", "a.csv") + EVAL.format("b", "b.csv"))
    command("run job.toml")
    assert Path("a.csv").read_text() == Path("b.csv").read_text()
    command("table R218 --T 360 --p 1bar -o a.parquet --overwrite")
