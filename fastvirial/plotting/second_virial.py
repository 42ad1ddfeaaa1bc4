"""The picture of `fastvirial virial`: B(T) above, and the deviations below."""

from typing import Any

import numpy as np

from fastvirial.correlations.elementwise import held_warnings

_SYMBOLS = ("B", "dB/dT", "d²B/dT²", "d³B/dT³")
_UNITS = ("cm³/mol", "cm³/(mol K)", "cm³/(mol K²)", "cm³/(mol K³)")
_DASHES = ("-", "--", "-.", ":")


def deviation(values: Any, base: Any, absolute: bool) -> Any:
    """The difference, or as in the papers 100 (value − base) / |base|."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return values - base if absolute else 100 * (values - base) / np.abs(base)


def draw_comparison(
    figure: Any,
    name: str,
    curves: dict[str, Any],
    span: Any,
    measured: Any,
    derivative: int,
    absolute: bool,
    extrapolate: bool,
) -> None:
    low, high = span.min(), span.max()
    T = np.linspace(low, high, 600) if low < high else np.linspace(0.9 * low, 1.1 * low, 600)
    base_name, base_curve = next(iter(curves.items()))
    with held_warnings():
        values = {method: 1e6 * curve(T, extrapolate) for method, curve in curves.items()}
        at_points = 1e6 * base_curve(measured["T"], extrapolate) if measured else None
    base = values[base_name]
    # Where B passes through zero, a percentage is all pole.
    absolute = absolute or ((base < 0).any() and (base > 0).any())

    top, bottom = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    for k, (method, B) in enumerate(values.items()):
        style = {"color": f"C{k}", "linestyle": _DASHES[k % len(_DASHES)], "linewidth": 1.5}
        top.plot(T, B, label=method + " (out of range)" * bool(np.isnan(B).all()), **style)
        bottom.plot(T, deviation(B, base, absolute), **style)
    if measured:
        B, spread = 1e6 * measured["B"], 1e6 * np.abs(measured.get("uncertainty", np.nan))
        marks = {"fmt": "o", "color": "black", "markersize": 4, "markerfacecolor": "white"}
        top.errorbar(measured["T"], B, label="measured", **marks)
        bars = deviation(at_points + spread, at_points, absolute)
        bottom.errorbar(measured["T"], deviation(B, at_points, absolute), bars, **marks)
    symbol, unit = _SYMBOLS[derivative], _UNITS[derivative]
    top.set(title=f"Second virial coefficient of {name}", ylabel=f"{symbol}, {unit}")
    bottom.set(xlabel="T, K", ylabel=f"deviation from {base_name}, {unit if absolute else '%'}")
    top.legend()
    for axes in top, bottom:
        axes.grid(alpha=0.3)
