"""`fastvirial fit-potential`: σ, ε/k and t* from measured B."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import fastvirial as fv
from fastvirial.cli import correlation_io as shared
from fastvirial.cli.options import add_output_arguments
from fastvirial.cli.reading_options import add_reading_arguments
from fastvirial.units import parse_quantity


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("data", type=Path, help="columns T and B, and optionally uncertainty")
    parser.add_argument("--t-star", metavar="VALUE", help="hold t* fixed; 0 for Lennard-Jones")
    parser.add_argument("--molar-mass", metavar="VALUE", help="if B is per mass: 120.021g/mol")
    parser.add_argument(
        "--residuals", action="store_true", help="tabulate the points instead of the constants"
    )
    add_output_arguments(parser)
    add_reading_arguments(parser)


def run(args: Namespace) -> None:
    shared.check_output(args)
    t_star = None if args.t_star is None else parse_quantity("t_star", args.t_star, "1")
    molar_mass = args.molar_mass and parse_quantity("molar_mass", args.molar_mass, "kg/mol")
    data = shared.read_measured_B(args.data, args, fv.Substance(molar_mass=molar_mass).molar_mass)
    T, B = data["T"], data["B"]
    if "uncertainty" in data and len(bad := data["line"][data["uncertainty"] <= 0]):
        more = f", and on {len(bad) - 1:,} more" if len(bad) > 1 else ""
        raise fv.FastvirialError(
            f"{args.data}: the uncertainty must be positive, but is not on line {bad[0]}{more}."
        )
    with shared.notes():
        fit = fv.fit_potential(T, B, t_star=t_star, uncertainty=data.get("uncertainty"))
        found = fit.potential
        if args.residuals:
            columns = {
                "T": (T, "K"),
                "B": (B, "m3/mol"),
                "B_fitted": (B + fit.residuals, "m3/mol"),
                "residual": (fit.residuals, "m3/mol"),
            }
        else:
            columns = {
                "sigma": (found.sigma, "m"),
                "epsilon_k": (found.epsilon_k, "K"),
                "t_star": (found.t_star, "1"),
                "b0": (found.b0, "m3/mol"),
                "points": (len(T), "1"),
                "rms": (fit.rms, "1") if "uncertainty" in data else (100 * fit.rms, "%"),
                "largest_residual": (abs(fit.residuals).max(), "m3/mol"),
            }
        shared.emit(columns, args, potential=[found.sigma, found.epsilon_k, found.t_star])
    constants = f"{found.sigma * 1e10:.7g}A,{found.epsilon_k:.7g},{found.t_star:.7g}"
    shared.note(f"for `virial` and `virial-model`: --potential {constants}")
