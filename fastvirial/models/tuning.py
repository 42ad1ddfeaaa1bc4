"""Shortcuts that a model earns when first used, found by running it on its slow, guarded path."""

from typing import Any

import numpy as np

from fastvirial.models.execution import execute
from fastvirial.models.packing import PackedModel, triples, xi_map
from fastvirial.models.request import build_request
from fastvirial.models.schema import Model

_GUESS_DEGREES = (7, 6, 5, 4, 3, 2)  # in the caloric variable, for each power of p or δ


def _survey(model: Model, densities: np.ndarray) -> list[np.ndarray]:
    """T, molar density and x over the domain; `densities` are shares of its density limit."""
    domain, binary = model.domain, len(model.components) == 2
    x = np.linspace(domain.x_min, domain.x_max, 13)[:, None, None] if binary else np.ones((1, 1, 1))
    weights = [
        x ** (*term.x_powers, 0)[0] * (1 - x) ** (*term.x_powers, 0, 0)[1]
        for term in model.reducing
    ]
    T_top: Any = sum(w * term.T for w, term in zip(weights, model.reducing, strict=True))
    volume = sum(w * term.volume for w, term in zip(weights, model.reducing, strict=True))
    if domain.T_top:
        gain, shift = xi_map(domain)
        xi = np.log((x + domain.x_offsets[0]) / (1 - x + domain.x_offsets[1])) * gain + shift
        T_top = np.polynomial.polynomial.polyval(xi, domain.T_top)
    knots, limits = np.transpose(domain.density_limit)
    special = [*knots, *([model.dew_line.theta_max] if model.dew_line else [])]
    low = max(knots[0], domain.T_min / np.max(T_top))
    high = min(knots[-1], domain.T_max / np.min(T_top))
    theta = np.append(1 / np.linspace(1 / high, 1 / low, 48), special)[:, None]
    T = np.clip(theta * T_top, domain.T_min, domain.T_max)
    rho = np.interp(T / T_top, knots, limits) * densities / volume
    return [T, rho, x] if binary else [T, rho]


def enable_fast_density(model: Model, packed: PackedModel) -> PackedModel:
    """Trust any root inside the domain to be the gas root, if a survey finds that it always is."""
    if len(model.components) > 2:
        return packed
    states = _survey(model, np.linspace(0, 1, 128))
    request = build_request(("T", "rho_molar"), ("x",) * (len(states) - 2), ("Z", "status"))
    guarded = execute(packed, request, states)
    gas = guarded["status"] == 0
    # Short of the dew line, density stays below that of an ideal gas divided by the lowest Z.
    condensable = gas & (guarded["status"] == 3).any(axis=-1, keepdims=True)
    if not condensable.any():
        condensable = gas
    lowest_Z = 0.9 * guarded["Z"].min(initial=1.0, where=condensable)
    fast = packed.with_fields(
        monotone=1, dew_ideal_density_factor=1 / (model.gas_constant * lowest_Z)
    )
    return fast if np.array_equal(execute(fast, request, states)["status"] == 0, gas) else packed


def fit_first_guess(model: Model, packed: PackedModel, goal: str) -> np.ndarray | None:
    """T and 1/Z as polynomials in (h, p), (s + R ln p, p) or (u, δ), for kernels/flash.py."""
    if len(model.components) > 1:
        return None
    shares = np.append(np.geomspace(1e-7, 0.03, 24), np.linspace(0.04, 1, 40))
    names = ("T", "p", "rho_molar", "Z", f"{goal}_molar", "status")
    found = execute(packed, build_request(("T", "rho_molar"), (), names), _survey(model, shares))
    T, p, rho, Z, a = (found[name][found["status"] == 0] for name in names[:5])
    if len(T) < 200:
        return None
    if goal == "s":
        a = a + model.gas_constant * np.log(p)
    b = rho * sum(term.volume for term in model.reducing) if goal == "u" else p
    head = _rounded([2 / np.ptp(a), -(a.max() + a.min()) / np.ptp(a), 1 / b.max()])
    u, v = a * head[0] + head[1], b * head[2]
    basis = np.hstack(
        [np.vander(u, n + 1, True) * v[:, None] ** k for k, n in enumerate(_GUESS_DEGREES)]
    )
    fits = [
        np.split(
            _rounded(np.linalg.lstsq(basis / y[:, None], np.ones_like(y), rcond=1e-6)[0]),
            np.cumsum(np.add(_GUESS_DEGREES, 1))[:-1],
        )
        for y in (T, 1 / Z)
    ]
    rows = [
        c for pair in reversed(list(zip(*fits, strict=True))) for c in triples(*map(list, pair))
    ]
    return np.array([*head, len(_GUESS_DEGREES), *rows])


def _rounded(values: list[float] | np.ndarray) -> np.ndarray:
    """To a fixed grid, so that another BLAS's rounding cannot reach the results' last bits."""
    values = np.asarray(values)
    if values.size <= 3:
        return np.array([float(f"{value:.5g}") for value in values])
    step = 2.0 ** np.floor(np.log2(np.abs(values).max()) - 20)
    return np.round(values / step) * step
