"""Mixtures of any library fluids, predicted by corresponding states."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from itertools import combinations
from typing import Any, Literal

import numpy as np

from fastvirial.arrays import as_floats
from fastvirial.errors import FastvirialError
from fastvirial.kernels.layout import FRACTION_SUM_TOLERANCE, MAX_COMPONENTS
from fastvirial.models.catalogue import fluid, virial_series
from fastvirial.models.engine.tuning import compositions, reducing_values
from fastvirial.models.fluid import Fluid
from fastvirial.models.library import LIBRARY
from fastvirial.models.mixtures.corresponding import Pair, mix_models
from fastvirial.models.schema import Composition, Model

PAIRS_FILE = LIBRARY / "fitted" / "pairs.json"
_LARGEST_KIJ = 0.9


@cache
def _fitted_pairs() -> dict[tuple[str, str], tuple[Pair, float]]:
    """Each pair in both orders, with the worst error of its Z in percent."""
    pairs = {}
    for name, (*values, rows, error, _) in json.loads(PAIRS_FILE.read_text("utf-8"))[
        "pairs"
    ].items():
        first, second = name.split("/")
        pair = Pair(*values)._replace(departure=tuple(map(tuple, rows)))
        pairs[first, second] = pair, error
        pairs[second, first] = pair._replace(k_skew=-pair.k_skew, l_skew=-pair.l_skew), error
    return pairs


def _components(names: Iterable[str]) -> dict[str, Model]:
    models: dict[str, Model] = {}
    for name in names:
        model = virial_series(fluid(name)).model
        if len(model.components) > 1:
            raise FastvirialError(f"{name} is itself a mixture. List its components instead.")
        if any(model == other for other in models.values()):
            raise FastvirialError(f"{name} is in the mixture twice.")
        models[model.name if str(name).lower().endswith(".toml") else name] = model
    if not 2 <= len(models) <= MAX_COMPONENTS:
        raise FastvirialError(
            f"A mixture has 2 to {MAX_COMPONENTS} components, not {len(models)}. "
            "For one fluid use fastvirial.fluid()."
        )
    return models


def _checked_fractions(fractions: Mapping[str, Any]) -> list[np.ndarray]:
    """A composition is refused if no row of it is right; else its wrong rows will be flagged."""
    arrays = [as_floats(f"The fraction of {name}", value) for name, value in fractions.items()]
    try:
        table = np.broadcast_arrays(*arrays)
    except ValueError:
        shapes = ", ".join(str(array.shape) for array in arrays)
        raise FastvirialError(f"The fractions' shapes do not broadcast: {shapes}.") from None
    total = np.asarray(sum(table))
    if total.size and not (np.abs(total - 1) <= FRACTION_SUM_TOLERANCE).any():
        first = total.flat[0]
        hint = " Give fractions, not percentages." if abs(first - 100) < 1 else ""
        raise FastvirialError(f"The fractions sum to {first:.7g}, not to 1.{hint}")
    for name, array in zip(fractions, arrays, strict=True):
        if array.size and (array < 0).all():
            raise FastvirialError(f"The fraction of {name} is negative.")
    return arrays


def _positions(models: Mapping[str, Model], names: Any, what: str) -> tuple[int, int]:
    both = names.split("/") if isinstance(names, str) else list(names)
    known = list(models.values())
    found = [models[name] if name in models else virial_series(fluid(name)).model for name in both]
    positions = sorted({known.index(model) for model in found if model in known})
    if len(both) != 2 or len(positions) != 2:
        raise FastvirialError(f"{what} is given for {names}, which is no pair of this mixture.")
    return positions[0], positions[1]


def _kij_from_B12(models: dict[str, Model], T: Any, B12: Any) -> float:
    """The kᵢⱼ at which the equimolar mixture's B is (B₁ + 2 B₁₂ + B₂)/4, in the least squares."""
    T, B12 = (a.ravel() for a in np.broadcast_arrays(as_floats("T", T), as_floats("B12", B12)))
    x, name = np.array([[0.0], [0.5], [1.0]]), "/".join(models)

    def predicted(k: float) -> np.ndarray:
        binary = Fluid(mix_models(models, {(0, 1): Pair(k)}, Composition(basis="mole")))
        fractions: dict[str, Any] = dict(zip(models, (x, 1 - x), strict=True))
        found = binary.evaluate(T=T, rho=0.0, **fractions, outputs="B", extrapolate=True)
        if found["status"][1].any():
            raise FastvirialError(f"B12 of {name} is given outside the mixture's range of T.")
        return 2 * found["B"][1] - (found["B"][0] + found["B"][2]) / 2

    k = 0.0
    for _ in range(20):
        here = predicted(k)
        slope = (predicted(k + 1e-6) - here) / 1e-6
        step = float(slope @ (B12 - here) / (slope @ slope))
        k += np.clip(step, -0.2, 0.2)
        if not abs(k) < _LARGEST_KIJ:
            break
        if abs(step) < 1e-9:
            return round(float(k), 9)
    raise FastvirialError(f"No kij of {name} gives B12 = {B12[0]:g}. Is it in m³/mol?")


def _with_own_range(model: Model) -> Model:
    """A fixed composition has one reducing temperature, and so a range in kelvin."""
    fractions, domain = compositions(model), model.domain
    if fractions is None or fractions.shape[1] > 1:
        return model
    T_reducing = float(reducing_values(model, fractions)[0][0])
    T_min = max(domain.T_min, T_reducing * domain.density_limit[0][0])
    T_max = min(domain.T_max, T_reducing * domain.density_limit[-1][0])
    if T_min >= T_max:
        raise FastvirialError(
            f"This mixture's surface ends at {T_max:.0f} K, below where its components' cp° begins."
        )
    return replace(model, domain=replace(domain, T_min=T_min, T_max=T_max))


def mixture(
    fractions: Mapping[str, Any] | Iterable[str],
    *,
    basis: Literal["mass", "mole"],
    kij: Mapping[Any, float] | None = None,
    B12: Mapping[Any, tuple[Any, Any]] | None = None,
) -> Fluid:
    """A gas mixture predicted from its pure fluids.

    `fractions` maps each fluid's name to a number or an array. Given the names alone, `evaluate`
    takes one keyword or column for each. Common pairs have fitted parameters; for a pair of names,
    `kij` or a measured `B12`, as (T in K, B12 in m³/mol), takes their place.

    >>> blend = mixture({"R32": 0.5, "R125": 0.5}, basis="mass")
    >>> round(blend.mole_fractions["R32"], 5)
    0.69761
    """
    if basis not in ("mass", "mole"):
        raise FastvirialError(f"basis must be 'mass' or 'mole', not {basis!r}.")
    models = _components(fractions.split("/") if isinstance(fractions, str) else fractions)
    arrays = _checked_fractions(fractions) if isinstance(fractions, Mapping) else []
    names, parts = list(models), list(models.values())
    given = {_positions(models, pair, "kij"): k for pair, k in (kij or {}).items()}
    for pair, measured in (B12 or {}).items():
        i, j = _positions(models, pair, "B12")
        if (i, j) in given or not isinstance(measured, tuple | list) or len(measured) != 2:
            raise FastvirialError(f"Give {pair} either a kij, or a B12 as the pair (T, B12).")
        given[i, j] = _kij_from_B12({names[i]: parts[i], names[j]: parts[j]}, *measured)

    pairs, unfitted, errors = {}, [], []
    for i, j in combinations(range(len(parts)), 2):
        fitted, error = _fitted_pairs().get((parts[i].name, parts[j].name), (None, 0.0))
        if (i, j) in given:
            k = float(as_floats("kij", given[i, j]))
            if not abs(k) < _LARGEST_KIJ:
                raise FastvirialError(f"kij must lie within ±{_LARGEST_KIJ}, not at {k}.")
            pairs[i, j] = Pair(k, cubic_k=fitted.cubic_k if fitted else k)
        elif fitted:
            pairs[i, j] = fitted
            errors.append(error)
        else:
            unfitted.append(f"{names[i]}/{names[j]}")
    fixed = all(array.ndim == 0 for array in arrays)
    composition = Composition(basis=basis, fractions=tuple(map(float, arrays)) if fixed else ())
    model = _with_own_range(mix_models(models, pairs, composition))
    if errors:
        model = replace(model, accuracy={"worst_fitted_pair_Z_percent": max(errors)})
    if unfitted:
        model = replace(
            model, notes=(*model.notes, f"No binary parameters: {', '.join(unfitted)}.")
        )
    return Fluid(model, () if fixed else arrays)
