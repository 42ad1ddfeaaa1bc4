"""Peak memory of whole jobs as the rows grow: python -m benchmarks.memory"""

import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import fastvirial as fv

_PRESSURES = 5000
# A child's own ru_maxrss starts at its parent's, so a small process starts and measures the job.
_MEASURE = """
import resource, subprocess, sys
subprocess.run([sys.executable, "-m", "fastvirial", *sys.argv[1:]], check=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(peak if sys.platform == "darwin" else peak * 1024)
"""


@dataclass(frozen=True)
class Process:
    seconds: float
    peak_memory: int  # bytes, resident
    input_size: int = 0


def gas_grid(rows: int) -> dict[str, str]:
    """Axes on which R134a and R218 are gas throughout."""
    return {"T": f"320:420:{max(2, rows // _PRESSURES)}", "p": f"1bar:10bar:{_PRESSURES}"}


def _command(output: Path, *arguments: str) -> Process:
    start = time.perf_counter()
    try:
        command = [sys.executable, "-c", _MEASURE, *arguments, "-o", str(output)]
        peak = int(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
        return Process(time.perf_counter() - start, peak)
    finally:
        output.unlink(missing_ok=True)


def table_process(folder: Path, rows: int) -> Process:
    """The command `table` in a new process, start-up included."""
    axes = [f"--{name}={axis}" for name, axis in gas_grid(rows).items()]
    return _command(folder / "table.parquet", "table", "R134a", *axes, "--outputs", "rho")


def eval_process(folder: Path, rows: int, suffix: str) -> Process:
    """The command `eval` in a new process, on T, p and four columns to carry through."""
    source = folder / f"states{suffix}"
    size = fv.table("R134a", source, outputs="h,s,cp,Z", progress=False, **gas_grid(rows)).size
    try:
        run = _command(folder / "eval.parquet", "eval", "R134a", str(source), "--outputs", "rho")
    finally:
        source.unlink()
    return Process(run.seconds, run.peak_memory, size)


def main() -> None:
    with tempfile.TemporaryDirectory(dir=".") as name:
        folder = Path(name)
        for rows in (10**7, 10**8, 10**9):
            run = table_process(folder, rows)
            print(f"table, {rows:.0e} rows: {run.seconds:.1f} s, {run.peak_memory / 1e6:.0f} MB")
        for suffix, rows in ((".parquet", 3 * 10**7), (".csv", 10**7)):
            run = eval_process(folder, rows, suffix=suffix)
            print(
                f"eval, {run.input_size / 1e6:.0f} MB of {suffix}: {run.seconds:.1f} s, "
                f"{run.peak_memory / 1e6:.0f} MB"
            )


if __name__ == "__main__":
    main()
