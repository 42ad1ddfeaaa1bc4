"""Mixing rules on values of B, and the pressure effect of mixing, after A. M. Pavlov."""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from fastvirial.arrays import as_floats
from fastvirial.correlations.elementwise import run_rows
from fastvirial.errors import FastvirialError, suggestion
from fastvirial.kernels.correlations import mixing as kernels
from fastvirial.quantities import GAS_CONSTANT

RULES = {
    "arithmetic": kernels.ARITHMETIC,
    "woolley": kernels.WOOLLEY,
    "amdur-mason": kernels.AMDUR_MASON,
}
PRESSURE_METHODS = ("exact", "pavlov")


def choose(kind: str, name: Any, known: Sequence[str]) -> str:
    """The known name, in any case, or an error that lists them."""
    key = str(name).lower().replace("_", "-").replace("–", "-")
    if key not in known:
        raise FastvirialError(
            f"Unknown {kind} {name!r}.{suggestion(key, known)} Choose from: {', '.join(known)}."
        )
    return key


def combine_virials(B1: Any, B2: Any, rule: str) -> Any:
    """B12 from the pure gases' B, in their unit, by "arithmetic", "woolley" or "amdur-mason".

    Woolley's geometric mean takes the sign of B1 and B2, and is NaN where their signs differ.

    >>> import fastvirial as fv
    >>> float(fv.combine_virials(-4.0, -9.0, "woolley"))
    -6.0
    """
    rule = choose("rule", rule, list(RULES))
    reason = "B1 and B2 must be finite."
    if rule == "woolley":
        reason = "Woolley's rule is undefined where B1 and B2 differ in sign. Use another rule."
    return run_rows(kernels.combine, {"B1": B1, "B2": B2}, [RULES[rule]], reason)


def quadratic_mixing(x: Sequence[Any], B: Sequence[Sequence[Any]]) -> Any:
    """A mixture's B = Σ x[i] x[j] B[i][j], in the unit of the symmetric matrix B.

    Each mole fraction x[i] and each B[i][j] may be an array; they broadcast together.

    >>> import fastvirial as fv
    >>> float(fv.quadratic_mixing([0.5, 0.5], [[-10, -40], [-40, -110]]))
    -50.0
    """
    try:
        count = len(x)
        square = count > 0 and len(B) == count and all(len(row) == count for row in B)
    except TypeError:
        square = False
    if not square:
        raise FastvirialError("For n components, give n mole fractions x and n rows of n for B.")
    inputs = {f"x[{i}]": x[i] for i in range(count)}
    for i, j in combinations_with_replacement(range(count), 2):
        upper, lower = as_floats("B", B[i][j]), as_floats("B", B[j][i])
        if upper is not lower and not (
            upper.shape == lower.shape and np.allclose(upper, lower, 1e-9, 0, equal_nan=True)
        ):
            raise FastvirialError(f"B must be symmetric, but B[{i}][{j}] is not B[{j}][{i}].")
        inputs[f"B[{i}][{j}]"] = upper
    reason = "mole fractions must not be negative, and must add up to 1."
    return run_rows(kernels.quadratic, inputs, [count], reason)


def mean_cluster_size(T: Any, p: Any, rho_molar: Any, B: Any, C: Any = 0.0) -> Any:
    """Pavlov's X = ρRT (1 + Bρ + Cρ²) / p: molecules per cluster. Inputs are SI and molar.

    >>> import fastvirial as fv
    >>> print(f"{fv.mean_cluster_size(303, 1e6, rho_molar=403.3, B=-11.0e-6):.4f}")
    1.0115
    """
    inputs = {"T": T, "p": p, "rho_molar": rho_molar, "B": B, "C": C}
    reason = "T, p, the density and 1 + Bρ + Cρ² must be positive."
    return run_rows(kernels.cluster_size, inputs, [GAS_CONSTANT], reason)


def cluster_size_from_fractions(fractions: Sequence[Any]) -> Any:
    """X = Σ g x_g, from the mole fractions of single molecules, pairs, triples and so on.

    >>> import fastvirial as fv
    >>> float(fv.cluster_size_from_fractions([0.75, 0.25]))
    1.25
    """
    # Σ g xg = Σᵢⱼ xᵢ xⱼ (i + j)/2, as the fractions add up to 1
    sizes = np.arange(1, len(fractions) + 1)
    return quadratic_mixing(fractions, (np.add.outer(sizes, sizes) / 2).tolist())


def pressure_effect(
    T: Any,
    p: Any,
    volume_fraction: Any,
    *,
    B1: Any,
    B2: Any,
    B12: Any,
    method: str = "exact",
    densities: Sequence[Any] | None = None,
    cluster_sizes: Sequence[Any] | None = None,
) -> Any:
    """The rise Δp in Pa when two gases, both at T (K) and p (Pa), mix at constant T and volume.

    The first gas filled `volume_fraction` of the volume; B is in m³/mol. "exact" solves the virial
    equation cut after B. "pavlov" is the paper's equation 6: it takes the two pure gases' molar
    `densities`, and their `cluster_sizes`, which otherwise follow from the densities.

    >>> import fastvirial as fv
    >>> round(float(fv.pressure_effect(303, 1e6, 0.5, B1=-14.85e-6, B2=-118.5e-6, B12=-41.5e-6)))
    5790
    """
    inputs = {"T": T, "p": p, "volume_fraction": volume_fraction, "B1": B1, "B2": B2, "B12": B12}
    return _pressure_effect(inputs, False, method, densities, cluster_sizes)


def invert_pressure_effect(
    T: Any,
    p: Any,
    volume_fraction: Any,
    *,
    B1: Any,
    B2: Any,
    dp: Any,
    method: str = "exact",
    densities: Sequence[Any] | None = None,
    cluster_sizes: Sequence[Any] | None = None,
) -> Any:
    """B12 in m³/mol from a measured pressure rise `dp` in Pa: the inverse of `pressure_effect`.

    >>> import fastvirial as fv
    >>> B12 = fv.invert_pressure_effect(303, 1e6, 0.5, B1=-14.85e-6, B2=-118.5e-6, dp=5300)
    >>> print(f"{B12 * 1e6:.1f}")
    -43.8
    """
    inputs = {"T": T, "p": p, "volume_fraction": volume_fraction, "B1": B1, "B2": B2, "dp": dp}
    return _pressure_effect(inputs, True, method, densities, cluster_sizes)


def _pressure_effect(
    inputs: dict[str, Any], invert: bool, method: str, densities: Any, cluster_sizes: Any
) -> Any:
    by_pavlov = choose("method", method, PRESSURE_METHODS) == "pavlov"
    if cluster_sizes is not None and densities is None:
        raise FastvirialError("cluster_sizes go with the densities that they belong to. Give both.")
    for name, pair in ("densities", densities), ("cluster_sizes", cluster_sizes):
        if pair is None:
            continue
        if not by_pavlov:
            raise FastvirialError(f'Only method="pavlov" takes {name}.')
        if not hasattr(pair, "__len__") or len(pair) != 2:
            raise FastvirialError(f"{name} is a pair: the first gas's and the second's.")
        inputs = inputs | {f"{name}[0]": pair[0], f"{name}[1]": pair[1]}
    reason = (
        "T and p must be positive, the volume fraction must lie between 0 and 1, and each gas must "
        "have a density at that pressure (4Bp > −RT)."
    )
    parameters = [GAS_CONSTANT, invert, by_pavlov, len(inputs)]
    return run_rows(kernels.pressure_effect, inputs, parameters, reason)
