"""Flags that several commands share."""

import sys
from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any


def add_renamed_argument(group: Any, flag: str, formerly: str, **options: Any) -> None:
    """A flag whose former spelling still works, but is not listed."""
    listed = group.add_argument(flag, **options)
    group.add_argument(formerly, dest=listed.dest, default=SUPPRESS, help=SUPPRESS)


def add_output_arguments(
    parser: ArgumentParser, formats: str = "", kind: Callable[[str], Any] = Path
) -> None:
    """`-o` and `--overwrite`, as `args.output` and `args.overwrite`."""
    parser.add_argument(
        "-o",
        "--output",
        type=kind,
        metavar="PATH",
        help=f"{formats or '.parquet, .csv, .tsv or .xlsx'}; without it a small result is printed",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace an existing output")


def emit_table(table: Any, output: Path | str | None, overwrite: bool = False) -> None:
    """Print a small `pyarrow.Table`, or write it in the format of `output`'s extension."""
    from fastvirial.writing.printing import check_printable, format_table
    from fastvirial.writing.writers import write_tables

    if output is None:
        check_printable(table.num_rows)
        print(format_table(table))
        return
    for warning in write_tables(Path(output), table.schema, [table], overwrite):
        print(warning, file=sys.stderr)


def add_fluid_arguments(parser: ArgumentParser) -> None:
    """FLUID and the flags that `chosen_fluid` reads."""
    parser.add_argument(
        "fluid", metavar="FLUID", help="a name, an alias, a CAS number or a model file"
    )
    group = parser.add_argument_group("fluid")
    group.add_argument(
        "--model", help="hybrid (the default), full, fitted, or another that `fluids` lists"
    )
    group.add_argument(
        "--basis",
        choices=("mass", "mole"),
        help="FLUID is a mixture: R32=0.5,R125=0.5, or for `table` and `eval` also R32/R125",
    )
    group.add_argument(
        "--kij", action="append", default=[], metavar="A/B=K", help="a pair's interaction parameter"
    )
    group.add_argument(
        "--B12",
        action="append",
        default=[],
        metavar="A/B=VALUE@T",
        help="a pair's measured cross coefficient, as in R32/R125=-250cm3/mol@300K",
    )


def chosen_fluid(args: Namespace) -> Any:
    from fastvirial.batch.fluid_spec import resolve_fluid

    return resolve_fluid(args.fluid, args.model, args.basis, args.kij, args.B12)
