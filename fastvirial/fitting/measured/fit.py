"""`fastvirial.fit`: from a table of measurements to a model, with its statistics."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fastvirial.errors import FastvirialError
from fastvirial.fitting.measured.components import (
    build_components,
    check_ideal_gas,
    component_names,
    molar_masses,
)
from fastvirial.fitting.measured.dew import fit_dew, with_dew_line
from fastvirial.fitting.measured.domain import covered_domain, survey
from fastvirial.fitting.measured.equation import Problem, check_enough
from fastvirial.fitting.measured.points import (
    Points,
    gas_points,
    read_measurements,
    stated_molar_mass,
)
from fastvirial.fitting.measured.result import Ensemble, Fit
from fastvirial.fitting.measured.selection import MAX_AMPLIFICATION
from fastvirial.fitting.measured.terms import Basis, Term, format_matrix, parse_matrix
from fastvirial.models.fluid import Fluid
from fastvirial.models.schema import Component, DewLine, Domain, Model
from fastvirial.quantities import GAS_CONSTANT
from fastvirial.reading.options import ReadOptions
from fastvirial.units import parse_quantity

_ENSEMBLE_SIZE = 48
_WORST_SIGMA = 0.05
_METHOD = (
    "Method: A. A. Sukhikh, M. A. Zakopyrin and E. V. Dzhuraeva, weighted least squares on Z "
    "with an index matrix and equivalent equations"
)


def fit(
    measurements: Any,
    fluid: str | None = None,
    *,
    molar_mass: Any = None,
    cp0: Any = None,
    matrix: Any = None,
    uncertainty: float | str = 0.0,
    drop_outliers: bool = False,
    **reading: Any,
) -> Fit:
    """Fit a virial equation to measured gas states, in a file or a table in memory.

    The table has T and two of p, Z and a density, and for a binary "A/B" a composition. Components
    that the library knows bring their `molar_mass` (kg/mol) and `cp0`, which is otherwise the
    coefficients of cp°/R in powers of T/K, a table of T and cp, or a library fluid's name; a binary
    takes a list of two. `matrix` is as "3x4" or "4,3,2", and is chosen if left out. `uncertainty`
    is relative, in Z, and adds to the table's own. `reading` takes `columns`, `units`, `encoding`,
    `delimiter`, `decimal`, `sheet` and `header_row`.

    >>> T, rho = np.meshgrid([300.0, 320.0, 340.0, 360.0], [50.0, 100.0, 200.0])
    >>> table = {"T": T, "rho_molar": rho, "Z": 1 + (4e-4 - 0.2 / T) * rho}
    >>> gas = fit(table, molar_mass=0.1).fluid
    >>> print(f"{gas.evaluate(T=330, p=1e5, outputs='B')['B']:.4e}")
    -2.0606e-04
    """
    terms = None if matrix in (None, "auto") else parse_matrix(matrix)
    if unknown := reading.keys() - ReadOptions.__annotations__.keys():
        raise FastvirialError(f"fit() has no option {min(unknown)!r}.")
    floor = parse_quantity("uncertainty", str(uncertainty), "1")
    if not 0 <= floor < 0.05:
        raise FastvirialError(f"An uncertainty of {floor:.3g} is not plausible. Write it as 0.1%.")
    origin = Path(measurements).name if isinstance(measurements, str | os.PathLike) else "a table"
    names, masses = component_names(fluid), [] if molar_mass is None else molar_masses(molar_mass)
    data = read_measurements(measurements, names, ReadOptions(**reading))
    if not masses and not names and (stated := stated_molar_mass(data)):
        masses = molar_masses(stated)
    if not names and not masses:
        raise FastvirialError(
            "The molar mass is needed. Name a library fluid (--fluid R134a, or --fluid A/B for a "
            "binary), or give --molar-mass 102.03g/mol."
        )
    names = names or (["unnamed"] if len(masses) == 1 else ["first", "second"])
    components = build_components(names, masses, cp0)
    if terms and len(names) == 1 and any(k for _, _, k in terms):
        raise FastvirialError("The index matrix has powers of x, but this is not a binary.")
    points, wet, notes = gas_points(data, names, [one.molar_mass for one in components], floor)
    notes = [*data.hints, *notes]
    try:
        problem, outliers = _solve(points, terms, drop_outliers)
    except FastvirialError as error:
        raise FastvirialError(" ".join([str(error), *notes])) from None
    used = ~(outliers & drop_outliers)
    result = _assemble(problem, points, outliers, used, components, origin, notes)
    if len(clashing := wet.line[_inside(result.fluid, wet)]):
        raise FastvirialError(
            f"{data.source.label}, {data.source.place(clashing[0])}, is marked wet or liquid, but "
            "gas is measured at a higher density or a lower temperature. Correct the phase labels."
        )
    return result


def _inside(fluid: Fluid, points: Points) -> np.ndarray:
    x = points.x if fluid.composition_inputs else None
    return fluid.evaluate(T=points.T, rho_molar=points.rho, x=x, outputs="Z")["status"] == 0


def _domain(points: Points, rho: np.ndarray, basis: Basis) -> Domain:
    if domain := covered_domain(points, rho, basis.rho_scale, fit_dew(points)):
        return domain
    raise FastvirialError("The compositions share no range of temperature. Fit each one alone.")


def _pose(points: Points, terms: Sequence[Term] | None) -> Problem:
    check_enough(points, terms)
    basis = Basis.spanning(points.T, points.rho)
    probes = survey(_domain(points, points.rho, basis), basis.rho_scale)
    sigma = np.sqrt(points.u_Z**2 + points.u_rho**2 + points.u_T**2)
    problem = Problem(points, sigma if sigma.any() else sigma + 1, basis, probes, terms)
    problem.check_determined()
    if points.u_rho.any() or points.u_T.any():
        by_rho, by_T = problem.slopes()
        by_rho = np.maximum(by_rho, 0.05)  # near the critical point no weight may be boundless
        sigma = np.sqrt(points.u_Z**2 + (by_rho * points.u_rho) ** 2 + (by_T * points.u_T) ** 2)
        problem = replace(problem, sigma=sigma)
    return problem


def _solve(points: Points, terms: Sequence[Term] | None, drop: bool) -> tuple[Problem, np.ndarray]:
    """The fit, and which points are outliers."""
    problem = clean = _pose(points, terms)
    outliers = np.zeros(len(points), bool)
    for _ in range(4):  # a gross outlier keeps the matrix small, which hides lesser ones
        if not len(found := clean.outliers()):
            break
        outliers[np.flatnonzero(~outliers)[found]] = True
        clean = problem.subset(~outliers)
    if drop and outliers.any():
        problem = _pose(points[~outliers], terms)
    if (scatter := problem.solution.scatter) > _WORST_SIGMA:
        lines = ", ".join(map(str, points.line[outliers][:10]))
        raise FastvirialError(
            f"The fit misses these points by {scatter:.0%} in Z, so it is no model of them. Check "
            "the units, the molar mass and the index matrix, and mark wet or liquid rows."
            + (f" --drop-outliers would leave out lines {lines}." if lines and not drop else "")
        )
    return problem, outliers


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _limits(problem: Problem, binary: bool) -> tuple[Domain, DewLine | None]:
    """With room for each point's residual, so that it is inside whether its p or its ρ is given."""
    points, deviations = problem.points, problem.deviations(problem.points)
    deviations = np.clip(deviations, -3 * problem.solution.scatter, 3 * problem.solution.scatter)
    shift = np.maximum(deviations, 0) / np.maximum(problem.slopes()[0], 0.2)
    domain = _domain(points, points.rho * (1 + np.minimum(1.1 * shift, 0.01) + 1e-6), problem.basis)
    rises = -np.minimum(deviations, 0)
    domain = replace(domain, p_max=float(np.max(points.p * (1 + 1e-9 + rises))))
    dew_line = None
    if dew := fit_dew(points):
        domain, dew_line = with_dew_line(domain, dew, float(rises[points.dew].max()))
    return domain if binary else replace(domain, x_min=0.0), dew_line


def _usable_components(
    problem: Problem, components: list[Component], notes: list[str]
) -> tuple[Component, ...]:
    T = problem.points.T
    for component in components:
        check_ideal_gas(component, T.min(), T.max())
    if problem.given_terms and max(j for _, j, _ in problem.terms) < 1:
        notes.append(
            "No term varies with temperature, so cp° is left out, and dB_dT and the expansivity "
            "have no meaning."
        )
        return tuple(replace(component, ideal_gas=None) for component in components)
    if lacking := [component.name for component in components if not component.ideal_gas]:
        notes.append(f"Without a cp° for {' and '.join(lacking)} (--cp0) there is no h, s or cp.")
    return tuple(components)


def _uncertainties(model: Model, ensemble: Ensemble, basis: Basis) -> dict[str, float]:
    """The ensemble's standard deviations over the domain: the median and the largest."""
    T, rho, x = survey(model.domain, basis.rho_scale)
    fraction: dict[str, Any] = {"x": x} if len(model.components) == 2 else {}
    state = Fluid(model).evaluate(T=T, rho_molar=rho, outputs=["p", "rho"], **fraction)
    spread = ensemble.spread(T=T, p=state["p"], **fraction)
    figures = {
        "rho_uncertainty_percent": 100 * spread["rho"] / state["rho"],
        "h_uncertainty_J_kg": spread["h"],
        "s_uncertainty_J_kgK": spread["s"],
    }
    if not np.isfinite(spread["h"]).any():
        return {}
    return {
        f"{word}_{name}": _rounded(pick(values))
        for word, pick in (("median", np.nanmedian), ("largest", np.nanmax))
        for name, values in figures.items()
    }


def _assemble(
    problem: Problem,
    points: Points,
    outliers: np.ndarray,
    used: np.ndarray,
    components: list[Component],
    origin: str,
    notes: list[str],
) -> Fit:
    basis, terms, binary = problem.basis, problem.terms, len(components) == 2
    deviations, held_out = problem.deviations(points), problem.held_out_rms()
    sigma_z = float(np.sqrt(np.sum(deviations[used] ** 2) / (used.sum() - len(terms))))
    stated = bool((points.u_Z + points.u_rho + points.u_T).any())
    domain, dew_line = _limits(problem, binary)
    model = Model(
        name="/".join(component.name for component in components),
        model="measurements",
        kind="fitted",
        sources=(f"Fitted to {used.sum()} measured points from {origin}", _METHOD),
        gas_constant=GAS_CONSTANT,
        components=_usable_components(problem, components, notes),
        reducing=basis.reducing(),
        layers=basis.layers(terms, problem.solution.coefficients, binary),
        domain=domain,
        dew_line=dew_line,
    )
    members = problem.ensemble(_ENSEMBLE_SIZE, problem.typical_sigma if stated else 0.0)
    ensemble = Ensemble(model, [basis.layers(*member, binary) for member in members])
    accuracy = {
        "points": float(used.sum()),
        "terms": float(len(terms)),
        "sigma_z_percent": _rounded(100 * sigma_z),
        "Z_percent": _rounded(100 * np.abs(deviations[used]).max()),
        **({} if held_out is None else {"held_out_Z_rms_percent": _rounded(100 * held_out)}),
        **_uncertainties(model, ensemble, basis),
    }
    sigma = np.zeros(len(points))
    if stated:
        sigma[used] = problem.sigma
        ratio = problem.solution.scatter / problem.typical_sigma
        accuracy["reduced_chi_squared"] = _rounded(ratio**2)
    if (amplification := problem.amplification()) > 1.5 * MAX_AMPLIFICATION:
        notes.append(
            f"Between the points this matrix magnifies their scatter up to {amplification:.0f}-fold."
            " A smaller one is safer."
        )
    caveats = (
        f"Index matrix {format_matrix(terms)}.",
        "Measured densities fix second temperature derivatives poorly: cp, cv and the speed of "
        "sound are rough except at low density.",
    )
    fluid = Fluid(replace(model, accuracy=accuracy, notes=caveats))
    inside = _inside(fluid, points)
    if outside := int((used & ~inside).sum()):
        notes.append(
            f"{outside} of the points lie outside the domain, at edges that it cannot follow. "
            "--extrapolate evaluates them."
        )
    table = {
        **{"line": points.line, "T": points.T, "p": points.p, "rho_molar": points.rho},
        **{"Z": points.Z, "x": points.x, "deviation": deviations, "uncertainty": sigma},
        **{"outlier": outliers, "used": used, "in_domain": inside},
    }
    return Fit(fluid, format_matrix(terms), sigma_z, held_out, table, ensemble, tuple(notes))
