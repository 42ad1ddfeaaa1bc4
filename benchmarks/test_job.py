"""Whole jobs and whole processes."""

import os
import shutil
import subprocess
import sys
from functools import partial

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fastvirial as fv
from benchmarks.memory import gas_grid
from benchmarks.workloads import five

pytestmark = pytest.mark.benchmark(group="job")
FIRST_VALUE = {
    "fastvirial": "import fastvirial as fv; fv.fluid('R134a').evaluate(T=330, p=5e5)['h']",
    "coolprop": "from CoolProp.CoolProp import PropsSI; PropsSI('H', 'T', 330, 'P', 5e5, 'R134a')",
}


def write_raw(path, table):
    """The table's float64 bytes as they lie in memory, flushed to disk."""
    with path.open("wb") as file:
        for column in table.columns:
            file.writelines(chunk.to_numpy() for chunk in column.chunks)
        file.flush()
        os.fsync(file.fileno())


@pytest.mark.parametrize("writer", ["file", "dataset", "float32", "raw", "pyarrow"])
def test_table(benchmark, size, short, tmp_path, writer):
    """Ours include the computing and the flush to disk, `raw` the flush, `write_table` neither."""
    rows, folder = size(2 * 10**7), tmp_path / "written"
    path = folder / ("table" if writer in ("dataset", "float32") else "table.parquet")

    def clear():
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        getattr(os, "sync", int)()

    def table():
        options = {"outputs": five("rho"), "float32": writer == "float32", "progress": False}
        fv.table("R134a", path, **options, **gas_grid(rows))

    clear()
    table()
    write = table
    if writer == "raw":
        write = partial(write_raw, path, pq.read_table(path).drop_columns("status"))
    if writer == "pyarrow":
        finished = pq.read_table(path).combine_chunks()
        finished = pa.table(finished.columns, finished.column_names)  # with its default schema
        write = lambda: pq.write_table(finished, path)  # noqa: E731
    benchmark.pedantic(write, setup=clear, rounds=1 if short else 5)
    written = sum(file.stat().st_size for file in folder.rglob("*") if file.is_file())
    benchmark.extra_info.update(states=rows, bytes=written)
    clear()


@pytest.mark.parametrize("library", FIRST_VALUE)
def test_start(measure, library):
    measure(lambda: subprocess.run([sys.executable, "-c", FIRST_VALUE[library]], check=True), 1, 5)


def _cold_process(benchmark, short, folder, script):
    if short:
        pytest.skip("the tests cover a cold cache")
    cold = os.environ | {"NUMBA_CACHE_DIR": str(folder.getbasetemp() / "cache")}
    benchmark.extra_info["states"] = 1
    benchmark.pedantic(lambda: subprocess.run([sys.executable, "-c", script], check=True, env=cold))


def test_first_run_ever(benchmark, short, tmp_path_factory):
    _cold_process(benchmark, short, tmp_path_factory, FIRST_VALUE["fastvirial"])


def test_first_liquid_ever(benchmark, short, tmp_path_factory):
    """On the cache that the last test left."""
    liquid = FIRST_VALUE["fastvirial"].replace("5e5", "5e6")
    _cold_process(benchmark, short, tmp_path_factory, liquid)
