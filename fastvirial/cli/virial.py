"""`fastvirial virial`: B(T) by several methods, side by side."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from fastvirial.cli import correlation_io as shared
from fastvirial.cli.options import add_output_arguments, add_renamed_argument
from fastvirial.cli.reading_options import add_reading_arguments
from fastvirial.cli.substance_options import (
    add_substance_arguments,
    chosen_substance,
)
from fastvirial.errors import FastvirialError
from fastvirial.files.pictures import check_picture, picture

_UNITS = ("m3/mol", "m3/(mol K)", "m3/(mol K2)", "m3/(mol K3)")


def add_arguments(parser: ArgumentParser) -> None:
    add_substance_arguments(parser)
    parser.add_argument(
        "--T", metavar="AXIS", help="as in 250:400:16; without it or --data, list the methods"
    )
    add_renamed_argument(
        parser,
        "--method",
        "--methods",
        metavar="A,B",
        help="default: all; deviations are from the first",
    )
    parser.add_argument("--derivative", type=int, choices=range(4), default=0, help="of B, in T")
    parser.add_argument("--absolute", action="store_true", help="deviations as differences, not %%")
    parser.add_argument("--extrapolate", action="store_true", help="go beyond each method's range")
    parser.add_argument(
        "--data",
        type=Path,
        metavar="FILE",
        help="measured T and B; without --T, the table gives the deviations from them",
    )
    parser.add_argument("--plot", type=Path, metavar="PICTURE", help=".png, .svg or .pdf")
    add_output_arguments(parser)
    add_reading_arguments(parser)


def run(args: Namespace) -> None:
    import numpy as np

    from fastvirial.plotting.second_virial import draw_comparison

    shared.check_output(args)
    if args.plot:
        check_picture(args.plot, args.overwrite)
    if args.data and args.derivative:
        raise FastvirialError("--data holds B itself. Leave out --derivative.")
    known = chosen_substance(args)
    equations = _equations(known, args.method)
    measured = None
    if args.data:
        measured = shared.read_measured_B(args.data, args, known.substance.molar_mass)
    curves = {name: one.derivative(args.derivative) for name, one in equations.items()}
    T = shared.axis_values("T", args.T) if args.T else measured["T"] if measured else None
    with shared.notes():
        if T is None:
            _list_methods(equations, args)
        else:
            _compare(known.substance.name, curves, T, None if args.T else measured, args)
    if measured:
        for name, equation in equations.items():
            _summarise(name, equation, measured, args.extrapolate)
    if args.plot:
        ends = [end for one in curves.values() for end in (one.T_min, one.T_max)]
        span = np.array(ends[:2]) if T is None else np.append(T, measured["T"] if measured else [])
        options = args.derivative, args.absolute, args.extrapolate
        with picture(args.plot, args.overwrite, (7.5, 7)) as figure:
            draw_comparison(figure, known.substance.name, curves, span, measured, *options)


def _equations(known: Any, methods: str | None) -> dict[str, Any]:
    every = known.equations["B"]
    if methods is None:
        known.equation(None)  # explains itself if there is none
        return {name: one for name, one in every.items() if not one.objection} or every
    chosen = [known.equation(method.strip()) for method in methods.split(",")]
    return {name: one for one in chosen for name in every if every[name] is one}


def _list_methods(equations: dict[str, Any], args: Namespace) -> None:
    roots = [one.rising_root(one.T_min, one.T_max) for one in equations.values()]
    columns = {
        "method": (list(equations), ""),
        "T_min": ([float(one.T_min) for one in equations.values()], "K"),
        "T_max": ([float(one.T_max) for one in equations.values()], "K"),
        "T_boyle": ([root or float("nan") for root in roots], "K"),
        "source": ([one.source for one in equations.values()], ""),
    }
    shared.emit(columns, args)


def _compare(name: str, curves: dict[str, Any], T: Any, measured: Any, args: Namespace) -> None:
    from fastvirial.plotting.second_virial import deviation

    unit = _UNITS[args.derivative]
    values = {method: curve(T, args.extrapolate) for method, curve in curves.items()}
    if measured:
        values = {"measured": measured["B"]} | values
    base, *others = values
    columns = {"T": (T, "K")} | {method: (B, unit) for method, B in values.items()}
    for method in others:
        gap = deviation(values[method], values[base], args.absolute)
        columns[f"dev_{method}"] = (gap, unit if args.absolute else "%")
    sources = {method: curve.source for method, curve in curves.items()}
    shared.emit(
        columns,
        args,
        fluid=name,
        sources=sources,
        derivative=args.derivative,
        deviations_from=base,
        extrapolate=args.extrapolate,
    )


def _summarise(name: str, equation: Any, measured: dict[str, Any], extrapolate: bool) -> None:
    import numpy as np

    from fastvirial.correlations.elementwise import held_warnings

    with held_warnings():
        misses = (equation(measured["T"], extrapolate) - measured["B"]) * 1e6
    if len(misses := misses[~np.isnan(misses)]):
        shared.note(
            f"{name} misses {len(misses)} measured points by {np.sqrt(np.mean(misses**2)):.3g} "
            f"cm3/mol rms, and {np.abs(misses).max():.3g} at most."
        )
