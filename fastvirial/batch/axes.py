"""One axis of a grid: a value, a list, or start:stop:count[:log]."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from fastvirial.errors import FastvirialError
from fastvirial.quantities import UNITS
from fastvirial.units import parse_quantity

_FORMS = "An axis is a value, a list a,b,c, or start:stop:count with an optional :log."
_MOST_IN_MEMORY = 10**8


@dataclass(frozen=True)
class Axis:
    """SI values: `points` themselves, or `count` of them spread between two `points`."""

    name: str
    points: tuple[float, ...]
    count: int
    log: bool = False

    def values(self, start: int = 0, stop: int | None = None) -> np.ndarray:
        """All the values, or a slice. A value does not depend on the slice that holds it."""
        stop = self.count if stop is None else stop
        if stop - start > _MOST_IN_MEMORY:
            raise FastvirialError(
                f"{stop - start:,} values of {self.name} would need {8e-9 * (stop - start):,.1f} "
                "GB of memory. Use a smaller count."
            )
        if self.count == len(self.points):
            return np.array(self.points[start:stop])
        first, last = np.log10(self.points) if self.log else self.points
        values = np.arange(start, stop, dtype=float)
        values *= (last - first) / (self.count - 1)
        values += first
        if self.log:
            np.power(10.0, values, out=values)
        if start == 0:
            values[:1] = self.points[0]
        if stop == self.count:
            values[-1:] = self.points[1]
        return values


def parse_axis(name: str, text: Any) -> Axis:
    """The axis of the quantity `name`, from text with optional units, or from SI numbers.

    >>> parse_axis("T", "-20C:40C:3").values().round(2)
    array([253.15, 283.15, 313.15])
    >>> parse_axis("p", "1bar,2bar").values()
    array([100000., 200000.])
    """
    if isinstance(text, str) and ":" in text:
        return _parse_range(name, text)
    if isinstance(text, np.ndarray):
        text = text.tolist()
    if isinstance(text, str):
        text = text.split(",")
    items = text if isinstance(text, Iterable) and not isinstance(text, dict) else [text]
    points = tuple(_value(name, item) for item in items)
    if not points:
        raise FastvirialError(f"{name} has no values. {_FORMS}")
    return Axis(name, points, len(points))


def unit_hints(name: str, text: Any) -> list[str]:
    """What to say of an axis whose bare numbers may not have been meant as SI.

    >>> unit_hints("p", "1:4bar:10")
    ['p = 1:4bar:10 has numbers without a unit, which are in Pa. Each takes its own: 1bar:4bar:10.']
    """
    doubts = {"T": (150.0, "20C:80C:10"), "p": (200.0, "1bar:4bar:10")}
    if name not in doubts or not isinstance(text, str):
        return []
    limit, example = doubts[name]
    for item in text.split(":")[:2] if ":" in text else text.split(","):
        with suppress(ValueError):
            if 0 != float(item) < limit:
                return [
                    f"{name} = {text:.40} has numbers without a unit, which are in {UNITS[name]}. "
                    f"Each takes its own: {example}."
                ]
    return []


def _value(name: str, item: Any) -> float:
    if isinstance(item, str) and item.strip():
        value = parse_quantity(name, item.strip(), UNITS.get(name, "1"))
    elif isinstance(item, int | float | np.integer | np.floating) and not isinstance(item, bool):
        value = float(item)
    else:
        raise FastvirialError(f"{name} cannot have the value {item!r:.40}. {_FORMS}")
    if not math.isfinite(value):
        raise FastvirialError(f"{name} must be finite, not {item}.")
    return value


def _parse_range(name: str, text: str) -> Axis:
    fields = [field.strip() for field in text.split(":")]
    log = len(fields) == 4 and fields[3].lower() == "log"
    if len(fields) != 3 + log:
        raise FastvirialError(f"Cannot read {text!r} as values of {name}. {_FORMS}")
    first, last = _value(name, fields[0]), _value(name, fields[1])
    try:
        count = float(fields[2])
    except ValueError:
        count = math.nan
    if not (count >= 1 and count.is_integer()):
        raise FastvirialError(
            f"The count in {name} = {text} must be a whole number from 1 up, not {fields[2]!r}. "
            "It is the number of points, not the step."
        )
    if log and min(first, last) <= 0:
        raise FastvirialError(f"Both ends of the log axis {name} = {text} must be above zero.")
    if count == 1 and first != last:
        raise FastvirialError(
            f"{name} = {text} has two ends but one point. The third field is the number of "
            "points, not the step."
        )
    if not math.isfinite(last - first):
        raise FastvirialError(f"The span of {name} = {text} is too wide for a float.")
    return Axis(name, (first, last)[: int(count)], int(count), log)
