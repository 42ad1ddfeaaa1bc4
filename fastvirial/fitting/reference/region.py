"""The domain that a fit must cover, and states spread over it."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fastvirial.fitting.reference.equilibrium import Saturation
from fastvirial.fitting.reference.selection import nodes
from fastvirial.fitting.reference.source import Source

THETA_DEW = 0.9705  # a little over 0.97, so that 0.97 Tc is inside for any rounding of Tc
_HOTTEST = 800.0
_REFRIGERATION = 213.0  # −60 °C

# Dense states that users need: from this temperature up, to this pressure.
_DENSE = {
    "CarbonDioxide": (319.5, 14.1e6),
    "Methane": (249.5, 30.1e6),
    "Nitrogen": (249.5, 30.1e6),
    "Hydrogen": (249.5, 30.1e6),
    "Air": (249.5, 30.1e6),
}


@dataclass(frozen=True)
class Slice:
    """The reference at one composition."""

    source: Source
    saturation: Saturation
    T_top: float  # as the model has it
    rho_reducing: float  # likewise

    def dew_delta(self, theta: np.ndarray) -> np.ndarray:
        return self.saturation.dew(theta * self.T_top)[1] / self.rho_reducing


@dataclass(frozen=True)
class Region:
    T_min: float
    T_max: float
    p_max: float
    density_limit: tuple[tuple[float, float], ...]

    def theta_range(self, T_top: float) -> tuple[float, float]:
        low, high = self.density_limit[0][0], self.density_limit[-1][0]
        return max(low, self.T_min / T_top), min(high, self.T_max / T_top)

    def delta_limit(self, part: Slice, theta: np.ndarray) -> np.ndarray:
        limit = np.interp(theta, *np.transpose(self.density_limit))
        below = theta <= THETA_DEW
        if below.any():
            limit[below] = np.minimum(limit[below], part.dew_delta(theta[below]))
        return limit


def lowest_temperature(source: Source, T_top: float, share: float | None) -> float:
    wanted = share * T_top if share else min(0.5 * T_top, _REFRIGERATION)
    return max(source.state.Tmin(), float(np.floor(wanted * 10) / 10))


def _dense_knots(part: Slice, theta_max: float) -> list[tuple[float, float]]:
    T_from, p = _DENSE[part.source.name]
    T = np.geomspace(T_from, theta_max * part.T_top, 200)
    start = np.full_like(T, 1.3 * part.rho_reducing)
    delta = part.source.at_pressure(T, np.full_like(T, p), start).rho / part.rho_reducing
    if delta[0] <= 1:
        return []
    # The isobar is convex from about ρc down, so chords to its end lie above it.
    end = int(np.argmax(delta < 1))
    theta = T / part.T_top
    bulge = np.max(delta[:end] - np.interp(theta[:end], theta[[0, end]], [delta[0], 1.001]))
    return [(theta[0], delta[0] + max(bulge, 0)), (theta[end], 1.001 + max(bulge, 0))]


def choose_region(
    parts: list[Slice], theta_dense: float, cold_share: float | None = None
) -> Region:
    """Vapour up to the dew line, then a density limit that reaches ρc at `theta_dense`."""
    sources = [part.source for part in parts]
    T_max = min(_HOTTEST, *(source.state.Tmax() for source in sources))
    coldest = [lowest_temperature(part.source, part.T_top, cold_share) for part in parts]
    theta_min = min(T / part.T_top for T, part in zip(coldest, parts, strict=True))
    if len(parts) > 1:
        theta_min = max(theta_min, 0.5)
    theta_max = max(T_max / part.T_top for part in parts)

    dew = [float(part.dew_delta(np.array([THETA_DEW]))[0]) for part in parts]
    full = 1.05 if sources[0].is_mixture else 1.001  # a mixture's ρc is not its reducing density
    knots = [(theta_min - 1e-4, max(dew) * 1.001), (THETA_DEW, max(dew) * 1.001)]
    if len(parts) > 1:
        knots.append((THETA_DEW + 1e-4, min(dew)))
    # A wide-boiling mixture's dew line rises more slowly than the limit would.
    slope = default = (full - min(dew)) / (theta_dense - THETA_DEW)
    for part in parts:
        theta, delta = (part.saturation.upper_dew / [part.T_top, part.rho_reducing]).T
        above = theta > THETA_DEW + 1e-3
        slope = np.min(0.9 * (delta - min(dew))[above] / (theta[above] - THETA_DEW), initial=slope)
    if slope < default:
        knots.append((1.003, min(dew) + slope * (1.003 - THETA_DEW)))
    dense = _dense_knots(parts[0], theta_max) if sources[0].name in _DENSE else []
    if not dense or dense[0][0] > theta_dense:
        knots.append((theta_dense, full))
    else:  # keep clear of the critical point for as long as possible
        foot = dense[0][0] - 0.01
        knots.append((foot, min(dew) + default * (foot - THETA_DEW)))
    knots += dense
    knots.append((max(theta_max, knots[-1][0]) + 1e-3, full))
    rounded = tuple((round(float(theta), 5), round(float(delta), 5)) for theta, delta in knots)
    return Region(min(coldest), T_max, min(source.state.pmax() for source in sources), rounded)


def fitting_states(region: Region, part: Slice, isotherms: int, isochores: int) -> np.ndarray:
    """θ and δ on a grid that crowds the edges and the critical region, where errors peak."""
    low, high = region.theta_range(part.T_top)
    edges = pairwise(region.density_limit)
    theta = np.concatenate(
        [
            1 / nodes(1 / high, 1 / low, isotherms),
            np.exp(nodes(np.log(low), np.log(high), isotherms // 2)),
            1 + 0.06 * np.sinh(np.linspace(-1.6, 2.4, isotherms)),
            # A steep stretch of the limit is an edge of the domain, and needs its own isotherms.
            *(
                nodes(a[0], b[0], 14 if abs(b[1] - a[1]) > 5 * (b[0] - a[0]) else 2)
                for a, b in edges
            ),
        ]
    )
    theta = np.unique(theta[(theta >= low) & (theta <= high)])
    delta = region.delta_limit(part, theta)[:, None] * nodes(0, 1, isochores + 1)[1:]
    return np.array([np.repeat(theta, isochores), delta.ravel()])


def random_states(region: Region, part: Slice, count: int, seed: int) -> np.ndarray:
    """θ and δ; a fifth of the states lie on the dew line or the density limit."""
    rng = np.random.default_rng(seed)
    low, high = region.theta_range(part.T_top)
    theta = np.exp(rng.uniform(np.log(low), np.log(high), count // 10))
    theta[::3] = rng.uniform(max(low, 0.9), min(high, 1.3), len(theta[::3]))
    shares = np.minimum(rng.uniform(0, 1.25, (len(theta), 10)), 1)
    delta = region.delta_limit(part, theta)[:, None] * shares
    return np.array([np.repeat(theta, 10), delta.ravel()])
