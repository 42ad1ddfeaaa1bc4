"""Flags that several commands share."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any


def add_output_arguments(parser: ArgumentParser, formats: str = "") -> None:
    """`-o` and `--overwrite`, as `args.output` and `args.overwrite`."""
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="PATH",
        help=f"{formats or '.parquet, .csv, .tsv or .xlsx'}; without it a small result is printed",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace an existing output")


def emit_table(table: Any, output: Path | str | None, overwrite: bool = False) -> None:
    """Print a small `pyarrow.Table`, or write it in the format of `output`'s extension."""
    from fastvirial.batch.printing import MOST_PRINTED_ROWS, format_table
    from fastvirial.batch.writers import write_tables
    from fastvirial.errors import FastvirialError

    if output is not None:
        write_tables(Path(output), table.schema, [table], overwrite)
    elif table.num_rows > MOST_PRINTED_ROWS:
        raise FastvirialError(f"{table.num_rows:,} rows are too many to print. Give -o FILE.")
    else:
        print(format_table(table))
