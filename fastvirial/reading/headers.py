"""Which column holds which quantity, and in which unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fastvirial.errors import FastvirialError, suggestion
from fastvirial.reading.doubts import (
    candidates,
    column_doubt,
    is_difference,
    listed,
    subscript_doubt,
)
from fastvirial.reading.options import ReadOptions
from fastvirial.reading.spelling import (
    TEXT,
    bare_unit,
    is_gauge_header,
    named_unit,
    plain,
    refuse_gauge,
    trailing_unit,
)
from fastvirial.units import Unit, require_unit


@dataclass(frozen=True)
class Column:
    """`unit` is None if nothing states one, and the numbers are then taken as SI."""

    header: str
    index: int
    dimension: str
    unit: Unit | None


@dataclass
class Matches:
    """`problems` says, for a quantity not in `columns`, why a likely column was passed over.

    `doubted` are those among them for which one column fits, but may be the wrong one.
    """

    columns: dict[str, Column] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)
    doubted: set[str] = field(default_factory=set)
    hints: list[str] = field(default_factory=list)


def _find_header(headers: Sequence[str], text: str) -> list[int]:
    exact = [k for k, header in enumerate(headers) if header == text]
    key = plain(text).casefold()
    return exact or [k for k, header in enumerate(headers) if plain(header).casefold() == key]


def _mapped(name: str, dimension: str, headers: Sequence[str], options: ReadOptions) -> Column:
    text, unit_text = options.columns[name], options.units.get(name)
    if not _find_header(headers, text) and ":" in text:
        text, _, unit_text = text.rpartition(":")
    found = _find_header(headers, text)
    if not found and text.isdecimal() and 0 < int(text) <= len(headers):
        found = [int(text) - 1]
    if len(found) > 1:
        raise FastvirialError(
            f"Several columns are called {text!r}. Give a number: --column {name}={found[0] + 1}."
        )
    if not found:
        raise FastvirialError(f"There is no column {text!r} for {name}.{suggestion(text, headers)}")
    header = headers[found[0]]
    if dimension == "Pa":
        refuse_gauge(header)
    if unit_text:
        return Column(header, found[0], dimension, require_unit(name, dimension, unit_text))
    others = [other for other in headers if other != header]
    if doubt := subscript_doubt(name, header, others, chosen=True):
        raise FastvirialError(doubt)
    unit = None if dimension == TEXT else trailing_unit(name, dimension, header)
    return Column(header, found[0], dimension, unit)


def _detect(
    name: str, dimension: str, headers: Mapping[int, str], units: Sequence[str], given: Unit | None
) -> tuple[list[Column], bool, dict[int, str]]:
    """The columns that could be the quantity, whether only their units say so, and by index the
    reasons against others."""
    found, refused = [], {}
    for by_unit in (False, True):
        for index, header in headers.items():
            try:
                if not by_unit:
                    unit = named_unit(name, dimension, header)
                elif index < len(units) and units[index] and not is_difference(header):
                    unit = bare_unit(name, dimension, units[index])
                else:
                    unit = bare_unit(name, dimension, header)
                if unit and dimension == "Pa":
                    refuse_gauge(header)
            except FastvirialError as error:
                unit = bool(given) and "gauge pressure" not in str(error)
                refused[index] = f"Column {header!r} was not read as {name}: {error}"
            if unit:
                found.append(Column(header, index, dimension, None if unit is True else unit))
        if found:
            break
    if by_unit and any(units) and refused:  # another column with the unit is no stand-in
        found = []
    if name == "p" and all(column.header.lower().endswith("_atm") for column in found):
        refused = _gauge_columns(headers) | refused
    if any("gauge pressure" in reason for reason in refused.values()):
        # Beside a gauge reading, p_atm is the barometer's.
        found = [column for column in found if not column.header.lower().endswith("_atm")]
    return found, by_unit, refused


def _gauge_columns(headers: Mapping[int, str]) -> dict[int, str]:
    """The reasons against those, such as Relativdruck, that do not begin with a name of p."""
    refused = {}
    for index, header in headers.items():
        try:
            if is_gauge_header(header) and candidates("p", [header]):
                refuse_gauge(header)
        except FastvirialError as error:
            refused[index] = f"Column {header!r} was not read as p: {error}"
    return refused


def _doubt(
    name: str, column: Column, headers: Mapping[int, str], by_unit: bool, given: Unit | None
) -> str | None:
    if name not in ("T", "p"):
        return None
    others = [header for index, header in headers.items() if index != column.index]
    if doubt := column_doubt(name, column.header, column.unit, others, by_unit):
        return doubt
    if given and (same_scale(given, column.unit) or not candidates(name, others)):
        return None
    return subscript_doubt(name, column.header, others, chosen=False)


def same_scale(one: Unit | None, other: Unit | None) -> bool:
    """None is the SI unit."""
    first, second = ((unit.factor, unit.offset) if unit else (1, 0) for unit in (one, other))
    return first == second


def check_option_names(wanted: Mapping[str, str], options: ReadOptions) -> None:
    for name in (*options.columns, *options.units):
        if name not in wanted:
            raise FastvirialError(
                f"A column or unit is given for {name!r}, which is not read here."
                f"{suggestion(name, wanted)} Quantities: {', '.join(wanted)}."
            )


def match_headers(
    headers: Sequence[str],
    wanted: Mapping[str, str],
    options: ReadOptions,
    unit_row: Sequence[str] = (),
) -> Matches:
    """Never raises for a header: what cannot be used is explained in `problems`.

    `unit_row` holds the units that were joined to the headers from a row of their own. They tell
    the columns only where the names give no state, or add a density to T and p.
    """
    matches = _match(headers, wanted, options, ())
    named = {*matches.columns, *matches.problems}
    if any(unit_row) and (len(named) < 2 or matches.columns.keys() >= {"T", "p"}):
        return _match(headers, wanted, options, unit_row)
    return matches


def _match(
    headers: Sequence[str], wanted: Mapping[str, str], options: ReadOptions, unit_row: Sequence[str]
) -> Matches:
    matches, refusals = Matches(), {}
    for name in (name for name in wanted if options.columns.get(name)):
        try:
            matches.columns[name] = _mapped(name, wanted[name], headers, options)
        except FastvirialError as error:
            matches.problems[name] = str(error)
    taken = {column.index for column in matches.columns.values()}
    free = {k: header for k, header in enumerate(headers) if k not in taken and len(header) < 200}
    for name, dimension in wanted.items():
        if name in options.columns:
            continue
        text = options.units.get(name)
        given = require_unit(name, dimension, text) if text else None
        found, by_unit, refusals[name] = _detect(name, dimension, free, unit_row, given)
        if len(found) > 1:
            named = listed([column.header for column in found])
            choice = found[0].header if headers.count(found[0].header) == 1 else found[0].index + 1
            matches.problems[name] = (
                f"Columns {named} could each be {name}. Choose one: --column '{name}={choice}'."
            )
        elif found and (doubt := _doubt(name, found[0], free, by_unit, given)):
            matches.problems[name] = doubt
            matches.doubted.add(name)
        elif found:
            (column,) = found
            stated = column.unit
            if given and stated and not same_scale(given, stated):
                matches.hints.append(f"Column {column.header!r} is read in {text}, as asked.")
            matches.columns[name] = Column(column.header, column.index, dimension, given or stated)
    taken = {column.index for column in matches.columns.values()}
    for name, refused in refusals.items():
        reasons = [reason for index, reason in refused.items() if index not in taken]
        if reasons and name not in matches.columns:
            matches.problems.setdefault(name, reasons[0])
    return matches
