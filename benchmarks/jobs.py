"""Whole jobs: writing beside pyarrow's own writer, and peak memory as the rows grow.

Each function works in `folder` and deletes what it wrote. To print the figures:

    python -m benchmarks.jobs [writing] [memory] [streaming]
"""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

import fastvirial as fv

FIVE_OUTPUTS = "rho,h,s,cp,speed_of_sound"
_PRESSURES = 5000
# A child's own ru_maxrss starts at its parent's, so a small process starts and measures the job.
_MEASURE = """
import resource, subprocess, sys
subprocess.run([sys.executable, "-m", "fastvirial", *sys.argv[1:]], check=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(peak if sys.platform == "darwin" else peak * 1024)
"""


@dataclass(frozen=True)
class Written:
    seconds: float
    size: int  # bytes


@dataclass(frozen=True)
class Process:
    seconds: float
    peak_memory: int  # bytes, resident
    input_size: int = 0


def gas_grid(rows: int) -> dict[str, str]:
    """Axes on which R134a and R218 are gas throughout."""
    return {"T": f"320:420:{max(2, rows // _PRESSURES)}", "p": f"1bar:10bar:{_PRESSURES}"}


def _remove(path: Path) -> None:
    shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)


def _best(write: Callable[[Path], object], path: Path, repeats: int) -> Written:
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        write(path)
        seconds = time.perf_counter() - start
        files = list(path.iterdir()) if path.is_dir() else [path]
        runs.append(Written(seconds, sum(file.stat().st_size for file in files)))
        _remove(path)
    return min(runs, key=lambda run: run.seconds)


def writing(
    folder: Path, rows: int = 20_000_000, fluid: str = "R134a", repeats: int = 3
) -> dict[str, Written]:
    """`table` to a "file" and to a "dataset", and "pyarrow" writing the finished table.

    Ours include the computing and the flush to disk; `write_table` includes neither.
    """

    def table(path: Path) -> None:
        fv.table(fluid, path, outputs=FIVE_OUTPUTS, progress=False, **gas_grid(rows))

    table(folder / "finished.parquet")  # also the warm-up
    finished = pq.read_table(folder / "finished.parquet").combine_chunks()
    finished = pa.table(finished.columns, finished.column_names)  # with pyarrow's default schema
    _remove(folder / "finished.parquet")
    return {
        "file": _best(table, folder / "file.parquet", repeats),
        "dataset": _best(table, folder / "dataset", repeats),
        "pyarrow": _best(lambda path: pq.write_table(finished, path), folder / "pa.pq", repeats),
    }


def _command(output: Path, *arguments: str) -> Process:
    start = time.perf_counter()
    try:
        command = [sys.executable, "-c", _MEASURE, *arguments, "-o", str(output)]
        peak = int(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
        return Process(time.perf_counter() - start, peak)
    finally:
        _remove(output)


def table_process(
    folder: Path, rows: int, fluid: str = "R134a", outputs: str = "rho", dataset: bool = False
) -> Process:
    """The command `table` in a new process, start-up included."""
    axes = [f"--{name}={axis}" for name, axis in gas_grid(rows).items()]
    output = folder / ("table" if dataset else "table.parquet")
    return _command(output, "table", fluid, *axes, "--outputs", outputs)


def eval_process(
    folder: Path, rows: int = 30_000_000, fluid: str = "R134a", suffix: str = ".parquet"
) -> Process:
    """The command `eval` in a new process, on T, p and four columns to carry through."""
    source = folder / f"states{suffix}"
    size = fv.table(fluid, source, outputs="h,s,cp,Z", progress=False, **gas_grid(rows)).size
    try:
        run = _command(folder / "eval.parquet", "eval", fluid, str(source), "--outputs", "rho")
    finally:
        _remove(source)
    return Process(run.seconds, run.peak_memory, size)


def main(names: list[str]) -> None:
    with tempfile.TemporaryDirectory(dir=".") as name:
        folder = Path(name)
        if "writing" in names:
            results = writing(folder)
            for label, result in results.items():
                ratio = results["pyarrow"].seconds / result.seconds
                print(f"{label}: {result.seconds:.2f} s, {result.size / 1e6:.0f} MB, {ratio:.1f} x")
        for rows in (10**7, 10**8, 10**9) if "memory" in names else ():
            run = table_process(folder, rows)
            print(f"table, {rows:.0e} rows: {run.seconds:.1f} s, {run.peak_memory / 1e6:.0f} MB")
        for suffix, rows in ((".parquet", 3 * 10**7), (".csv", 10**7)) * ("streaming" in names):
            run = eval_process(folder, rows, suffix=suffix)
            print(
                f"eval, {run.input_size / 1e6:.0f} MB of {suffix}: {run.seconds:.1f} s, "
                f"{run.peak_memory / 1e6:.0f} MB"
            )


if __name__ == "__main__":
    main(sys.argv[1:] or ["writing", "memory", "streaming"])
