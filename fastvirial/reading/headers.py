"""Which column holds which quantity, and in which unit."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from fastvirial.errors import FastvirialError, suggestion
from fastvirial.reading.options import ReadOptions
from fastvirial.units import FRACTION, Unit, find_unit, is_gauge, require_unit

TEXT = "text"  # the dimension of a column of labels

_ALIASES = {
    "T": "temperature|temp|temperatur|température|temperatura|температура|темп|т",
    "p": "pressure|press|pres|druck|pression|presión|pressione|давление|давл|р|pabs|рабс",
    "rho": "density|dens|mass density|ρ|dichte|плотность",
    "rho_molar": "molar density|rhomolar|молярная плотность",
    "h": "enthalpy|specific enthalpy|enthalpie|энтальпия",
    "h_molar": "molar enthalpy",
    "s": "entropy|specific entropy|entropie|энтропия",
    "s_molar": "molar entropy",
    "u": "internal energy|specific internal energy|внутренняя энергия",
    "u_molar": "molar internal energy",
    "Q": "quality|vapour quality|vapor quality|степень сухости",
    "x": "mole fraction|molar fraction|x1|х|мольная доля",
    "x_mass": "mass fraction|массовая доля",
    "Z": "compressibility factor|коэффициент сжимаемости",
    "v": "specific volume|удельный объем|удельный объём",
    "v_molar": "molar volume|vm|молярный объем|молярный объём",
    "B": "second virial coefficient",
    "cp": "cp0|cp°|heat capacity",
    "molar_mass": "m|mw|molecular weight|молярная масса",
    "uncertainty": "relative uncertainty|rel unc|unc|δ|погрешность",
    "phase": "фаза",
}
_UNCERTAINTY_FORMS = ("sigma {}", "σ {}", "{} uncertainty", "{} unc", "{} err", "{} error")
_QUALIFIER = r"(?:(?:absolute?|abs|gauge|gage|абсолютное|абс|избыточное|изб)[\s_.]+)?"
_BRACKETED = re.compile(r"[\[({](.*)[\])}]\s*$|,(.*)$")


@dataclass(frozen=True)
class Column:
    """`unit` is None if nothing states one, and the numbers are then taken as SI."""

    header: str
    index: int
    dimension: str
    unit: Unit | None


@dataclass
class Matches:
    """`problems` says, for a quantity not in `columns`, why a likely column was passed over."""

    columns: dict[str, Column] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)
    hints: list[str] = field(default_factory=list)


def _plain(header: str) -> str:
    text = unicodedata.normalize("NFKC", header.replace("º", "°").replace("˚", "°"))
    return " ".join(re.sub("[\u200b\ufeff]", "", text).split()).strip("#*:'\" ")


@cache
def _pattern(name: str, dimension: str) -> re.Pattern[str]:
    spellings = [name, *filter(None, _ALIASES.get(name, "").split("|"))]
    if name.startswith("u_") and name != "u_molar":
        spellings += [form.format(name[2:]) for form in _UNCERTAINTY_FORMS]
    if dimension == FRACTION:
        spellings += [f"{letter}_{name}" for letter in "xyzw"]
    loose = [r"[\s_\-(),]*".join(re.findall(r"[^\W_]", word)) for word in spellings]
    longest_first = "|".join(sorted(loose, key=len, reverse=True))
    return re.compile(rf"{_QUALIFIER}(?:{longest_first})(?![^\W_])(.*)", re.IGNORECASE)


def _after_name(name: str, dimension: str, header: str) -> str | None:
    """What follows the quantity's name or alias, if the header starts with one."""
    match = _pattern(name, dimension).fullmatch(_plain(header))
    return re.sub(r"^[\s_(]*(?:in|в)[\s_]+(?=\S)", "", match[1]).strip(" )") if match else None


def _named(name: str, dimension: str, header: str) -> Unit | bool:
    """The header's unit, True if it names the quantity without one, or False."""
    rest = _after_name(name, dimension, header)
    if rest is None:
        base = re.sub("_(molar|mass|relative)$", "", name)
        rest = _after_name(base, dimension, header) if base != name else None
        # `rho [mol/L]` is rho_molar, but `x [%]` is not x_mass.
        if not rest or (name == "x_mass" and find_unit("1", rest) and "kg" not in rest.lower()):
            return False
        return find_unit(dimension, rest) or False
    if dimension == TEXT:
        return not rest
    if dimension == "Pa" and (is_gauge(header) or re.match(r"[\s_(]*(g|rel)(\b|_)", rest, re.I)):
        find_unit(dimension, "gauge" if not is_gauge(header) else header)
    if dimension == FRACTION and re.match("w", _plain(header), re.I) and name[0] not in "wW":
        rest = rest if find_unit("kg/kg", rest) and re.search("[a-z]{2}", rest) else f"mass {rest}"
    if not rest.strip("_[]() ") or re.fullmatch(r"[\s_(]*(abs|absolute|абс)\.?", rest, re.I):
        return True
    if rest.lower() in ("_r", "_1", "-1", "1"):  # a reduced or a numbered quantity
        return False
    if unit := find_unit(dimension, rest):
        return unit
    if rest[0] in "[({,/°":
        require_unit(name, dimension, rest.strip("[]({},/ "))
    return False


def _bare_unit(name: str, dimension: str, header: str) -> Unit | bool:
    """For a header that is only a unit, such as psia or °C."""
    text = _plain(header)
    if name not in ("T", "p", "rho") or len(text) < 2 or text.lower() in ("at", "of", "cc"):
        return False
    return len(text) < 12 and (find_unit(dimension, text) or False)


def _trailing_unit(name: str, dimension: str, header: str) -> Unit | None:
    """The unit at the end of any header, such as `Suction (bar)` or `ether_mass_percent`."""
    text = _plain(header)
    for start in [0, *(gap.end() for gap in re.finditer(r"[\s_,/\[({]+", text))]:
        tail = text[start:]
        is_unit = re.search(r"[^\W\d_]|%", tail) and (start or len(tail) > 1) and tail != "r"
        if is_unit and (unit := find_unit(dimension, tail)):
            return unit
        if is_unit and name in ("x", "x_mass") and find_unit(FRACTION, tail):
            require_unit(name, dimension, tail)
    if bracket := _BRACKETED.search(text):
        return require_unit(name, dimension, bracket[1] or bracket[2] or "")
    return None


def _find_header(headers: Sequence[str], text: str) -> list[int]:
    exact = [k for k, header in enumerate(headers) if header == text]
    key = _plain(text).casefold()
    return exact or [k for k, header in enumerate(headers) if _plain(header).casefold() == key]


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
    if dimension == "Pa" and is_gauge(header):
        find_unit(dimension, header)
    if unit_text:
        return Column(header, found[0], dimension, require_unit(name, dimension, unit_text))
    unit = None if dimension == TEXT else _trailing_unit(name, dimension, header)
    return Column(header, found[0], dimension, unit)


def _detect(
    name: str, dimension: str, headers: Mapping[int, str], given: Unit | None
) -> tuple[list[Column], dict[int, str]]:
    """The columns that could be the quantity, and by index the reasons against others."""
    found, refused = [], {}
    for recognise in (_named, _bare_unit):
        for index, header in headers.items():
            try:
                unit = recognise(name, dimension, header)
            except FastvirialError as error:
                unit = bool(given) and "gauge pressure" not in str(error)
                refused[index] = f"Column {header!r} was not read as {name}: {error}"
            if unit:
                found.append(Column(header, index, dimension, None if unit is True else unit))
        if found:
            break
    if any("gauge pressure" in reason for reason in refused.values()):
        # Beside a gauge reading, p_atm is the barometer's.
        found = [column for column in found if not column.header.lower().endswith("_atm")]
    return found, refused


def check_option_names(wanted: Mapping[str, str], options: ReadOptions) -> None:
    for name in (*options.columns, *options.units):
        if name not in wanted:
            raise FastvirialError(
                f"A column or unit is given for {name!r}, which is not read here."
                f"{suggestion(name, wanted)} Quantities: {', '.join(wanted)}."
            )


def match_headers(
    headers: Sequence[str], wanted: Mapping[str, str], options: ReadOptions
) -> Matches:
    """Never raises for a header: what cannot be used is explained in `problems`."""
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
        found, refusals[name] = _detect(name, dimension, free, given)
        if len(found) > 1:
            listed = " and ".join(repr(column.header) for column in found)
            choice = found[0].header if headers.count(found[0].header) == 1 else found[0].index + 1
            matches.problems[name] = (
                f"Columns {listed} could each be {name}. Choose one: --column '{name}={choice}'."
            )
        elif found:
            (column,) = found
            stated = column.unit
            if given and stated and (given.factor, given.offset) != (stated.factor, stated.offset):
                matches.hints.append(f"Column {column.header!r} is read in {text}, as asked.")
            matches.columns[name] = Column(column.header, column.index, dimension, given or stated)
    taken = {column.index for column in matches.columns.values()}
    for name, refused in refusals.items():
        reasons = [reason for index, reason in refused.items() if index not in taken]
        if reasons and name not in matches.columns:
            matches.problems.setdefault(name, reasons[0])
    return matches
