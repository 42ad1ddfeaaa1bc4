"""`fastvirial pressure-effect`: Δp on mixing two gases, or B12 from a file of measured Δp."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import fastvirial as fv
from fastvirial.cli import correlation_io as shared
from fastvirial.cli.options import add_output_arguments
from fastvirial.cli.reading_options import add_reading_arguments
from fastvirial.cli.substance_options import (
    fluid_or_potential,
)
from fastvirial.errors import FastvirialError
from fastvirial.units import PRESSURE_DIFFERENCE, parse_quantity

_STATE = {"T": "K", "p": "Pa", "volume_fraction": "1"}
_PURE = {"B1": "m3/mol", "B2": "m3/mol"}
_DENSITIES = {"rho1_molar": "mol/m3", "rho2_molar": "mol/m3"}
_SHOWN = {**_STATE, "dp": "Pa", **_PURE, **_DENSITIES, "X1": "1", "X2": "1", "B12": "m3/mol"}
_LARGEST_GRID = 10**7


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "fluids", nargs="*", metavar="FLUID", help="two names, or potentials as in 3.5A,110"
    )
    parser.add_argument(
        "--data",
        type=Path,
        metavar="FILE",
        help="find B12 from the columns T, p, volume_fraction and dp; B1, B2, rho1_molar and "
        "rho2_molar are optional",
    )
    parser.add_argument("--equation", help="exact (default) or pavlov")
    parser.add_argument(
        "--method",
        action="append",
        default=[],
        help="for the fluids' B1 and B2; default: each one's best",
    )
    parser.add_argument("--B-method", help=SUPPRESS)  # from when --method named the equation
    for name in _PURE:
        parser.add_argument(f"--{name}", metavar="VALUE", help="instead, as in -14.85cm3/mol")
    parser.add_argument(
        "--volume-fraction", metavar="AXIS", help="the first gas's; with --data, one for every row"
    )
    parser.add_argument("--extrapolate", action="store_true", help="go beyond the range of each B")
    forward = parser.add_argument_group("to predict dp, without --data")
    forward.add_argument("--T", metavar="AXIS")
    forward.add_argument("--p", metavar="AXIS")
    cross = forward.add_mutually_exclusive_group()
    cross.add_argument("--B12", metavar="VALUE", help="as in -41.5cm3/mol")
    cross.add_argument("--rule", help="as for cross-virial; default: corresponding-states")
    add_output_arguments(parser)
    add_reading_arguments(parser)


def run(args: Namespace) -> None:
    import numpy as np

    from fastvirial.correlations import mixing_pressure

    shared.check_output(args)
    equation, method = _equation_and_method(args)
    fluids = [fluid_or_potential(text) for text in args.fluids] or None
    with shared.notes():
        given = _measured(args, equation) if args.data else _grid(args)
        for name in ("B1", "B2", "B12"):
            if text := getattr(args, name):
                given[name] = np.array(parse_quantity(name, text, "m3/mol"))
            if name in given:
                shared.check_size_of_B(name, given[name])
        if not given.keys() >= _PURE.keys():
            method = method or args.B_method
        known = mixing_pressure.solve_mixing(
            given, fluids, equation, method, args.rule, args.extrapolate
        )
        for k, name in enumerate(_DENSITIES, 1):
            if name in known:
                state = known["T"], known["p"], known[name], known[f"B{k}"]
                known[f"X{k}"] = fv.mean_cluster_size(*state)
        columns = {name: (known[name], unit) for name, unit in _SHOWN.items() if name in known}
        shared.emit(
            columns, args, fluids=args.fluids, method=equation, extrapolate=args.extrapolate
        )
    if equation == "pavlov" and "X1" not in known and not fluids:
        shared.note(mixing_pressure.WITHOUT_DENSITIES)


def _equation_and_method(args: Namespace) -> tuple[str, str | None]:
    """--method may name the equation too."""
    from fastvirial.correlations.mixing_pressure import EQUATIONS, names_equation
    from fastvirial.correlations.mixing_rules import choose

    equations = [name for name in args.method if names_equation(name)]
    methods = [name for name in args.method if name not in equations]
    equation = choose("equation", args.equation or ["exact", *equations][-1], EQUATIONS)
    if equations and equations[-1].lower() != equation:
        raise FastvirialError(f"--method {equations[-1]} contradicts --equation {equation}.")
    return equation, methods[-1] if methods else None


def _measured(args: Namespace, equation: str) -> dict[str, Any]:
    if args.T or args.p or args.B12 or args.rule:
        raise FastvirialError("With --data, B12 is the result. Leave out --T, --p, --B12, --rule.")
    optional = _PURE | (_DENSITIES if equation == "pavlov" else {})
    wanted = _STATE | {"dp": PRESSURE_DIFFERENCE} | optional
    fixed = {}
    if args.volume_fraction:
        del wanted["volume_fraction"]
        fixed["volume_fraction"] = parse_quantity("volume_fraction", args.volume_fraction, "1")
    return dict(shared.read_file(args.data, wanted, args, optional)) | fixed


def _grid(args: Namespace) -> dict[str, Any]:
    import numpy as np

    if not (args.T and args.p):
        raise FastvirialError("Give --data FILE to find B12, or --T and --p to predict dp.")
    texts = {"T": args.T, "p": args.p, "volume_fraction": args.volume_fraction or "0.5"}
    axes = [shared.axis_values(name, text) for name, text in texts.items()]
    if (rows := np.prod([float(len(axis)) for axis in axes])) > _LARGEST_GRID:
        raise FastvirialError(f"{rows:,.0f} rows are more than {_LARGEST_GRID:,}. Use fewer.")
    return dict(zip(texts, np.meshgrid(*axes, indexing="ij", sparse=True), strict=True))
