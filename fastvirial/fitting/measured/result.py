"""What `fit` returns."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fastvirial.fitting.measured.plot import plot_deviations
from fastvirial.models.fluid import Fluid
from fastvirial.models.schema import IdealGas, Layer, Model

# Any cp° cancels between two equations at one temperature; a large one keeps cv positive.
_STAND_IN = IdealGas(powers=((0, 1000.0),))


class Ensemble(Sequence[Fluid]):
    """The equivalent equations of a model."""

    def __init__(self, model: Model, layers: Sequence[tuple[Layer, ...]]) -> None:
        self._model, self._layers = model, layers

    def __len__(self) -> int:
        return len(self._layers)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return Ensemble(self._model, self._layers[index])
        return Fluid(replace(self._model, layers=self._layers[index]))

    @cached_property
    def _comparable(self) -> list[Fluid]:
        components = tuple(replace(one, ideal_gas=_STAND_IN) for one in self._model.components)
        model = replace(self._model, components=components)
        return [Fluid(model), *Ensemble(model, self._layers)]

    def spread(self, **state: Any) -> dict[str, np.ndarray]:
        names = ("rho", "h", "s")
        best = self._comparable[0].evaluate(**state, outputs=names)
        squares = {name: np.array(0 * best[name]) for name in names}
        for member in self._comparable[1:]:
            other = member.evaluate(**state, outputs=names, extrapolate=True)
            for name in names:  # where a member has no gas root, nothing is known
                squares[name] += np.nan_to_num((other[name] - best[name]) ** 2, nan=np.inf)
        return {name: np.sqrt(squares[name] / len(self)) for name in names}


@dataclass(frozen=True, repr=False)
class Fit:
    """A fitted equation and its statistics; `str()` of it is the report.

    `sigma_z` and `held_out` are fractions. `points` has, for each gas point, its `line`, `T`, `p`,
    `rho_molar`, `Z` and `x`, its relative `deviation` in Z and `uncertainty` (0 if none was
    stated), and whether it is an `outlier`, was `used`, and is `in_domain`.
    """

    fluid: Fluid
    matrix: str
    sigma_z: float
    held_out: float | None
    points: dict[str, np.ndarray]
    ensemble: Ensemble
    notes: tuple[str, ...]

    @property
    def outliers(self) -> list[int]:
        """The outliers' lines in a text file, or their rows from 1 in any other table."""
        return self.points["line"][self.points["outlier"]].tolist()

    def uncertainty(self, T: Any, p: Any, x: Any = None) -> dict[str, np.ndarray]:
        """The ensemble's standard deviation in rho (kg/m³), h (J/kg) and s (J/(kg K)).

        T is in K, p in Pa and x a mole fraction. NaN outside the domain. That of cp° is not in it.
        """
        return self.ensemble.spread(T=T, p=p, x=x)

    def save(self, path: str | os.PathLike[str], overwrite: bool = False) -> None:
        """Write the model file that `fastvirial.fluid(path)` loads."""
        self.fluid.save(path, overwrite)

    def plot(self, path: str | os.PathLike[str], overwrite: bool = False) -> None:
        """Draw the deviations and the domain, as PNG, SVG or PDF."""
        plot_deviations(self.fluid.model, self.points, self.sigma_z, path, overwrite)

    def __repr__(self) -> str:
        return f"<Fit of {self.fluid.name}: matrix {self.matrix}, sigma_z {self.sigma_z:.3%}>"

    def __str__(self) -> str:
        model, points = self.fluid.model, self.points
        figures = model.accuracy
        rows = {
            "fluid": model.name,
            "points": f"{figures['points']:.0f}",
            "index matrix": f"{self.matrix} ({figures['terms']:.0f} terms)",
            "sigma_z": f"{100 * self.sigma_z:.3g} %; largest deviation {figures['Z_percent']} %",
            "held-out rms": "too few points to hold any out"
            if self.held_out is None
            else f"{100 * self.held_out:.3g} %",
        }
        if "reduced_chi_squared" in figures:
            rows["chi2/(n-m)"] = f"{figures['reduced_chi_squared']}"
        if "median_rho_uncertainty_percent" in figures:
            rows["uncertainty"] = f"standard deviation of {len(self.ensemble)} equivalent equations"
            for word in ("median", "largest"):
                rows[f"  {word}"] = (
                    f"rho {figures[f'{word}_rho_uncertainty_percent']} %, "
                    f"h {figures[f'{word}_h_uncertainty_J_kg']:g} J/kg, "
                    f"s {figures[f'{word}_s_uncertainty_J_kgK']:g} J/(kg K)"
                )
        rows["domain"] = describe_domain(model)
        outliers = np.flatnonzero(points["outlier"])
        rows["outliers"] = str(len(outliers) or "none")
        if points["used"][outliers].any():
            rows["outliers"] += ", kept in the fit (--drop-outliers leaves them out)"
        elif len(outliers):
            rows["outliers"] += ", left out of the fit"
        lines = [f"{label:14}{text}" for label, text in rows.items()]
        lines += [
            f"  line {points['line'][k]}: T = {points['T'][k]:g} K, p = {points['p'][k]:.6g} Pa, "
            f"Z is off by {100 * points['deviation'][k]:+.3g} %"
            for k in outliers[np.argsort(-np.abs(points["deviation"][outliers]))][:20]
        ]
        return "\n".join([*lines, *self.notes])


def describe_domain(model: Model) -> str:
    domain = model.domain
    gases = [component.ideal_gas or IdealGas() for component in model.components]
    T_min = max(domain.T_min, *(gas.T_min for gas in gases))
    T_max = min(domain.T_max, *(gas.T_max for gas in gases))
    parts = [f"T {T_min:g} to {T_max:g} K"]
    if np.isfinite(domain.p_max):
        parts.append(f"p up to {domain.p_max / 1e6:.4g} MPa")
    if len(model.components) == 2:
        parts.append(f"x {domain.x_min:.4g} to {domain.x_max:.4g} ({model.components[0].name})")
    limits = "the dew line and a density limit" if model.dew_line else "a density limit"
    return f"{', '.join(parts)}, within {limits}"
