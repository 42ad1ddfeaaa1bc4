"""The states that are timed, and their exact values from CoolProp."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from CoolProp.CoolProp import PropsSI

import fastvirial as fv

COOLPROP_KEYS = {
    "T": "T",
    "p": "P",
    "rho": "D",
    "h": "H",
    "s": "S",
    "cp": "C",
    "speed_of_sound": "A",
}
CHECKED = 1000  # the first so many states are compared with CoolProp


@dataclass(frozen=True)
class Work:
    inputs: tuple[str, str]
    outputs: tuple[str, ...]
    fluid: str = "R134a"
    model: str | None = None
    mixed: bool = False  # liquid, wet and gas in random order

    def load(self):
        return fv.fluid(self.fluid, self.model)

    def states(self, count):
        if self.mixed:
            rng = np.random.default_rng(0)
            return {"p": rng.uniform(2e5, 2e6, count), "h": rng.uniform(1.8e5, 4.8e5, count)}
        return {name: _vapour(self.fluid, self.model, count)[name] for name in self.inputs}

    def propssi(self, states, outputs=None):
        (a, first), (b, second) = states.items()
        keys = [COOLPROP_KEYS[name] for name in outputs or self.outputs]
        return PropsSI(keys, COOLPROP_KEYS[a], first, COOLPROP_KEYS[b], second, self.fluid)

    def error(self, states, found):
        """The worst relative error of the first output."""
        sample = {name: values[:CHECKED] for name, values in states.items()}
        return float(
            np.abs(found[:CHECKED] / self.propssi(sample, self.outputs[:1]).ravel() - 1).max()
        )


@cache
def _vapour(name, model, count):
    """Scattered over the vapour side, from 2 % to 98 % of the dew pressure at T, or at 0.93 Tc."""
    rng, fluid = np.random.default_rng(0), fv.fluid(name)
    T = rng.uniform(250 if model is None else 280, 420, count)
    p_dew = fluid.evaluate(T=np.minimum(T, 0.93 * fluid.model.T_top()), Q=1, outputs="p")["p"]
    p = p_dew * rng.uniform(0.02, 0.98, count)
    found = fv.fluid(name, model).evaluate(T=T, p=p, outputs="T,p,rho,h,s")
    assert not found["status"].any()
    return found


def five(first, *caloric):
    return (first, *(caloric or ("h", "s")), "cp", "speed_of_sound")


WORKS = {
    "T_rho": Work(("T", "rho"), five("p")),
    "T_p": Work(("T", "p"), five("rho")),
    "p_h": Work(("p", "h"), five("T", "rho", "s")),
    "p_s": Work(("p", "s"), five("T", "rho", "h")),
    "T_p_three": Work(("T", "p"), ("rho", "h", "s")),
    "p_h_three": Work(("p", "h"), ("T", "rho", "s")),
    "p_h_mixed": Work(("p", "h"), ("T", "rho", "s"), mixed=True),
    "p_h_mixed_full": Work(("p", "h"), ("T", "rho", "s"), model="full", mixed=True),
    "T_rho_p_only": Work(("T", "rho"), ("p",)),
    "sukhikh_T_rho": Work(("T", "rho"), five("p"), "R218", "sukhikh"),
    "sukhikh_T_p": Work(("T", "p"), five("rho"), "R218", "sukhikh"),
}


@cache
def binary_states(count):
    rng = np.random.default_rng(0)
    T, x = rng.uniform(260, 400, count), rng.uniform(0, 1, count)
    p_dew = fv.fluid("R1234yf").evaluate(T=np.minimum(T, 335), Q=1, outputs="p")["p"]
    return {"T": T, "p": p_dew * rng.uniform(0.02, 0.98, count), "x": x}


def grid_states(count):
    return {
        "T": np.linspace(330, 450, max(1, count // 2000))[:, None],
        "rho": np.linspace(0.1, 70, 2000),
    }
