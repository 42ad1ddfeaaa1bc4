"""Binary parameters for `fastvirial.mixture`, fitted to CoolProp's mixture models."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

import numpy as np

from fastvirial.errors import FastvirialError
from fastvirial.fitting.reference.equilibrium import Saturation
from fastvirial.fitting.reference.source import Source, coolprop_name
from fastvirial.models.catalogue import fluid
from fastvirial.models.corresponding import Pair, mix_models
from fastvirial.models.fluid import Fluid
from fastvirial.models.schema import Composition, Cubic, Model

_FAMILIES = (
    """Methane Ethane n-Propane IsoButane n-Butane Isopentane n-Pentane n-Hexane n-Heptane n-Octane
    Nitrogen CarbonDioxide HydrogenSulfide Hydrogen Helium Oxygen Argon CarbonMonoxide Water""",
    """R32 R125 R134a R143a R152a R227ea R22 R23 R1234yf R1234ze(E) R1233zd(E) R1132(E) R13I1
    n-Propane IsoButane n-Butane Propylene CarbonDioxide""",
)
PAIR_COLUMNS = ("k", "l", "cubic_k", "worst_Z_percent", "worst_dew_pressure_percent")
_SHARES = np.array([0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98])


def common_pairs() -> list[str]:
    pairs = (sorted(pair) for family in _FAMILIES for pair in combinations(family.split(), 2))
    return sorted({"/".join(pair) for pair in pairs})


def _evaluator(model: Model) -> Callable[..., dict]:
    first, second = (component.name for component in model.components)
    mixed = Fluid(model)
    return lambda x, **inputs: dict(
        mixed.evaluate(**{first: x, second: 1 - x}, **inputs, threads=1)
    )


def _dew_points(sources: list[Source], T_min: float) -> np.ndarray:
    """x, T and p, wherever the reference's dew line can be traced."""
    points = []
    for source in sources[1:-1]:
        try:
            saturation = Saturation(source)
            T = saturation.T_top * np.array([0.7, 0.8, 0.9, 0.95])
            points.append([np.full(4, source.fractions[0]), T, saturation.dew(T)[0]])
        except (ArithmeticError, ValueError):
            continue
    table = np.hstack(points) if points else np.empty((3, 0))
    return table[:, table[1] >= T_min]


def estimated_dew_pressure(
    model: Model, x: np.ndarray, T: np.ndarray, near: np.ndarray
) -> np.ndarray:
    """The lowest pressure, within a factor of two of `near`, at which the status turns."""
    evaluate, low, high = _evaluator(model), near / 2, near * 2
    for _ in range(3):
        p = np.geomspace(low, high, 33, axis=1)
        flagged = evaluate(x[:, None], T=T[:, None], p=p, outputs="status")["status"] != 0
        first = np.where(flagged.any(axis=1), np.maximum(flagged.argmax(axis=1), 1), 32)
        low, high = p[np.arange(len(p)), first - 1], p[np.arange(len(p)), first]
    return high


def _fit_cubic_k(model: Model, x: np.ndarray, T: np.ndarray, p: np.ndarray) -> tuple[float, float]:
    def deviations(k: float) -> np.ndarray:
        assert model.cubic
        cubic = Cubic(components=model.cubic.components, kij=((0.0, k), (k, 0.0)))
        return np.log(estimated_dew_pressure(replace(model, cubic=cubic), x, T, p) / p)

    k = 0.0
    for _ in range(4):
        here = deviations(k)
        slope = (deviations(k + 0.01) - here) / 0.01
        # Where the dew line hardly depends on k, leave it near zero.
        k += float(np.clip(-(slope @ here + 0.01 * k) / (slope @ slope + 0.01), -0.1, 0.1))
    return round(k, 4), float(np.abs(deviations(k)).max())


def fit_pair(name: str) -> list[float | None] | None:
    """The values of PAIR_COLUMNS, or None if CoolProp has no model of the pair."""
    models = {part: fluid(part).model for part in name.split("/")}
    try:
        sources = [Source("&".join(map(coolprop_name, models)), [x, 1 - x]) for x in _SHARES]
    except FastvirialError:
        return None

    def mixed(pair: Pair) -> Model:
        return mix_models(models, {(0, 1): pair}, Composition(basis="mole"))

    plain = mixed(Pair())
    dew = _dew_points(sources, plain.domain.T_min)
    cubic_k, dew_error = _fit_cubic_k(plain, *dew) if dew.size else (0.0, None)

    blocks = []
    for source in sources:
        theta, share = np.meshgrid(np.geomspace(0.65, 2.3, 24), np.geomspace(0.01, 1, 16))
        delta = share * np.interp(theta, [0.97, 1.2], [0.35, 0.7])
        T, rho = theta.ravel() * source.T_reducing, delta.ravel() * source.rho_reducing
        blocks.append(
            [np.full_like(T, source.fractions[0]), T, rho, source.at(T, rho).helmholtz_delta + 1]
        )
    x, T, rho, Z = np.hstack(blocks)
    usable = (
        _evaluator(mixed(Pair(cubic_k=cubic_k)))(x, T=T, rho_molar=rho, outputs="Z")["status"] == 0
    )
    x, T, rho, Z = np.hstack(blocks)[:, usable & (Z > 0.5) & (T < 500)]
    if len(Z) < 30:
        return None

    def deviations(k_and_l: np.ndarray) -> np.ndarray:
        evaluate = _evaluator(replace(mixed(Pair(*k_and_l)), cubic=None))
        return evaluate(x, T=T, rho_molar=rho, outputs="Z", extrapolate=True)["Z"] / Z - 1

    best = np.zeros(2)
    for _ in range(6):
        here = deviations(best)
        slopes = np.transpose(
            [(deviations(best + 1e-5 * axis) - here) / 1e-5 for axis in np.eye(2)]
        )
        best -= np.clip(np.linalg.lstsq(slopes, here, rcond=None)[0], -0.15, 0.15)
    errors = [float(np.abs(deviations(best)).max()), dew_error]
    percent = [None if error is None else round(100 * error, 2) for error in errors]
    return [*best.round(5).tolist(), cubic_k, *percent]
