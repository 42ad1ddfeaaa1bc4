"""The commands `table`, `eval` and `run` as functions."""

import dataclasses
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fastvirial.batch.grid import GridTask
from fastvirial.batch.jobfile import read_job
from fastvirial.batch.plan import Plan
from fastvirial.batch.runner import Settings, run_plans
from fastvirial.batch.summary import Summary
from fastvirial.batch.task import Evaluation
from fastvirial.errors import FastvirialError, suggestion
from fastvirial.models import catalogue
from fastvirial.models.fluid import Fluid
from fastvirial.quantities import COMPOSITION_INPUTS, STATE_INPUTS
from fastvirial.reading.options import ReadOptions

PathLike = str | os.PathLike[str]
_SETTINGS = ("overwrite", "dry_run", "threads", "chunk_size", "part_size", "scheduler", "progress")


def table(
    fluid: Fluid | PathLike,
    output: PathLike,
    *,
    outputs: Sequence[str] | str | None = None,
    extrapolate: bool = False,
    reference: str | None = None,
    **keywords: Any,
) -> Summary:
    """Write a grid to a file, or to a resumable dataset if `output` names a folder.

    Each input is an axis: SI numbers, or text as on the command line. The other keywords are
    those of `run`.

    >>> import tempfile, fastvirial as fv
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     fv.table("R218", f"{folder}/R218.parquet", T="50C:90C:5", p=[1e5, 2e5]).statuses
    {<Status.OK: 0>: 10}
    """
    evaluation = Evaluation(_loaded(fluid), outputs, extrapolate, reference)
    axes = _take(keywords, STATE_INPUTS + COMPOSITION_INPUTS)
    fractions = _take(keywords, evaluation.components)
    settings = _settings(keywords, [*STATE_INPUTS, *evaluation.fluid.composition_inputs])
    (summary,) = run_plans([Plan([GridTask(evaluation, axes, fractions)], output)], settings)
    return summary


def evaluate_file(
    fluid: Fluid | PathLike,
    input: PathLike,
    output: PathLike,
    *,
    inputs: Sequence[str] | str | None = None,
    outputs: Sequence[str] | str | None = None,
    extrapolate: bool = False,
    reference: str | None = None,
    **keywords: Any,
) -> Summary:
    """Stream the states in a file to a file or a dataset, in SI units.

    `columns`, `units`, `encoding`, `delimiter`, `decimal`, `sheet` and `header_row` say how to
    read it where that is not detected. The other keywords are those of `run`.

    >>> import pathlib, tempfile, fastvirial as fv
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "in.csv").write_text("T [K],p [bar]\\n350,1\\n350,oops\\n")
    ...     fv.evaluate_file("R218", f"{folder}/in.csv", f"{folder}/out.csv").statuses
    {<Status.OK: 0>: 1, <Status.INVALID: 1>: 1}
    """
    from fastvirial.batch.file_task import FileTask  # the readers are slow to import

    if not isinstance(input, str | os.PathLike):
        raise FastvirialError("Give the input's path. For a table in memory use Fluid.evaluate.")
    reading = [field.name for field in dataclasses.fields(ReadOptions)]
    options = ReadOptions(**_take(keywords, reading))
    settings = _settings(keywords, reading)
    evaluation = Evaluation(_loaded(fluid), outputs, extrapolate, reference)
    task = FileTask(evaluation, input, options, inputs, output)
    (summary,) = run_plans([Plan([task], output)], settings)
    return summary


def run(job: PathLike, *, into: PathLike | None = None, **keywords: Any) -> list[Summary]:
    """Run a job file, or complete an earlier run of it. Returns a summary for each output.

    Keywords: `overwrite`, `dry_run`, `threads`, `chunk_size` and `part_size` (rows), `progress`,
    and `scheduler`: a Dask client or cluster, a scheduler's address, or "local".

    >>> import fastvirial as fv
    >>> [summary.rows for summary in fv.run("data/blend_job.toml", dry_run=True)]
    [120000, 6]
    """
    settings = dataclasses.replace(_settings(keywords, ["into"]), keep_finished_files=True)
    return list(run_plans(read_job(Path(job), None if into is None else Path(into)), settings))


def _loaded(fluid: Fluid | PathLike) -> Fluid:
    return fluid if isinstance(fluid, Fluid) else catalogue.fluid(fluid)


def _take(keywords: dict[str, Any], names: Sequence[str]) -> dict[str, Any]:
    return {name: keywords.pop(name) for name in names if name in keywords}


def _settings(keywords: dict[str, Any], others: Sequence[str]) -> Settings:
    for name in keywords.keys() - set(_SETTINGS):
        known = [*others, *_SETTINGS]
        raise FastvirialError(
            f"Unknown keyword {name!r}.{suggestion(name, known)} Keywords: {', '.join(known)}."
        )
    return Settings(**keywords)
