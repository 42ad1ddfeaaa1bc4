"""A header among the rows, below which the columns would be read as what they no longer are."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow.compute as pc

from fastvirial.errors import FastvirialError
from fastvirial.reading.cells import Block
from fastvirial.reading.headers import Column, match_headers, same_scale
from fastvirial.reading.options import ReadOptions
from fastvirial.reading.spelling import TEXT
from fastvirial.units import find_unit

_NUMBER = r"^\s*[-+]?[.,]?\d"


def _rows_of_words(block: Block, first: int) -> dict[tuple[str, ...], int]:
    """Each distinct row without a number, and its line. Column `first` rules out the most."""
    table, lines = block.table, block.lines
    for index in [first, *range(table.num_columns)]:
        numeric = pc.match_substring_regex(table.column(index), _NUMBER)
        keep = np.flatnonzero(~numeric.to_numpy(zero_copy_only=False))
        if not len(keep):
            return {}
        if len(keep) < len(lines):
            table, lines = table.take(keep), lines[keep]
    rows: dict[tuple[str, ...], int] = {}
    cells_by_row = zip(*(column.to_pylist() for column in table.columns), strict=True)
    for row, line in zip(cells_by_row, lines, strict=True):
        rows.setdefault(tuple(cell.strip() for cell in row), int(line))
    return rows


def _other_units(row: Sequence[str], columns: Sequence[Column]) -> bool:
    """Whether the row gives units for all the columns, and not their own."""
    try:
        units = [find_unit(column.dimension, row[column.index]) for column in columns]
    except FastvirialError:  # gauge pressure
        return True
    return all(units) and not all(map(same_scale, units, (column.unit for column in columns)))


def _differs(
    row: Sequence[str], headers: Sequence[str], columns: Mapping[str, Column], options: ReadOptions
) -> bool:
    own = [(row[column.index], headers[column.index]) for column in columns.values()]
    if all(header == cell or header.startswith(f"{cell} [") for cell, header in own):
        return False  # the header again, as where files were joined
    if all(header.endswith(f" [{cell.strip('[]')}]") for cell, header in own):
        return False  # and its row of units
    if len(columns) > 1 and _other_units(row, list(columns.values())):
        return True
    named = {name: column.header for name, column in columns.items() if name in options.columns}
    wanted = {name: column.dimension for name, column in columns.items()}
    found = match_headers(row, wanted, ReadOptions())
    present = {*found.columns, *found.problems, *(n for n in named if named[n] in row)}
    if len(present) < min(len(columns), 2):
        return False
    return any(
        name not in found.columns
        or found.columns[name].index != column.index
        or not same_scale(found.columns[name].unit, column.unit)
        for name, column in columns.items()
    )


def second_header(
    block: Block, headers: Sequence[str], columns: Mapping[str, Column], options: ReadOptions
) -> int | None:
    """The line of a header that moves the columns or changes their units, in a block of text."""
    columns = {name: column for name, column in columns.items() if column.dimension != TEXT}
    first = min((column.index for column in columns.values()), default=None)
    for row, line in _rows_of_words(block, first).items() if first is not None else ():
        if _differs(row, headers, columns, options):
            return line
    return None
