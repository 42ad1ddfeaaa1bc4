"""Seeded states over a full equation's whole range."""

import numpy as np

import fastvirial as fv
from fastvirial.fitting.reference.source import pure_names

NAMES = pure_names()
PSEUDO_PURE = ["Air", "R404A", "R407C", "R410A", "R507A", "SES36"]
PURE = [name for name in NAMES if name not in PSEUDO_PURE]
OUTPUTS = ["T", "p", "rho", "h", "s", "u", "cp", "speed_of_sound", "Q", "expansivity", "phase"]


def full(name):
    fluid = fv.fluid(name, "full")
    return fluid, fluid.model.equations[0]


def scattered(equation, count, seed=0):
    """T and p: a quarter even, half even in their logarithms, a quarter near the critical point."""
    rng, quarter = np.random.default_rng(seed), count // 4

    def logarithmic(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), 2 * quarter))

    def near(centre, width):
        return centre * (1 + width * rng.uniform(-1, 1, quarter))

    T_min, T_max, p_max = equation.T_min, equation.T_max, equation.p_max
    T = [rng.uniform(T_min, T_max, quarter), logarithmic(T_min, T_max)]
    p = [rng.uniform(0, p_max, quarter), logarithmic(1.0, p_max)]
    T = np.concatenate([*T, near(equation.T_critical, 0.02)])
    p = np.concatenate([*p, near(equation.p_critical, 0.1)])
    return np.minimum(T, T_max), np.minimum(p, p_max)


def along_the_dome(equation, count, seed=0):
    """T from the triple point to a millionth below the critical point."""
    rng, Tc = np.random.default_rng(seed), equation.T_critical
    close = Tc * (1 - 10 ** rng.uniform(-6, -1, count // 4))
    return np.append(rng.uniform(equation.T_min, Tc, count - len(close)), close)


def answered(result):
    return {name: values[result["status"] == 0] for name, values in result.items()}
