"""The flags of every command that reads a table."""

import argparse

from fastvirial.errors import FastvirialError
from fastvirial.reading.options import ReadOptions


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("input file (detected unless given)")
    group.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="NAME=HEADER[:UNIT]",
        help="read a quantity from this column, as in T=T_in:degC; NAME= reads it from none",
    )
    group.add_argument(
        "--unit",
        action="append",
        default=[],
        metavar="NAME=UNIT",
        help="a column's unit, as in p=bar",
    )
    group.add_argument("--encoding", help="such as utf-8, utf-16, cp1251 or cp1252")
    group.add_argument("--delimiter", help="one character, tab or space")
    group.add_argument("--decimal", metavar="MARK", help="the decimal mark: point or comma")
    group.add_argument("--sheet", help="a workbook's sheet, by name or by number from 1")
    group.add_argument(
        "--header-row", type=int, metavar="N", help="the header's line, from 1; 0 if there is none"
    )


def _assignments(flag: str, items: list[str], example: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for item in items:
        name, equals, value = (part.strip() for part in item.partition("="))
        if not (name and equals):
            raise FastvirialError(f"{flag} {item!r} needs a name and =, as in {flag} {example}.")
        if found.setdefault(name, value) != value:
            raise FastvirialError(f"{flag} is given twice for {name}.")
    return found


def reading_options(args: argparse.Namespace) -> ReadOptions:
    return ReadOptions(
        columns=_assignments("--column", args.column, "T=T_in"),
        units=_assignments("--unit", args.unit, "p=bar"),
        encoding=args.encoding,
        delimiter=args.delimiter,
        decimal=args.decimal,
        sheet=args.sheet,
        header_row=args.header_row,
    )
