"""Input and output of the commands on correlations: axes, measured B, notes and tables."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import fastvirial as fv
from fastvirial.cli.options import emit_table
from fastvirial.cli.reading_options import reading_options
from fastvirial.errors import FastvirialError
from fastvirial.files.atomic import check_target


def axis_values(name: str, text: str) -> Any:
    from fastvirial.batch.axes import parse_axis

    return parse_axis(name, text).values()


def note(*messages: Any) -> None:
    for message in messages:
        print(f"fastvirial: {message}", file=sys.stderr)


@contextmanager
def notes() -> Iterator[None]:
    """Show the block's range warnings as plain lines, after its table."""
    from fastvirial.correlations.elementwise import held_warnings

    with held_warnings() as messages:
        yield
    note(*dict.fromkeys(messages))


def check_output(args: Namespace) -> None:
    from fastvirial.writing.writers import table_format

    if args.output:
        table_format(args.output)
        check_target(args.output, args.overwrite)


def read_file(
    path: Any, wanted: Mapping[str, str], args: Namespace, optional: Iterable[str] = (), **more: Any
) -> Any:
    """The columns in SI units, after reporting what the reader could not use."""
    from fastvirial.reading.table import read_columns

    data = read_columns(path, wanted, reading_options(args), optional=optional, **more)
    if not len(data.lines):
        raise FastvirialError(f"{path} has no rows.")
    note(*data.hints, *data.bad_cells[:10])
    if len(data.bad_cells) > 10:
        note(f"and {len(data.bad_cells) - 10:,} more bad cells")
    return data


def check_size_of_B(name: str, values: Any) -> None:
    from fastvirial.correlations.mixing_pressure import LARGEST_B

    if (abs(values) > LARGEST_B).any():
        raise FastvirialError(
            f"{name} is too large to be in m3/mol. State its unit, as in -42cm3/mol or "
            f"--unit {name}=cm3/mol."
        )


def read_measured_B(path: Any, args: Namespace, molar_mass: float | None) -> dict[str, Any]:
    """The sound rows' `line`, T, B and maybe `uncertainty`, per mole whatever the file has."""
    import numpy as np

    from fastvirial.reading.table import read_columns

    def wanted(dimension: str) -> dict[str, str]:
        return {"T": "K", "B": dimension, "uncertainty": dimension}

    try:
        probe = read_columns(path, wanted("m3/kg"), reading_options(args), optional=["uncertainty"])
        per_mass = probe.columns["B"].unit is not None
    except FastvirialError:
        per_mass = False
    if per_mass and molar_mass is None:
        raise FastvirialError(f"{path} gives B per mass. Add --molar-mass.")
    dimensions = wanted("m3/kg" if per_mass else "m3/mol")
    data = read_file(path, dimensions, args, ["uncertainty"], unit_from={"uncertainty": "B"})
    factor = molar_mass if per_mass else 1.0
    columns = {name: values * (1.0 if name == "T" else factor) for name, values in data.items()}
    sound = np.isfinite(list(columns.values())).all(axis=0) & (columns["T"] > 0)
    if not sound.any():
        raise FastvirialError(f"{path} has no row with a positive T in K and a B.")
    if not sound.all():
        note(f"{np.count_nonzero(~sound):,} of the {len(sound):,} rows of {path} are left out.")
    check_size_of_B("B", columns["B"][sound])
    return {name: values[sound] for name, values in (columns | {"line": data.lines}).items()}


def emit(columns: Mapping[str, tuple[Any, str]], args: Namespace, **description: Any) -> None:
    """Print or write columns, each given as (values, unit)."""
    import numpy as np
    import pyarrow as pa

    arrays = list(np.broadcast_arrays(*(np.atleast_1d(values) for values, _ in columns.values())))
    units = [unit for _, unit in columns.values()]
    if args.output is None:  # eight digits of a deviation are noise
        arrays = [a.round(3) if unit == "%" else a for a, unit in zip(arrays, units, strict=True)]
    fields = [
        pa.field(name, pa.from_numpy_dtype(array.dtype), metadata={"unit": unit})
        for name, array, unit in zip(columns, arrays, units, strict=True)
    ]
    about = {"format_version": 1, "fastvirial_version": fv.__version__, **description}
    schema = pa.schema(fields, {"fastvirial": json.dumps(about, ensure_ascii=False)})
    emit_table(pa.table([a.ravel() for a in arrays], schema=schema), args.output, args.overwrite)
