"""`fastvirial fit`: a model file from measurements or from CoolProp."""

import argparse
from dataclasses import asdict
from pathlib import Path

import fastvirial as fv
from fastvirial.cli.options import add_renamed_argument
from fastvirial.cli.reading_options import add_reading_arguments, reading_options
from fastvirial.errors import FastvirialError
from fastvirial.files.atomic import check_target
from fastvirial.reading.options import ReadOptions

_ONLY_FOR_MEASUREMENTS = "fluid molar_mass cp0 matrix uncertainty drop_outliers plot"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "file", nargs="?", help="measurements: T and two of p, Z and a density, and x for a binary"
    )
    add_renamed_argument(
        source,
        "--coolprop",
        "--reference",
        metavar="NAME",
        help="fit to this CoolProp fluid or blend, or to a binary A/B",
    )
    parser.add_argument("-o", "--output", type=Path, metavar="MODEL.toml", help="the file to write")
    parser.add_argument("--overwrite", action="store_true", help="replace existing files")
    group = parser.add_argument_group("measurements")
    group.add_argument(
        "--fluid", metavar="NAME", help="a name, or A/B; library fluids bring molar mass and cp°"
    )
    group.add_argument("--molar-mass", metavar="M[,M]", help="for each component, as 102.03g/mol")
    group.add_argument(
        "--cp0",
        action="append",
        help="once for each component: coefficients of cp°/R in powers of T/K, a file of T and cp, "
        "a library fluid, or none",
    )
    group.add_argument(
        "--matrix", help="the index matrix, as 3x4, 3x4x2 or 4,3,2/3,2 (default: chosen)"
    )
    group.add_argument("--uncertainty", metavar="U", help="of every point's Z, as 0.1%%")
    group.add_argument("--drop-outliers", action="store_true", help="fit again without them")
    group.add_argument("--plot", type=Path, metavar="FILE.png", help="draw the deviations")
    add_reading_arguments(parser)


def run(args: argparse.Namespace) -> None:
    if args.output:
        if args.output.suffix.lower() != ".toml":
            raise FastvirialError(f"A model file's name must end in .toml, unlike {args.output}.")
        check_target(args.output, args.overwrite)
    if args.coolprop is None:
        _fit_measurements(args)
    else:
        _fit_reference(args)
    print(f"Wrote {args.output}" if args.output else "Nothing was saved: give -o MODEL.toml.")


def _fit_measurements(args: argparse.Namespace) -> None:
    from fastvirial.files.pictures import check_picture

    if args.plot:
        check_picture(args.plot, args.overwrite)
    result = fv.fit(
        args.file,
        args.fluid,
        molar_mass=args.molar_mass,
        cp0=args.cp0[0] if args.cp0 and len(args.cp0) == 1 else args.cp0,
        matrix=args.matrix,
        uncertainty=args.uncertainty or 0.0,
        drop_outliers=args.drop_outliers,
        **asdict(reading_options(args)),
    )
    if args.output:
        result.save(args.output, args.overwrite)
    if args.plot:
        result.plot(args.plot, args.overwrite)
    print(result)


def _fit_reference(args: argparse.Namespace) -> None:
    from fastvirial.fitting.measured.result import describe_domain

    given = [name for name in _ONLY_FOR_MEASUREMENTS.split() if getattr(args, name)]
    if given or reading_options(args) != ReadOptions():
        flag = f"--{given[0].replace('_', '-')}" if given else "An input file's flag"
        raise FastvirialError(f"{flag} is for measurements, and does not go with --coolprop.")
    fluid = fv.fit_reference(args.coolprop)
    if args.output:
        fluid.save(args.output, args.overwrite)
    print(f"{fluid.name}: {describe_domain(fluid.model)}")
    for name, value in fluid.model.accuracy.items():
        print(f"  {name:32}{value:.3g}")
