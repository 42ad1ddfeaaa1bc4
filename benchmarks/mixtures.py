"""The errors of `fitted` mixtures that docs/mixtures.md quotes: python -m benchmarks.mixtures"""

from itertools import combinations

import numpy as np

import fastvirial as fv
from fastvirial.fitting.reference.equilibrium import Saturation
from fastvirial.fitting.reference.source import Source

REFRIGERANTS = ("R32", "R125", "R134a", "R1234yf")
GASES = ("Amarillo", "GulfCoast", "Ekofisk", "HighN2", "HighCO2")


def refrigerant_errors(names: tuple[str, ...], x: np.ndarray) -> list[float]:
    """Of ρ, of h/RT and of the dew pressure, on the dew line from 0.6 to 0.9 Tc."""
    mixed, source = (
        fv.mixture(dict(zip(names, x, strict=True)), basis="mole", model="fitted"),
        Source("&".join(names), x),
    )
    saturation, factors = Saturation(source), np.linspace(0.9, 1.1, 1001)
    T = np.array([0.6, 0.7, 0.8, 0.9]) * saturation.T_top
    p, rho = saturation.dew(T)
    found = mixed.evaluate(T=T, p=p, outputs="rho_molar,h_molar", extrapolate=True)
    flagged = mixed.evaluate(T=T[:, None], p=p[:, None] * factors, outputs="Z")["status"] != 0
    h = (found["h_molar"] - source.at(T, rho).h) / (source.R * T)
    return np.abs([found["rho_molar"] / rho - 1, h, factors[flagged.argmax(axis=1)] - 1]).max(
        axis=1
    )


def natural_gas_errors(name: str) -> list[float]:
    """Of ρ at 255–350 K up to 10 MPa, and of the cricondentherm in K."""
    source = Source(f"{name}.mix")
    mixed = fv.mixture(
        dict(zip(source.components, source.fractions, strict=True)), basis="mole", model="fitted"
    )
    p = np.linspace(1e5, 10e6, 100)
    T, sparse = (a.ravel() for a in np.meshgrid(np.linspace(255, 350, 12), p[::9]))
    rho = mixed.evaluate(T=T, p=sparse, outputs="rho_molar")["rho_molar"]
    cold = np.arange(190, 270, 0.25)
    wet = (mixed.evaluate(T=cold[:, None], p=p, outputs="Z")["status"] == fv.Status.CONDENSED).any(
        axis=1
    )
    return np.abs(
        [
            np.abs(rho / source.at_pressure(T, sparse, rho).rho - 1).max(),
            cold[wet].max() - Saturation(source).T_top,
        ]
    )


if __name__ == "__main__":
    rng = np.random.default_rng(1)
    errors = [
        refrigerant_errors(names, x)
        for count in (2, 3, 4)
        for names in combinations(REFRIGERANTS, count)
        for x in rng.dirichlet(np.ones(count), 20)
    ]
    print(
        "Refrigerants: ρ {:.2%}, h {:.4f} RT, dew pressure {:.1%}".format(*np.max(errors, axis=0))
    )
    worst = np.max([*map(natural_gas_errors, GASES)], axis=0)
    print("Natural gas: ρ {:.2%}, cricondentherm {:.1f} K".format(*worst))
