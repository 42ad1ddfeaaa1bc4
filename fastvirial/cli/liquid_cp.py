"""`fastvirial liquid-cp`: the saturated liquid's cp from one known value."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import fastvirial as fv
from fastvirial.cli import correlation_io as shared
from fastvirial.cli.options import add_output_arguments
from fastvirial.cli.reading_options import add_reading_arguments
from fastvirial.errors import FastvirialError
from fastvirial.units import parse_quantity

_SATURATION = {"T": "K", "p": "Pa", "rho_liquid": "kg/m3", "rho_vapor": "kg/m3"}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("fluid", nargs="?", help="optional: supplies Tc and the saturation data")
    parser.add_argument("--cp", required=True, help="the known value, as in '1.52kJ/(kg K)'")
    parser.add_argument(
        "--at", required=True, help="where it is known: a temperature, or with --rho a density"
    )
    axes = parser.add_mutually_exclusive_group(required=True)
    axes.add_argument("--T", metavar="AXIS", help="by temperature, as in -40C:40C:9")
    axes.add_argument("--rho", metavar="AXIS", help="by the liquid's density, as in 1000:1300:7")
    parser.add_argument("--T-critical", metavar="VALUE")
    parser.add_argument(
        "--saturation",
        type=Path,
        metavar="FILE",
        help="columns T, p, rho_liquid and rho_vapor, to locate T_m; else it is 0.76 Tc",
    )
    parser.add_argument("--T-m", metavar="VALUE", help="T_m itself")
    parser.add_argument("--rho-m", metavar="VALUE", help="the liquid's density at T_m")
    parser.add_argument("--extrapolate", action="store_true", help="go beyond the range")
    add_output_arguments(parser)
    add_reading_arguments(parser)


def run(args: Namespace) -> None:
    from fastvirial.correlations import liquid_cp as scales

    shared.check_output(args)
    cp = parse_quantity("cp", args.cp)
    Tc, T_m = (parse_quantity("T", text) if text else None for text in (args.T_critical, args.T_m))
    lines = scales.saturation_lines(args.fluid)
    if args.saturation:
        lines = _from_file(args)
    name, unit, axis = ("T", "K", args.T) if args.T else ("rho", "kg/m3", args.rho)
    values, known = shared.axis_values(name, axis), parse_quantity(name, args.at)
    with shared.notes():
        if args.T:
            Tc = scales.critical_temperature(args.fluid, Tc)
            T_m, origin = scales.locate_T_m(lines, Tc) if T_m is None else (T_m, "as given")
            scale, remark = {"T_critical": Tc, "T_m": T_m}, f"T_m = {T_m:.5g} K, {origin}."
            found = fv.liquid_cp(
                values, cp, known, T_critical=Tc, T_m=T_m, extrapolate=args.extrapolate
            )
        else:
            rho_m = (
                parse_quantity("rho", args.rho_m)
                if args.rho_m
                else scales.density_at_T_m(lines, T_m)
            )
            scale, remark = {"rho_m": rho_m}, f"rho_m = {rho_m:.5g} kg/m3."
            found = fv.liquid_cp_by_density(
                values, cp, known, rho_m=rho_m, extrapolate=args.extrapolate
            )
        about = {"known": {name: known, "cp": cp}, "extrapolate": args.extrapolate, **scale}
        shared.emit({name: (values, unit), "cp": (found, "J/(kg K)")}, args, **about)
    shared.note(remark)


def _from_file(args: Namespace) -> dict[str, Any]:
    """For a blend, `fastvirial saturation` writes p_dew in place of p."""
    wanted = _SATURATION | {"p_dew": "Pa"}
    table = dict(shared.read_file(args.saturation, wanted, args, optional=["p", "p_dew"]))
    if "p_dew" in table:
        table["p"] = table.pop("p_dew")
    if "p" not in table:
        raise FastvirialError(f"{args.saturation} needs a column p or p_dew, in absolute pressure.")
    return table
