"""The highest density at which measurements vouch for a state, as a function of T and x.

Two things must hold. The state lies among the points, or between them and the ideal gas. And it
is known to be gas: a straight line between two gas points can cross the dew line, so this follows
only from a gas point at the same or a lower temperature, unless a measured dew line settles it.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from fastvirial.fitting.measured.points import Points

T_SLACK = 2e-4  # the points of one isotherm differ by about this share of T
_X_SLACK = 2e-3
_MOST_LEVELS = 12
_BORROWED = 1.4  # how far beyond its own densities a composition may rely on another's
# Bounds on d ln ρ_dew / d ln T. Argon's stays above 5.9 and helium's above 3.
_SLOWEST_RISE, _SLOWEST_QUANTUM_RISE, _STEEPEST_FALL = 5.0, 3.0, 30.0


def distinct(values: np.ndarray, gap: float) -> np.ndarray:
    """The lowest of each group of values that lie within `gap`."""
    ordered = np.unique(values)
    starts = [ordered[0]]
    while (after := np.searchsorted(ordered, starts[-1] + gap, "right")) < len(ordered):
        starts.append(ordered[after])
    return np.array(starts)


def compositions(x: np.ndarray) -> np.ndarray:
    return distinct(x, _X_SLACK)


def upper_hull(T: np.ndarray, rho: np.ndarray) -> np.ndarray:
    """Rows T and ρ of the corners of the lowest concave line over the points."""
    T, rho = np.append(T * (1 - T_SLACK), T * (1 + T_SLACK)), np.tile(rho, 2)
    order = np.lexsort((rho, T))
    T, rho = T[order], rho[order]
    visible = rho >= np.minimum(np.maximum.accumulate(rho), np.maximum.accumulate(rho[::-1])[::-1])
    hull: list[tuple[float, float]] = []
    for point in zip(T[visible].tolist(), rho[visible].tolist(), strict=True):
        while len(hull) > 1:
            (T0, rho0), (T1, rho1) = hull[-2:]
            if (rho1 - rho0) * (point[0] - T0) > (point[1] - rho0) * (T1 - T0):
                break
            hull.pop()
        hull.append(point)
    return np.array(hull).T


@dataclass(frozen=True)
class Level:
    """The points at one composition."""

    x: float
    hull: np.ndarray  # rows T and ρ
    steps: np.ndarray  # rows T and ρ of the points that extend what is known to be gas
    rise: float
    has_dew_line: bool

    @classmethod
    def of(cls, x: float, T: np.ndarray, rho: np.ndarray, has_dew_line: bool) -> "Level":
        hull, order = upper_hull(T, rho), np.argsort(T)
        colder, rho = T[order] * (1 - T_SLACK), rho[order]
        rise = _SLOWEST_RISE if T.min() > 50 else _SLOWEST_QUANTUM_RISE
        reach = rho / colder**rise
        steps = np.array([colder, rho])[:, reach >= np.maximum.accumulate(reach)]
        return cls(x, hull, steps, rise, has_dew_line)

    @property
    def span(self) -> np.ndarray:
        return self.hull[0, [0, -1]]

    def known_gas(self, T: np.ndarray) -> np.ndarray:
        if self.has_dew_line:  # which excludes the rest
            return np.full_like(T, 1e9)
        step = np.searchsorted(self.steps[0], T, "right") - 1
        T_step, rho_step = self.steps[:, np.maximum(step, 0)]
        return rho_step * (T / T_step) ** np.where(step < 0, _STEEPEST_FALL, self.rise)


def levels_of(points: Points, rho: np.ndarray, dew_x: np.ndarray | None) -> list[Level]:
    """`dew_x` holds the compositions between which the model will have a measured dew line."""
    low, high = (1.0, 0.0) if dew_x is None else (dew_x[0] - _X_SLACK, dew_x[-1] + _X_SLACK)
    nodes = compositions(points.x)
    if len(nodes) > _MOST_LEVELS:
        count = int(np.clip(len(points) // 100, 3, 6))
        nodes = np.unique(np.quantile(points.x, np.linspace(0, 1, count), method="nearest"))
    nearest = np.abs(points.x[:, None] - nodes).argmin(axis=1)
    groups = [nearest == k for k in range(len(nodes))]
    # A stray point between two compositions would pinch the region there.
    return [
        Level.of(float(x), points.T[rows], rho[rows], low <= x <= high)
        for x, rows in zip(nodes, groups, strict=True)
        if rows.sum() >= 3 or x in (nodes[0], nodes[-1])
    ]


def density_limit(levels: list[Level], T: np.ndarray, x: float) -> np.ndarray:
    """In mol/m³; zero at temperatures that are not covered."""
    x = min(max(x, levels[0].x), levels[-1].x)
    below = [level for level in levels if level.x <= x]
    above = [level for level in levels if level.x >= x]

    def share(low: Level, high: Level) -> float:
        return (x - low.x) / (high.x - low.x) if high.x > low.x else 0.0

    covered = np.zeros_like(T)
    for low, high in product(below, above):
        w = share(low, high)
        span = (1 - w) * low.span + w * high.span
        ends = [np.interp(np.interp(T, span, end.span), *end.hull) for end in (low, high)]
        inside = (T >= span[0] * (1 - 1e-12)) & (T <= span[1] * (1 + 1e-12))
        covered = np.maximum(covered, inside * ((1 - w) * ends[0] + w * ends[1]))
    # By Raoult's law it is the dew point's volume that is linear in x.
    w = share(below[-1], above[0])
    gas = 1 / ((1 - w) / below[-1].known_gas(T) + w / above[0].known_gas(T))
    return np.minimum(covered * (_BORROWED if len(levels) > 1 else 1), gas)
