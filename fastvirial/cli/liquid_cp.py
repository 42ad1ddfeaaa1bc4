"""`fastvirial liquid-cp`: the saturated liquid's cp from one known value."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import fastvirial as fv
from fastvirial.cli import correlation_options as shared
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
    from fastvirial.correlations.liquid_cp import USUAL_T_M

    shared.check_output(args)
    cp = parse_quantity("cp", args.cp)
    Tc = fv.substance(args.fluid).T_critical if args.fluid else None
    Tc = parse_quantity("T", args.T_critical) if args.T_critical else Tc
    table = _saturation(args)
    T_m: float | None
    function: Any
    if args.T_m:
        T_m, origin = parse_quantity("T", args.T_m), "as given"
    elif table:
        T_m, origin = fv.peak_work_temperature(**table), "from the saturation data"
    else:
        T_m, origin = Tc and USUAL_T_M * Tc, f"taken as {USUAL_T_M} Tc"
    with shared.notes():
        if args.T:
            if Tc is None:
                raise FastvirialError("The range depends on Tc. Name a fluid or give --T-critical.")
            name, unit, values = "T", "K", shared.axis_values("T", args.T)
            function, scale = fv.liquid_cp, {"T_critical": Tc, "T_m": T_m}
            remark = f"T_m = {T_m:.5g} K, {origin}."
        else:
            name, unit, values = "rho", "kg/m3", shared.axis_values("rho", args.rho)
            function, scale = fv.liquid_cp_by_density, {"rho_m": _rho_m(args, table, T_m)}
            remark = f"rho_m = {scale['rho_m']:.5g} kg/m3."
        known = parse_quantity(name, args.at)
        found = function(values, cp, known, extrapolate=args.extrapolate, **scale)
        about = {"known": {name: known, "cp": cp}, "extrapolate": args.extrapolate, **scale}
        shared.emit({name: (values, unit), "cp": (found, "J/(kg K)")}, args, **about)
    shared.note(remark)


def _saturation(args: Namespace) -> dict[str, Any] | None:
    """Columns from the file, or else from the named fluid if it has a liquid."""
    import numpy as np

    from fastvirial.correlations.virial_methods import identify

    if args.saturation:
        return _from_file(args)
    fluid = identify(args.fluid).fluid if args.fluid else None
    if not (fluid and (liquid := fluid.model.liquid)):
        return None
    T = np.linspace(liquid.T_min, liquid.T_max, 100)
    bubble, dew = (fluid.evaluate(T=T, Q=Q, outputs=["p", "rho"]) for Q in (0.0, 1.0))
    # With a glide, p v″ must be the vapour's own. The liquid's p v′ is small at either pressure.
    return {"T": T, "p": dew["p"], "rho_liquid": bubble["rho"], "rho_vapor": dew["rho"]}


def _from_file(args: Namespace) -> dict[str, Any]:
    """For a blend, `fastvirial saturation` writes p_dew in place of p."""
    wanted = _SATURATION | {"p_dew": "Pa"}
    table = dict(shared.read_file(args.saturation, wanted, args, optional=["p", "p_dew"]))
    if "p_dew" in table:
        table["p"] = table.pop("p_dew")
    if "p" not in table:
        raise FastvirialError(f"{args.saturation} needs a column p or p_dew, in absolute pressure.")
    return table


def _rho_m(args: Namespace, table: dict[str, Any] | None, T_m: float | None) -> float:
    import numpy as np

    if args.rho_m:
        return parse_quantity("rho", args.rho_m)
    if not table or T_m is None:
        raise FastvirialError("--rho needs --rho-m, --saturation FILE, or a fluid with a liquid.")
    sound = np.isfinite(table["T"] + table["rho_liquid"])
    T, rows = np.unique(table["T"][sound], return_index=True)
    if not (len(T) and T[0] <= T_m <= T[-1]):
        raise FastvirialError(f"The saturation data do not reach T_m = {T_m:.5g} K. Give --rho-m.")
    return float(np.interp(T_m, T, table["rho_liquid"][sound][rows]))
