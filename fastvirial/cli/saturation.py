"""`fastvirial saturation`: the bubble and dew lines."""

from argparse import ArgumentParser, Namespace

from fastvirial.cli import job_options
from fastvirial.cli.options import add_fluid_arguments, add_output_arguments
from fastvirial.cli.table import GRID_FORMATS, AxisFlag


def add_arguments(parser: ArgumentParser) -> None:
    add_fluid_arguments(parser)
    group = parser.add_argument_group(
        "axis",
        "A value, a list a,b,c or start:stop:count[:log], in SI or with units. Without one, the "
        "table spans the fluid's whole range of T.",
    )
    group.add_argument("--T", action=AxisFlag, metavar="AXIS", help="as in -40C:60C:11")
    group.add_argument("--p", action=AxisFlag, metavar="AXIS", help="as in 1bar:20bar:20")
    job_options.add_evaluation_arguments(parser, "rho,h,s")
    add_output_arguments(parser, GRID_FORMATS, str)
    job_options.add_running_arguments(parser)


def run(args: Namespace) -> None:
    from fastvirial.batch.saturation import SaturationTask

    job_options.run_task(SaturationTask(job_options.chosen_evaluation(args), args.T, args.p), args)
