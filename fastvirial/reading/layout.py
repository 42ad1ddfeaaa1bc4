"""Finding the header among the first rows of a text file or a sheet."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fastvirial.errors import FastvirialError
from fastvirial.reading.cells import Record, filled_width
from fastvirial.reading.headers import TEXT, match_headers
from fastvirial.reading.numbers import looks_numeric
from fastvirial.reading.options import ReadOptions
from fastvirial.units import find_unit

SAMPLE_ROWS = 300  # the header is looked for in these
_ROWS_JUDGED = 30


@dataclass(frozen=True)
class Layout:
    """`start` indexes the first record of data. Of two layouts the higher `score` is likelier."""

    headers: list[str]
    start: int
    title: str
    score: tuple[float, ...]
    overfull_line: int | None = None

    @property
    def has_quantities(self) -> bool:
        return self.score[0] > 0


def _is_unit(text: str, wanted: Mapping[str, str]) -> bool:
    try:
        return any(find_unit(dimension, text) for dimension in {*wanted.values()} - {TEXT, "1"})
    except FastvirialError:  # gauge pressure, which the header's check will refuse
        return True


def _with_units(names: list[str], below: list[str], wanted: Mapping[str, str]) -> list[str] | None:
    """The header joined with a row of units under it, if that is one."""
    units = [cell.strip().strip("[]") for cell in below]
    dashes = [bool(re.fullmatch("[-–—=]+", unit)) for unit in units]
    units = ["" if dash else unit for unit, dash in zip(units, dashes, strict=True)]
    if any(looks_numeric(unit) and unit[:2] not in ("1", "1/") for unit in units):
        return None
    only_dashes = sum(dashes) > 1 and not any(units)
    if not only_dashes and not any(unit.strip("1") and _is_unit(unit, wanted) for unit in units):
        return None
    return [
        _joined(name, unit) for name, unit in zip(names, units + [""] * len(names), strict=False)
    ]


def _joined(name: str, unit: str) -> str:
    repeated = rf"[\s_\[(]{'(%|percent)' if unit == '%' else re.escape(unit)}[\])]?$"
    return f"{name} [{unit}]" if unit and not re.search(repeated, name) else name


def _layout_at(
    records: Sequence[Record], at: int, wanted: Mapping[str, str], options: ReadOptions
) -> Layout:
    """With the header in record `at`, or with none if that is −1."""
    names = [cell.strip().strip("\ufeff") for cell in records[at][1]] if at >= 0 else []
    start = at + 1
    if names:
        names[0] = names[0].removeprefix("# ")
    if start < len(records) and names and (joined := _with_units(names, records[start][1], wanted)):
        names, start = joined, start + 1
    below = [record for record in records[start:] if filled_width(record[1])]
    widest = max((filled_width(cells) for _, cells in below), default=0)
    if at < 0:
        names = [f"column_{k + 1}" for k in range(widest)]
    names = names[: max(filled_width(names), widest)]
    matches = match_headers(names, wanted, options)
    found = [column.index for column in matches.columns.values() if column.dimension != TEXT]
    below = below[:_ROWS_JUDGED]
    numeric = [
        sum(looks_numeric(cells[k]) for k in found or range(len(names)) if k < len(cells))
        for _, cells in below
    ]
    overfull = [line for line, cells in below if filled_width(cells) > len(names)]
    mostly_overfull = 2 * len(overfull) > len(below)
    refused = sum(not options.columns.get(name) for name in matches.problems)
    believable = any(numeric) or not below
    score = (
        (len(found) + 0.9 * refused) * (1 if believable else 0.1),
        not mostly_overfull,
        bool(numeric and numeric[0]),
        0 if found else filled_width(names),
    )
    title = " ".join(cell for _, cells in records[: max(at, 0)] for cell in cells)
    return Layout(names, start, title, score, overfull[0] if mostly_overfull else None)


def find_layout(
    records: Sequence[Record], wanted: Mapping[str, str], options: ReadOptions
) -> Layout | None:
    """None if there is no such row as the options name, or nothing but blanks."""
    filled = [k for k, (_, cells) in enumerate(records) if filled_width(cells)]
    if options.header_row:
        rows = [k for k in filled if records[k][0] == options.header_row]
    elif options.header_row == 0:
        rows = [-1] if filled else []
    else:
        rows, data_rows = [], 0
        for k in filled:
            cells = [cell for cell in records[k][1] if cell.strip()]
            numbers = sum(map(looks_numeric, cells))
            data_rows = data_rows + 1 if numbers else 0
            if not numbers or (2 * numbers < len(cells) and data_rows < 3):
                rows.append(k)
        rows = rows or ([-1] if filled else [])
    layouts = [_layout_at(records, at, wanted, options) for at in rows]
    best = max(layouts, key=lambda layout: layout.score, default=None)
    if best and not best.has_quantities:  # for the message: the likeliest list of columns
        best = max(layouts, key=lambda layout: layout.score[1:])
    return best


def no_layout(label: str, options: ReadOptions) -> FastvirialError:
    if options.header_row:
        return FastvirialError(f"{label} has no header in line {options.header_row}.")
    return FastvirialError(f"{label} is empty.")
