"""`fastvirial virial-model`: a model file from a B(T), for `table` and `eval` to run on."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from fastvirial.cli import correlation_io as shared
from fastvirial.cli.options import add_renamed_argument
from fastvirial.cli.substance_options import (
    add_substance_arguments,
    chosen_substance,
)
from fastvirial.errors import FastvirialError
from fastvirial.files.atomic import check_target
from fastvirial.units import parse_quantity


def add_arguments(parser: ArgumentParser) -> None:
    add_substance_arguments(parser)
    add_renamed_argument(
        parser, "--method", "--B", help="for B; `fastvirial virial FLUID` lists them"
    )
    parser.add_argument("--C", metavar="METHOD", help="orbey-vera or model; default: no C")
    heat = parser.add_mutually_exclusive_group()
    heat.add_argument(
        "--cp0-molar", metavar="A[,B...]", help="cp° = A + B T + ..., in J/(mol K) with T in K"
    )
    heat.add_argument("--cp0-from", metavar="FLUID", help="default: the named fluid's own cp°")
    parser.add_argument("--T", metavar="LOW:HIGH", help="narrow the range, as in -20C:120C")
    parser.add_argument("--name", help="what to call the substance")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="MODEL.toml")
    parser.add_argument("--overwrite", action="store_true", help="replace an existing output")


def run(args: Namespace) -> None:
    from dataclasses import replace

    from fastvirial.fitting.estimated.virial_fluid import build_virial_fluid

    check_target(args.output, args.overwrite)
    known = chosen_substance(args)
    if args.name:
        known = replace(known, substance=replace(known.substance, name=args.name))
    cp0 = args.cp0_from
    if args.cp0_molar:
        cp0 = [parse_quantity("cp0_molar", c, "J/(mol K)") for c in args.cp0_molar.split(",")]
    T_range = [parse_quantity("T", end) for end in args.T.split(":")] if args.T else None
    if T_range and len(T_range) != 2:
        raise FastvirialError(f"--T here is a range LOW:HIGH, as in 250:400, not {args.T}.")
    potential = known.substance.potential if args.potential else None
    gas = build_virial_fluid(known, args.method or potential, args.C, cp0, T_range)
    gas.save(args.output, args.overwrite)
    domain = gas.model.domain
    shared.note(f"wrote {args.output}: {gas.model.model}, {domain.T_min:g} to {domain.T_max:g} K.")
    if not gas.model.has_ideal_gas:
        shared.note("It has no cp°, so no h, s or cp. For those add --cp0-molar or --cp0-from.")
