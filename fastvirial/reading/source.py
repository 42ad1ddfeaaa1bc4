"""An opened table: its quantities, and its rows as batches of SI numbers."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from fastvirial.errors import FastvirialError
from fastvirial.reading.cells import Block
from fastvirial.reading.formats import open_cells
from fastvirial.reading.headers import TEXT, Column, check_option_names, match_headers
from fastvirial.reading.numbers import (
    Notation,
    choose_notation,
    gather_evidence,
    is_numeric,
    is_text,
    parse_cell,
    to_si,
)
from fastvirial.reading.options import ReadOptions
from fastvirial.reading.plausibility import unit_hint
from fastvirial.units import is_gauge, require_unit

_SAMPLE_ROWS = 2000


@dataclass(frozen=True)
class BadCell:
    """`row` indexes the batch, or the whole of what `read_columns` returns."""

    row: int
    line: int
    quantity: str
    header: str
    text: str
    reason: str
    place: str  # "line 7", or "part-3.parquet, row 7"

    def __str__(self) -> str:
        shown = f" = {self.text[:40]!r}" if self.text.strip() else ""
        return f"{self.place}: {self.header}{shown} {self.reason}"


@dataclass(frozen=True)
class Batch:
    table: pa.RecordBatch
    values: dict[str, np.ndarray]
    lines: np.ndarray
    file: Path | None
    empty_rows: int
    _bad: dict[str, np.ndarray] = field(repr=False)
    _overfull: frozenset[int] = field(repr=False)
    _source: "Source" = field(repr=False)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def bad_count(self) -> int:
        return sum(map(len, self._bad.values()))

    def bad_cells(self) -> Iterator[BadCell]:
        """In the order of the rows, each made only when it is asked for."""
        names = list(self._bad)
        keys = [self._bad[name] * len(names) + k for k, name in enumerate(names)]
        for key in np.sort(np.concatenate(keys)) if keys else ():
            row, name = int(key) // len(names), names[key % len(names)]
            column, line = self._source.columns[name], int(self.lines[row])
            cell = self.table.column(column.index)[row].as_py()
            text = "" if cell is None else str(cell)
            reason = parse_cell(text, column, self._source._notations[name])[2]
            if row in self._overfull:
                reason = "is in a row with more cells than the header"
            place = self._source.place(line, self.file)
            yield BadCell(row, line, name, column.header, text, reason or "is not finite", place)


def _labels(cells: pa.Array) -> list[str]:
    return ["" if cell is None else str(cell) for cell in cells.to_pylist()]


class Source:
    """An opened table. `problems` says why a likely column was not taken for a quantity."""

    def __init__(self, source: Any, wanted: Mapping[str, str], options: ReadOptions) -> None:
        check_option_names(wanted, options)
        self.label = str(source) if isinstance(source, str | os.PathLike) else "The table"
        self._cells = cells = open_cells(source, wanted, options)
        self.schema, self.files = cells.schema, cells.files
        self.rows, self.rows_exact = cells.rows, cells.rows_exact
        matches = match_headers(cells.headers, wanted, options)
        self.columns: dict[str, Column] = {}
        self.problems = matches.problems
        for name, column in matches.columns.items():
            try:
                self.columns[name] = self._checked(name, column, options)
            except FastvirialError as error:
                self.problems[name] = f"Column {column.header!r} was not read as {name}: {error}"
        self.hints = cells.hints + matches.hints
        self._notations = dict.fromkeys(self.columns, Notation())
        blocks = (block for block in cells.blocks() if len(block.lines))
        if sample := next(blocks, None):
            self._study(sample, options)
        for name in (*options.columns, *options.units):
            if name not in self.columns and options.columns.get(name) != "":
                raise self.error(f"has no usable column for {name}", [name])

    def _checked(self, name: str, column: Column, options: ReadOptions) -> Column:
        kind = self.schema.field(column.index).type
        if column.dimension == TEXT:
            return column
        if not (is_text(kind) or is_numeric(kind)):
            raise FastvirialError(f"it holds {kind}, not numbers.")
        told = name in options.units or name in options.columns
        if name == "p" and not told and is_gauge(self._cells.title):
            raise FastvirialError(
                "the text above the header speaks of gauge pressure. If this column is "
                f"absolute, confirm it with --column 'p={column.header}'."
            )
        if not column.unit and (stated := self._cells.units.get(column.index)):
            return replace(column, unit=require_unit(name, column.dimension, stated))
        return column

    def _study(self, sample: Block, options: ReadOptions) -> None:
        """Settle the decimal marks, and look for units that were left out."""
        table = sample.to_parse.slice(0, _SAMPLE_ROWS)
        numeric = {name: c for name, c in self.columns.items() if c.dimension != TEXT}
        evidence = {
            name: gather_evidence(table.column(column.index).to_pylist())
            for name, column in numeric.items()
            if is_text(table.column(column.index).type)
        }
        marks = frozenset().union(*(found.marks for found in evidence.values()))
        for name, found in evidence.items():
            notation = choose_notation(found, marks, self._cells.usual_decimal)
            if options.decimal:
                notation = Notation(options.decimal, ",."[options.decimal == ","])
            self._notations[name] = notation
            for mark, (row, text) in found.either_way.items():
                if mark not in (notation.decimal, notation.grouping) and not found.marks:
                    self.problems[name] = (
                        f"In {self.place(sample.lines[row], sample.file)}, {text.strip()!r} in "
                        f"column {numeric.pop(name).header!r} may be {text.replace(',', '.')} or "
                        f"{text.replace(mark, '')}. Say which with --decimal point or --decimal "
                        "comma."
                    )
                    del self.columns[name]
                    break
        for name, column in numeric.items():
            values = to_si(table.column(column.index), column, self._notations[name])
            self.hints += filter(None, [unit_hint(name, column, values)])

    def place(self, line: int, file: Path | None = None) -> str:
        """'line 7' or 'row 7', with the file's name if there are several."""
        prefix = f"{file}, " if file and len(self.files) > 1 else ""
        return f"{prefix}{self._cells.row_word} {line}"

    def error(self, complaint: str, names: Iterable[str] | None = None) -> FastvirialError:
        """'FILE <complaint>.', with the problems of `names` (or all) or else the file's columns."""
        reasons = [self.problems[name] for name in names or self.problems if name in self.problems]
        listed = ", ".join(repr(name[:40]) for name in self.schema.names[:30])
        if not reasons:
            reasons = ["Name a column with --column NAME=HEADER.", *self._cells.hints]
        if self.schema.names[:1] == ["column_1"] == list(self._cells.headers[:1]):
            reasons.insert(0, "It has no header row.")
        return FastvirialError(
            f"{self.label} {complaint}. {' '.join(reasons)} Its columns: {listed}."
        )

    def batches(self, names: Iterable[str] | None = None) -> Iterator[Batch]:
        """The rows from the start, with the values of `names` or of all that were found."""
        columns = {name: self.columns[name] for name in (self.columns if names is None else names)}
        empty_rows = 0
        for block in self._cells.blocks():
            empty_rows += block.empty_rows
            if not len(block.lines):
                continue
            values, bad = {}, {}
            for name, column in columns.items():
                cells = block.to_parse.column(column.index)
                if column.dimension == TEXT:
                    values[name] = np.char.strip(np.array(_labels(cells), str))
                    continue
                values[name] = to_si(cells, column, self._notations[name])
                good = np.isfinite(values[name])
                good[list(block.overfull)] = False
                if not good.all():
                    values[name] = np.where(good, values[name], np.nan)
                    bad[name] = np.flatnonzero(~good)
            overfull = frozenset(block.overfull)
            yield Batch(
                block.table, values, block.lines, block.file, empty_rows, bad, overfull, self
            )
            empty_rows = 0
