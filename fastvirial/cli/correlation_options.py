"""What the commands on correlations share: a substance's flags, measured B, notes and tables."""

import json
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import fastvirial as fv
from fastvirial.cli.options import emit_table
from fastvirial.cli.reading_options import reading_options
from fastvirial.errors import FastvirialError
from fastvirial.files.atomic import check_target
from fastvirial.units import parse_quantity

_CONSTANTS = {
    "molar_mass": ("kg/mol", "as in 102.03g/mol"),
    "T_critical": ("K", "as in 374.21K or 101.06C"),
    "p_critical": ("Pa", "as in 4.059MPa"),
    "acentric_factor": ("1", "ω"),
}
_LENGTHS = {"": 1.0, "m": 1.0, "nm": 1e-9, "pm": 1e-12, "A": 1e-10, "Å": 1e-10}
_LARGEST_B = 0.2  # m³/mol


def add_substance_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "fluid", nargs="?", help="a name or a model file; leave out to give only constants"
    )
    group = parser.add_argument_group("constants (these add to, or replace, the fluid's)")
    for name, (_, example) in _CONSTANTS.items():
        group.add_argument(f"--{name.replace('_', '-')}", metavar="VALUE", help=example)
    group.add_argument("--dipole-moment", metavar="VALUE", help="in C m, or in debye as in 2.06D")
    group.add_argument("--haloalkane", action="store_true", help="for meng-duan-li's polar term")
    group.add_argument(
        "--potential",
        metavar="SIGMA,EPSILON_K[,T_STAR]",
        help="Lennard-Jones or Stockmayer constants, as in 4.827A,156.5,1.2",
    )


def chosen_substance(args: Namespace) -> Any:
    """What is known of the fluid, with the flags' constants in place of its own."""
    from fastvirial.correlations.virial_methods import amended

    constants: dict[str, Any] = {
        name: parse_quantity(name, getattr(args, name), dimension)
        for name, (dimension, _) in _CONSTANTS.items()
        if getattr(args, name) is not None
    }
    if args.dipole_moment is not None:
        from fastvirial.correlations.substance import DEBYE

        units = {"": 1.0, "Cm": 1.0, "D": DEBYE, "debye": DEBYE}
        constants["dipole_moment"] = _with_unit("--dipole-moment", args.dipole_moment, units)
    if args.haloalkane:
        constants["haloalkane"] = True
    if args.potential:
        constants["potential"] = parse_potential(args.potential)
    if args.fluid is None and not constants:
        raise FastvirialError(
            "Name a fluid, or give constants such as --T-critical, --p-critical and "
            "--acentric-factor."
        )
    return amended(args.fluid, constants)


def parse_potential(text: str) -> Any:
    fields = text.split(",")
    if len(fields) not in (2, 3):
        raise FastvirialError(f"A potential is σ,ε/k or σ,ε/k,t*, as in 3.5A,110, not {text!r}.")
    sigma = _with_unit("σ", fields[0], _LENGTHS)
    epsilon_k = _with_unit("ε/k", fields[1], {"": 1.0, "K": 1.0})
    return fv.Potential(sigma, epsilon_k, *(parse_quantity("t*", t, "1") for t in fields[2:]))


def fluid_or_potential(text: str) -> Any:
    """A name, unless the text is force constants such as 3.5A,110."""
    return parse_potential(text) if re.fullmatch(r"[\d.]+[^,]*,[\d.,\sK]+", text) else text


def _with_unit(name: str, text: str, units: Mapping[str, float]) -> float:
    match = re.fullmatch(r"([-+\d.]+(?:[eE][-+]?\d+)?)(.*)", text.replace(" ", ""))
    if not match or match[2] not in units:
        known = ", ".join(filter(None, units))
        raise FastvirialError(f"{name} = {text!r} is not a number with a unit among {known}.")
    return parse_quantity(name, match[1], "1") * units[match[2]]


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
    path: Any, wanted: Mapping[str, str], args: Namespace, optional: Iterable[str] = ()
) -> Any:
    """The columns in SI units, after reporting what the reader could not use."""
    from fastvirial.reading.table import read_columns

    data = read_columns(path, wanted, reading_options(args), optional=optional)
    if not len(data.lines):
        raise FastvirialError(f"{path} has no rows.")
    note(*data.hints, *data.bad_cells[:10])
    if len(data.bad_cells) > 10:
        note(f"and {len(data.bad_cells) - 10:,} more bad cells")
    return data


def check_size_of_B(name: str, values: Any) -> None:
    if (abs(values) > _LARGEST_B).any():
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
    data = read_file(path, wanted("m3/kg" if per_mass else "m3/mol"), args, ["uncertainty"])
    factor = molar_mass if per_mass else 1.0
    columns = {name: values * (1.0 if name == "T" else factor) for name, values in data.items()}
    if "uncertainty" in data and not data.columns["uncertainty"].unit:
        unit = data.columns["B"].unit  # a bare uncertainty shares B's unit
        columns["uncertainty"] *= float(unit.factor) if unit else 1.0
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
