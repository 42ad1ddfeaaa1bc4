"""Corresponding-states correlations, for a substance known only by its constants."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from fastvirial.correlations.equation import Equation, scaled
from fastvirial.correlations.substance import DEBYE, Substance
from fastvirial.quantities import GAS_CONSTANT

CRITICAL = ("T_critical", "p_critical", "acentric_factor")
# The authors state no limits. These are T/Tc where the docs' comparison with CoolProp was made.
REDUCED_RANGE = (0.5, 10.0)

# Rows of (exponent of Tc/T, simple-fluid coefficient, coefficient of ω)
_TSONOPOULOS = (
    (0, 0.1445, 0.0637),
    (1, -0.330, 0.0),
    (2, -0.1385, 0.331),
    (3, -0.0121, -0.423),
    (8, -0.000607, -0.008),
)
_MENG_DUAN_LI = (
    (0, 0.13356, 0.17404),
    (1, -0.30252, -0.15581),
    (2, -0.15668, 0.38183),
    (3, -0.00724, -0.44044),
    (8, -0.00022, -0.00541),
)
_ORBEY_VERA = (
    (0, 0.01407, -0.02676),
    (2.8, 0.02432, 0.01770),
    (3, 0.0, 0.040),
    (6, 0.0, -0.003),
    (10.5, -0.00313, -0.00228),
)
# Of μr², μr⁴ and μr⁶, for a haloalkane and for any other polar substance
_MENG_POLAR = {
    True: (-1.1524e-6, 7.2238e-11, -1.8701e-15),
    False: (-3.0309e-6, 9.503e-11, -1.2469e-15),
}
# Rows of (exponent of 1 − T/Tc, coefficients of 1, ω and ω²)
_AMBROSE_WALTON = (
    (1.0, -5.97616, -5.03365, -0.64771),
    (1.5, 1.29874, 1.11505, 2.41539),
    (2.5, -0.60394, -5.41217, -4.26979),
    (5.0, -1.06841, -7.46628, 3.25259),
)
_KLETSKII = (
    0.247544,
    -0.000715664,
    0.00454345,
    -0.00474901,
    -0.529402,
    0.00696806,
    -0.0530474,
    -0.00332066,
)


def _in_omega(
    substance: Substance, method: str, source: str, rows: Iterable[tuple], volumes: int = 1
) -> Equation:
    Tc, pc, omega = substance.need(method, *CRITICAL)
    terms = [(simple + omega * deviation, exponent) for exponent, simple, deviation in rows]
    return Equation(
        label=f"{method} for {substance.name}",
        source=source,
        T_scale=Tc,
        T_min=REDUCED_RANGE[0] * Tc,
        T_max=REDUCED_RANGE[1] * Tc,
        terms=scaled((GAS_CONSTANT * Tc / pc) ** volumes, terms),
    )


def tsonopoulos(substance: Substance) -> Equation:
    source = "C. Tsonopoulos, AIChE J. 20 (1974), without a polar term"
    return _in_omega(substance, "tsonopoulos", source, _TSONOPOULOS)


def meng_duan_li(substance: Substance) -> Equation:
    Tc, pc, _, dipole = substance.need("meng-duan-li", *CRITICAL, "dipole_moment")
    reduced = (dipole / DEBYE) ** 2 * pc / (1.01325 * Tc**2)
    polar = sum(c * reduced ** (2 * k) for k, c in enumerate(_MENG_POLAR[substance.haloalkane], 1))
    source = "L. Meng, Y.-Y. Duan and L. Li, Fluid Phase Equilib. 226 (2004)"
    return _in_omega(substance, "meng-duan-li", source, [*_MENG_DUAN_LI, (6, polar, 0.0)])


def orbey_vera(substance: Substance) -> Equation:
    source = "H. Orbey and J. H. Vera, AIChE J. 29 (1983)"
    return _in_omega(substance, "orbey-vera", source, _ORBEY_VERA, volumes=2)


def kletskii_general(substance: Substance) -> Equation:
    names = ("T_critical", "p_critical", "molar_mass", "dipole_moment")
    Tc, pc, molar_mass, dipole = substance.need("kletskii-general", *names)
    M, D = molar_mass * 1e3, dipole * 1e30
    b1, b2, b3, b4, b5, b6, b7, b8 = _KLETSKII
    terms = [
        (b1 + b2 * M + b3 * D + b4 * D**2, 0),
        (b5 - 2 * b2 * M + b6 * D**2, 1),
        (b7 + b2 * M + b8 * D**2, 3),
    ]
    equation = Equation(
        label=f"kletskii-general for {substance.name}",
        source="A. V. Kletskii and V. V. Mitropov, Second virial coefficient of ethane and its "
        "fluoro-derivatives (in Russian), equation 2",
        T_scale=Tc,
        T_min=0.586 * Tc,
        T_max=1.212 * Tc,
        terms=scaled(GAS_CONSTANT * Tc / pc, terms),
    )
    if 30 <= M <= 138.1 and D <= 7.9:
        return equation
    limits = "molar masses of 30 to 138 g/mol and dipole moments up to 7.9e-30 C m"
    return replace(equation, objection=f"was fitted only to {limits}")


SECOND: dict[str, Callable[[Substance], Equation]] = {
    "meng-duan-li": meng_duan_li,
    "tsonopoulos": tsonopoulos,
    "kletskii-general": kletskii_general,
}
THIRD: dict[str, Callable[[Substance], Equation]] = {"orbey-vera": orbey_vera}


def unlike_pair(first: Substance, second: Substance, k12: float = 0.0) -> Substance:
    """The pseudo-critical constants of a pair, by the rules of Tsonopoulos and Prausnitz."""
    constants = [one.need("corresponding-states", *CRITICAL) for one in (first, second)]
    Tc, pc, omega = np.transpose(constants)
    volume = (0.291 - 0.080 * omega) * GAS_CONSTANT * Tc / pc  # Pitzer's Zc
    for k, one in enumerate((first, second)):
        if one.rho_molar_critical:
            volume[k] = 1 / one.rho_molar_critical
    T_pair = math.sqrt(Tc.prod()) * (1 - k12)
    return Substance(
        name=f"{first.name} with {second.name}",
        T_critical=T_pair,
        p_critical=T_pair * np.mean(pc * volume / Tc) / np.cbrt(volume).mean() ** 3,
        acentric_factor=omega.mean(),
    )


def _vapour_pressure_terms(T_reduced: Any) -> np.ndarray:
    """ln(p/pc) = f₀ + ω f₁ + ω² f₂, after Ambrose and Walton, Pure Appl. Chem. 61 (1989)."""
    table = np.array(_AMBROSE_WALTON)
    return table[:, 1:].T @ np.power.outer(1 - T_reduced, table[:, 0]).T / T_reduced


def ln_vapour_pressure(substance: Substance, T: Any) -> Any:
    """An estimate of ln(p / Pa)."""
    Tc, pc, omega = substance.need("an estimated vapour pressure", *CRITICAL)
    return math.log(pc) + ln_reduced_vapour_pressure(T / Tc, omega)


def ln_reduced_vapour_pressure(T_reduced: Any, omega: float) -> Any:
    f0, f1, f2 = _vapour_pressure_terms(T_reduced)
    return f0 + omega * (f1 + omega * f2)


def acentric_factor(T_reduced: float, p_reduced: float) -> float:
    """The ω with which the estimated vapour pressure passes through this point."""
    f0, f1, f2 = _vapour_pressure_terms(T_reduced)
    shortfall = f0 - math.log(p_reduced)
    return float(2 * shortfall / (math.sqrt(f1**2 - 4 * f2 * shortfall) - f1))
