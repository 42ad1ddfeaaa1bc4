"""When a header that fits a quantity is not enough to go on."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from fastvirial.errors import FastvirialError
from fastvirial.quantities import UNITS
from fastvirial.reading.spelling import after_name, is_gauge_header, plain
from fastvirial.units import Unit, find_unit

_MOST_NAMED = 6
_WORDS = {
    "T": re.compile(r"(?i)(?<![^\W_])(temp(?![^\W_\d])|темп|t\d)|temp[eé]rat"),
    "p": re.compile(r"(?i)(?<![^\W_])(press|pres(?![^\W_\d])|presi[oó]n|давл|baro|p\d)|druck"),
}
_DIFFERENCE = re.compile(
    r"(?i)^(d|δ|∆|delta|u|σ|sigma)[\s_]?[tp](?![^\W_\d])|diff|drop|loss|superheat|subcool|glide"
    r"|ratio|(?<![^\W_])(err|unc|std)"
)
_SUBSCRIPTS = {"T": "c|f|k", "p": "atm|at"}  # critical or cold, fluid, condensing; atmospheric
# In MPa, bar, psi, inHg, kPa, mmHg, hPa and Pa.
_ATMOSPHERE = (0.1013, 1.013, 14.7, 29.92, 101.3, 760, 1013, 101325)
_SYMBOLS = {"T": "[tт]", "p": "[pр]"}


def listed(headers: Sequence[str]) -> str:
    shown = [repr(header) for header in headers[:_MOST_NAMED]]
    if len(headers) > _MOST_NAMED:
        shown.append(f"{len(headers) - _MOST_NAMED:,} more")
    return " and ".join(shown)


def _is_unit(name: str, text: str) -> bool:
    try:
        return text.lower() not in ("at", "of") and bool(find_unit(UNITS[name], text))
    except FastvirialError:  # gauge pressure, or mPa
        return True


def _bracketed(header: str) -> str | None:
    found = re.search(r"[\[(](.*)[\])]$|[,/] ?([^,/]+)$", plain(header))
    return (found[1] or found[2]) if found else None


def _states_unit(name: str, header: str) -> bool:
    if text := _bracketed(header):
        return _is_unit(name, text)
    last = re.split(r"[\s_]", plain(header))[-1]
    return (len(last) > 1 or bool(after_name(name, UNITS[name], header))) and _is_unit(name, last)


def _has_unit_suffix(header: str) -> bool:
    """As T_wall_K and p_bar have."""
    _, gap, last = plain(header).rpartition("_")
    return bool(gap) and last.lower() != "r" and any(_is_unit(name, last) for name in _WORDS)


def candidates(name: str, headers: Iterable[str]) -> list[str]:
    """Those that may hold T or p at some place, as T_in and `Suction (bar)` do."""

    def may_hold(header: str) -> bool:
        text = plain(header)
        if _DIFFERENCE.search(text):
            return False
        if _states_unit(name, header):
            return True
        is_named = after_name(name, UNITS[name], header) or _WORDS[name].search(text)
        return bool(is_named) and not text.endswith("]")  # P_el [kW] is no pressure

    return [header for header in headers if len(header) < 200 and may_hold(header)]


def _rivals(name: str, others: Sequence[str]) -> list[str]:
    return [h for h in candidates(name, others) if not (name == "p" and is_gauge_header(h))]


def _choice(name: str, header: str, rivals: Sequence[str]) -> str:
    return (
        f"Columns {listed([header, *rivals])} could each be {name}. Choose one, as in "
        f"--column '{name}={rivals[0]}'."
    )


def subscript_doubt(name: str, header: str, others: Sequence[str], chosen: bool) -> str | None:
    """If the end of a header such as T_f or p_atm may be a subscript as well as a unit."""
    rest = after_name(name, UNITS[name], header) if name in _SUBSCRIPTS else None
    if not rest or not (found := re.fullmatch(rf"(?i)[_\-]?({_SUBSCRIPTS[name]})", rest)):
        return None
    suffix, text = found[1], plain(header)
    if not re.search(rf"[\s_\-]{suffix}$", text):
        return None
    is_symbol = bool(re.fullmatch(rf"(?i){_SYMBOLS[name]}.{suffix}", text))
    suffixes_are_units = any(map(_has_unit_suffix, others))
    rivals = _rivals(name, others)
    if name == "p":
        alike = [h for h in rivals if h.endswith(f"_{suffix}")]
        rivals = [] if alike else [h for h in rivals if not (chosen and _has_unit_suffix(h))]
        alone = False  # its values decide: see `barometer_doubt`
    else:
        subscripts = {h: after_name(name, "K", h) or "" for h in rivals if not _has_unit_suffix(h)}
        rivals = [h for h, rest in subscripts.items() if re.match(r"[_\-]?[^\W_](\W|$)", rest)]
        if is_symbol and suffix.upper() != "K" and not (chosen or suffixes_are_units):
            rivals = [h for h, rest in subscripts.items() if rest]
        alone = is_symbol and text[0].isupper() and suffix in "cf"  # the unit would be a capital
    if not (rivals or alone) or (chosen and suffix.upper() == "K"):
        return None
    doubt = f"In column {header!r}, {suffix} may be a subscript or a unit."
    with_unit = f"--column '{name}={header}:UNIT'"
    if rivals and not chosen:
        return f"{doubt} {_choice(name, header, rivals)[:-1]} or {with_unit}."
    return f"{doubt} State its unit: {with_unit}."


def barometer_doubt(header: str, others: Sequence[str], numbers: np.ndarray) -> str | None:
    """If p_atm holds what a barometer would show in another unit than atm."""
    numbers = numbers[np.isfinite(numbers)]
    if plain(header).lower() != "p_atm" or any(map(_has_unit_suffix, others)):
        return None
    share = numbers / np.array(_ATMOSPHERE)[:, None]
    if (numbers == 1).all() or not ((share > 0.75) & (share < 1.07)).all(axis=1).any():
        return None
    return (
        f"In column {header!r}, atm may be a subscript or a unit, and its values are like a "
        f"barometer's. State its unit: --column 'p={header}:UNIT'."
    )


def column_doubt(
    name: str, header: str, unit: Unit | None, others: Sequence[str], by_unit: bool
) -> str | None:
    """If a column that was found only by its unit, as a bare t or P, or as T_in has a rival."""
    inlet = re.search(r"(?i)_in[\s_]| in [\[(]", plain(header))  # or "in" leads to the unit
    if by_unit:
        rivals = _rivals(name, others)
    elif inlet:
        rivals = [h for h in _rivals(name, others) if not re.search("(?i)[^_]_.+_in_", h)]
    elif not unit and plain(header) == name.swapcase():  # time, or power
        rivals = _rivals(name, others)
        rivals = [h for h in rivals if _states_unit(name, h) or plain(h)[0] != plain(header)]
    else:
        return None
    return _choice(name, header, rivals) if rivals else None


def is_difference(header: str) -> bool:
    return bool(_DIFFERENCE.search(plain(header)))
