"""`fastvirial eval`: the states in a file."""

from argparse import ArgumentParser, Namespace

from fastvirial.cli import job_options
from fastvirial.cli.options import add_fluid_arguments, add_output_arguments
from fastvirial.cli.reading_options import add_reading_arguments, reading_options


def add_arguments(parser: ArgumentParser) -> None:
    add_fluid_arguments(parser)
    parser.add_argument(
        "input", metavar="INPUT", help="CSV, TSV, xlsx, a Parquet file or dataset, or - for stdin"
    )
    parser.add_argument(
        "--inputs",
        metavar="NAMES",
        help="the pair that fixes the state, as in p,h (default: T,p if the file has both)",
    )
    add_reading_arguments(parser)
    job_options.add_evaluation_arguments(parser, "T,p,rho,Z,h,s,cp,speed_of_sound,Q,phase")
    add_output_arguments(parser, ".parquet, .csv, .tsv, .xlsx, or FOLDER/ for a dataset", str)
    job_options.add_running_arguments(parser)


def run(args: Namespace) -> None:
    from fastvirial.batch.file_task import FileTask

    evaluation = job_options.chosen_evaluation(args)
    task = FileTask(evaluation, args.input, reading_options(args), args.inputs, args.output)
    job_options.run_task(task, args)
