"""`fastvirial run`: a job file."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from fastvirial.cli import job_options


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("job", type=Path, metavar="JOB", help="a TOML job file")
    parser.add_argument(
        "--into",
        type=Path,
        metavar="FOLDER",
        help="where relative outputs go (default: the job file's folder)",
    )
    parser.add_argument(
        "--overwrite", action="store_true", help="start again, replacing the job's outputs"
    )
    job_options.add_running_arguments(parser)


def run(args: Namespace) -> None:
    from fastvirial.batch.jobfile import read_job

    job_options.run_and_report(read_job(args.job, args.into), args, keep_finished_files=True)
