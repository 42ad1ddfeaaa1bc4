"""Finding the header among the first rows of a text file or a sheet."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from fastvirial.errors import FastvirialError
from fastvirial.reading.cells import Record, Unplaced, filled_width
from fastvirial.reading.headers import match_headers
from fastvirial.reading.numbers import looks_numeric
from fastvirial.reading.options import ReadOptions
from fastvirial.reading.spaced import SpacedLine, Spacing, find_spacing
from fastvirial.reading.spelling import TEXT
from fastvirial.reading.unit_rows import is_rule, joined, only_units, units_in

SAMPLE_ROWS = 300  # the header is looked for in these
_ROWS_JUDGED = 30
_CELLS_JUDGED = 200  # of a row, for whether it holds numbers
_MOST_HEADER_CELLS = 50_000  # in all the rows that are tried as the header


@dataclass(frozen=True, kw_only=True)
class Layout:
    """`start` indexes the first record of data. Of two layouts the higher `score` is likelier."""

    headers: list[str]
    header_line: int  # 0 if there is no header
    unit_row: list[str]
    spacing: Spacing | None
    start: int
    score: tuple[float, ...]
    overfull_line: int | None
    unplaced_line: int | None
    title: str = ""
    earlier_header: int | None = None  # the line of another, with rows of its own
    skipped: Sequence[int] = ()  # lines of numbers above the header

    @property
    def has_quantities(self) -> bool:
        return self.score[0] > 0

    def check(self, label: str, word: str) -> list[str]:
        """Refuse a table whose rows would be lost or misread. Returns notes for the user."""
        if not self.has_quantities:
            return []
        if self.earlier_header:
            raise FastvirialError(
                f"{label}: {word} {self.header_line} is a second header, after that in {word} "
                f"{self.earlier_header}. Split the file there, or read only the second table with "
                f"--header-row {self.header_line}."
            )
        if self.overfull_line:
            raise FastvirialError(
                f"{label}: {word} {self.overfull_line} and most after it have more cells than the "
                f"header's {len(self.headers)}. Give each column a header; if commas are both "
                "decimal marks and delimiters, save the file with semicolons."
            )
        if self.unplaced_line:
            raise FastvirialError(
                f"{label}: {word} {self.unplaced_line} and most after it have fewer cells than the "
                f"header's {len(self.headers)}, and their places do not show which are missing. "
                "Put names of several words in quotes, or save the file with commas or tabs."
            )
        if not self.skipped:
            return []
        return [
            f"{len(self.skipped)} {word}(s) of numbers above the header in {word} "
            f"{self.header_line} were not read, from {word} {self.skipped[0]} on."
        ]


class _Sample:
    """The first records. Those in `filled` are not blank."""

    def __init__(
        self, records: Sequence[Record], wanted: Mapping[str, str], options: ReadOptions
    ) -> None:
        self.records, self.wanted, self.options = records, wanted, options
        self.widths = [filled_width(cells) for _, cells in records]
        self.filled = [k for k, width in enumerate(self.widths) if width]

    def cells(self, at: int) -> Any:
        return self.records[at][1]

    def numbers(self, at: int) -> tuple[int, int]:
        """How many of a record's cells are numbers, and how many are filled."""
        cells = [cell for cell in self.cells(at)[:_CELLS_JUDGED] if cell.strip()]
        return sum(map(looks_numeric, cells)), len(cells)

    def likely_headers(self) -> list[int]:
        rows, data_rows, budget = [], 0, _MOST_HEADER_CELLS
        for at in self.filled:
            numbers, filled = self.numbers(at)
            data_rows = data_rows + 1 if numbers else 0
            if budget > 0 and (not numbers or (2 * numbers < filled and data_rows < 3)):
                budget -= self.widths[at]
                if not is_rule(self.cells(at)) and not self._is_data(at):
                    rows.append(at)
        return rows

    def _is_data(self, at: int) -> bool:
        """Whether the columns that the user has numbered hold numbers here."""
        cells = [cell.strip() for cell in self.cells(at)]
        texts = [text.partition(":")[0] for text in self.options.columns.values() if text]
        places = [re.fullmatch(r"(?:column_)?0*([1-9]\d{0,5})", text) for text in texts]
        indices = [int(place[1]) - 1 for place in places if place and place[0] not in cells]
        return bool(indices) and all(k < len(cells) and looks_numeric(cells[k]) for k in indices)

    def _units_under(self, at: int, width: int, spacing: Spacing | None) -> tuple[list[str], int]:
        """The header's units, and the first record after them. Rules and blanks may come first."""
        start = at + 1
        for below in [k for k in self.filled if k > at][:3]:
            cells = spacing.units(self.cells(below)) if spacing else self.cells(below)
            if is_rule(cells):
                start = below + 1
            elif units := units_in(cells, self.wanted):
                return (units + [""] * width)[:width], below + 1
            else:
                break
        return [], start

    def layout(self, at: int) -> Layout:
        """With the header in record `at`, or with none if that is −1."""
        spacing, header = None, self.cells(at) if at >= 0 else None
        if isinstance(self.cells(self.filled[0]), SpacedLine):
            first_rows = [self.cells(k) for k in self.filled if k > at][:_ROWS_JUDGED]
            spacing = find_spacing(header, first_rows)
        names = [c.strip().strip("\ufeff") for c in (spacing.names if spacing else header or [])]
        unit_row: list[str] = []
        start = 0
        if header:
            names[0] = names[0].removeprefix("# ")
            unit_row, start = self._units_under(at, len(names), spacing)
            names = list(map(joined, names, unit_row)) or names
        widest = max(self.widths[start:], default=0)
        if not header:
            names = [f"column_{k + 1}" for k in range(len(names) or widest)]
        if not spacing:
            names = names[: max(filled_width(names), widest)]
        matches = match_headers(names, self.wanted, self.options, unit_row)
        found = [column.index for column in matches.columns.values() if column.dimension != TEXT]
        below = [self.records[k] for k in self.filled if k >= start][:_ROWS_JUDGED]
        if spacing:
            spacing = spacing.given(found)
            below = [(line, spacing.cells(cells)) for line, cells in below]
        judged = found or range(min(len(names), _CELLS_JUDGED))
        numeric = [sum(looks_numeric(row[k]) for k in judged if k < len(row)) for _, row in below]
        overfull = [line for line, cells in below if filled_width(cells[len(names) :])]
        unplaced = [line for line, cells in below if isinstance(cells, Unplaced)]
        overfull, unplaced = (x if 2 * len(x) > len(below) else [] for x in (overfull, unplaced))
        refused = sum(not self.options.columns.get(name) for name in matches.problems)
        believable = any(numeric) or not below
        return Layout(
            headers=names,
            header_line=self.records[at][0] if header else 0,
            unit_row=unit_row,
            spacing=spacing,
            start=start,
            score=(
                (len(found) + 0.9 * refused) * (1 if believable else 0.1),
                not (overfull or unplaced),
                bool(numeric and numeric[0]),
                0 if found else filled_width(names),
            ),
            overfull_line=min(overfull, default=None),
            unplaced_line=min(unplaced, default=None),
        )

    def layouts(self, rows: Sequence[int]) -> dict[int, Layout]:
        """For each of these records as the header, except the units of the one before."""
        layouts: dict[int, Layout] = {}
        units_at = None
        for at in rows:
            if at == units_at and only_units(self.cells(at), self.wanted):
                continue
            layout = layouts[at] = self.layout(at)
            # A title above a header of bare units names no quantity, and fits no rows.
            all_short = layout.spacing and not layout.spacing.numeric
            apart = at + 1 not in self.filled or layout.overfull_line or all_short
            is_title = layout.unit_row and apart and only_units(self.cells(at), self.wanted)
            units_at = layout.start - 1 if layout.unit_row and not is_title else None
        return layouts

    def with_all_above(self, at: int, layouts: Mapping[int, Layout]) -> Layout:
        """The layout at `at`, with what it passes over."""
        best = layouts[at]
        above = [k for k in self.filled if k < at]
        earlier = (
            other.header_line
            for other in layouts.values()
            if other.score[0] >= min(best.score[0], 1.8)
            and other.score[2]
            and any(k >= other.start for k in above)
        )
        counts = {k: self.numbers(k) for k in above}
        skipped = [
            self.records[k][0]
            for k, (numbers, filled) in counts.items()
            if numbers > 1 and (2 * numbers > filled or self.widths[k] == len(best.headers))
        ]
        title = " ".join(cell for k in above for cell in self.cells(k))
        return replace(best, title=title, earlier_header=next(earlier, None), skipped=skipped)


def find_layout(
    records: Sequence[Record], wanted: Mapping[str, str], options: ReadOptions
) -> Layout | None:
    """None if there is no such row as the options name, or nothing but blanks."""
    sample = _Sample(records, wanted, options)
    if options.header_row:
        rows = [k for k in sample.filled if records[k][0] == options.header_row]
    else:
        rows = (sample.likely_headers() if options.header_row is None else []) or [-1]
    if not (rows and sample.filled):
        return None
    layouts = sample.layouts(rows)
    at = max(layouts, key=lambda at: layouts[at].score)
    if not layouts[at].has_quantities:  # for the message: the likeliest list of columns
        at = max(layouts, key=lambda at: layouts[at].score[1:])
    return sample.with_all_above(at, layouts)


def no_layout(label: str, options: ReadOptions) -> FastvirialError:
    if options.header_row:
        return FastvirialError(f"{label} has no header in line {options.header_row}.")
    return FastvirialError(f"{label} is empty.")
