"""An opened table: its quantities, and its rows as batches of SI numbers."""

import copy
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from fastvirial.errors import FastvirialError
from fastvirial.quantities import VIRIAL_PAIRS
from fastvirial.reading.cells import Block
from fastvirial.reading.doubts import barometer_doubt, candidates, listed
from fastvirial.reading.formats import open_cells
from fastvirial.reading.headers import Column, check_option_names, match_headers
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
from fastvirial.reading.pieces import Index, Piece, Stretch
from fastvirial.reading.plausibility import unit_hint
from fastvirial.reading.second_header import second_header
from fastvirial.reading.spelling import TEXT, plain, speaks_of_gauge
from fastvirial.units import FRACTION, require_unit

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
    _shifted: Mapping[int, str] = field(repr=False)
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
            reason = self._shifted.get(row, reason)
            place = self._source.place(line, self.file)
            yield BadCell(row, line, name, column.header, text, reason or "is not finite", place)


def _labels(cells: pa.Array) -> list[str]:
    return ["" if cell is None else str(cell) for cell in cells.to_pylist()]


def _from_start(blocks: Callable[[], Iterator[Block]], pieces: Sequence[Piece]) -> Iterator[Block]:
    return blocks()


class Source:
    """An opened table. `problems` says why a likely column was not taken for a quantity."""

    def __init__(self, source: Any, wanted: Mapping[str, str], options: ReadOptions) -> None:
        check_option_names(wanted, options)
        self.label = str(source) if isinstance(source, str | os.PathLike) else "The table"
        self._cells = cells = open_cells(source, wanted, options)
        self.schema, self.files = cells.schema, cells.files
        self.rows, self.rows_exact = cells.rows, cells.rows_exact
        matches = match_headers(cells.headers, wanted, options, cells.unit_row)
        self._options, self._names_files = options, len(cells.files) > 1
        self.columns: dict[str, Column] = {}
        self.problems, self.doubted = matches.problems, matches.doubted
        for name, column in matches.columns.items():
            try:
                self.columns[name] = self._checked(name, column, options)
            except FastvirialError as error:
                self.problems[name] = f"Column {column.header!r} was not read as {name}: {error}"
        self.hints = cells.hints + matches.hints
        self._notations = dict.fromkeys(self.columns, Notation())
        self._implausible: set[str] = set()
        self._units_in_cells: set[str] = set()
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
        if name == "p" and not told and speaks_of_gauge(self._cells.title):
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
            cells, notation = table.column(column.index), self._notations[name]
            if hint := unit_hint(name, column, to_si(cells, column, notation)):
                self.hints.append(hint)
                self._implausible.add(name)
            texts = cells[:20].to_pylist() if name in evidence else []
            if any(parse_cell(text, column, notation)[1] for text in texts):
                self._units_in_cells.add(name)
            elif name == "p" and name not in (*options.columns, *options.units):
                others = [header for header in self._cells.headers if header != column.header]
                numbers = to_si(cells, replace(column, unit=None), notation)
                if doubt := barometer_doubt(column.header, others, numbers):
                    self.problems[name] = doubt
                    self.doubted.add(name)
                    del self.columns[name]

    def describe(self, names: Iterable[str]) -> str:
        """Which column each quantity is read from, and in which unit."""
        return "; ".join(
            f"{name} is column {self.columns[name].header!r}{self._unit_phrase(name)}"
            for name in names
        )

    def _unit_phrase(self, name: str) -> str:
        column = self.columns[name]
        if name in self._units_in_cells:
            return ", in the units that its cells state"
        if column.unit:
            return "" if column.unit.symbol in ("1", "-") else f", in {column.unit.symbol}"
        if column.dimension in (TEXT, "1", FRACTION):
            return ""
        return f", in {column.dimension.removesuffix(' difference')} (it states no unit)"

    def check_passed_over(self, pair: Sequence[str]) -> list[str]:
        """Notes on columns that may be the T or p which `pair` does without.

        Beside one of those, a bare Q, h, s or u may well be a heat flow, a time or a voltage, and
        is refused.
        """
        taken = {column.index for column in self.columns.values()}
        free = [header for k, header in enumerate(self._cells.headers) if k not in taken]
        usual = tuple(name.removesuffix("_molar") for name in pair) in VIRIAL_PAIRS
        bare = [
            name
            for name in {"Q", *(self._implausible if usual else pair)} & set(pair) - {"T", "p"}
            if len(plain(self.columns[name].header)) == 1
            and not (self.columns[name].unit or name in self._options.columns)
        ]
        notes = []
        for name in ("T", "p"):
            settled = name in self.columns or name in self._options.columns
            if settled or not (found := candidates(name, free)):
                continue
            remedy = self.problems.get(name) or f"--column '{name}={found[0]}' reads it as {name}."
            if bare:
                raise FastvirialError(
                    f"{self.label}: column {self.columns[bare[0]].header!r} may not be the "
                    f"state's {bare[0]}, and {listed(found)} could be {name}. {remedy} If the "
                    f"states are given by {' and '.join(pair)}, say --inputs {','.join(pair)}."
                )
            if name not in self.problems:
                notes.append(f"not read: {listed(found)}. {remedy}")
        return notes

    def _check_one_header(self, columns: Mapping[str, Column], block: Block) -> None:
        if self.rows_exact:  # such formats keep their names apart from their rows
            return
        if line := second_header(block, self._cells.headers, columns, self._options):
            raise FastvirialError(
                f"{self.label}: {self.place(line)} is a second header, with other columns or "
                "units than the first. Split the file there."
            )

    def index(self, names: Iterable[str]) -> Index:
        """The count of rows, and where reading can begin. Text and workbooks are read for it."""
        inspect = partial(self._check_one_header, {name: self.columns[name] for name in names})
        if self._cells.index:
            return self._cells.index(inspect)
        rows = 0
        for block in self._cells.blocks():
            inspect(block)
            rows += len(block.lines)
        return Index([Piece(self.files[0], rows)], partial(_from_start, self._cells.blocks))

    def within(self, stretch: Stretch) -> "Source":
        """The source of these rows alone. It pickles, with all that was detected."""
        part = copy.copy(self)
        part.files = stretch.files
        part._cells = replace(
            self._cells, blocks=stretch.blocks, index=None, some_columns=None, files=stretch.files
        )
        return part

    def place(self, line: int, file: Path | None = None) -> str:
        """'line 7' or 'row 7', with the file's name if there are several."""
        prefix = f"{file}, " if file and self._names_files else ""
        return f"{prefix}{self._cells.row_word} {line}"

    def error(self, complaint: str, names: Iterable[str] | None = None) -> FastvirialError:
        """'FILE <complaint>.', with the problems of `names` (or all) or else the file's columns."""
        reasons = [self.problems[name] for name in names or self.problems if name in self.problems]
        shown = ", ".join(repr(name[:40]) for name in self.schema.names[:30])
        if not reasons:
            reasons = ["Name a column with --column NAME=HEADER.", *self._cells.hints]
        if self.schema.names[:1] == ["column_1"] == list(self._cells.headers[:1]):
            reasons.insert(0, "It has no header row.")
        return FastvirialError(
            f"{self.label} {complaint}. {' '.join(reasons)} Its columns: {shown}."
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
                good[list(block.shifted)] = False
                if not good.all():
                    values[name] = np.where(good, values[name], np.nan)
                    bad[name] = np.flatnonzero(~good)
            if bad and not self.rows_exact:
                rows = min(bad.values(), key=len)  # a header is bad in every column
                self._check_one_header(columns, Block(block.table.take(rows), block.lines[rows]))
            yield Batch(
                block.table, values, block.lines, block.file, empty_rows, bad, block.shifted, self
            )
            empty_rows = 0
