"""The correlations against their peers, on one thread. Run it to print the ratios."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import fastvirial as fv

STATES = 1_000_000
PEER_STATES = 50_000  # a peer's time per state does not depend on the count


class Comparison(NamedTuple):
    """`target` is the least ratio of the peer's time per state to ours."""

    ours: Callable[[], Any]
    our_states: int
    peer: Callable[[], Any]
    peer_states: int
    target: float


def _against_chemicals(fluid: Any, method: str) -> Comparison:
    from chemicals.virial import BVirial_Tsonopoulos

    T, peer_T = np.linspace(230, 400, STATES), np.linspace(230, 400, PEER_STATES).tolist()
    return Comparison(
        lambda: fv.second_virial(fluid, T, method, threads=1),
        STATES,
        lambda: [BVirial_Tsonopoulos(one, 374.21, 4.0593e6, 0.327) for one in peer_T],
        PEER_STATES,
        200,
    )


def kletskii_general() -> Comparison:
    """`chemicals` lacks this method, so the peer is its Tsonopoulos, a sum of the same kind."""
    return _against_chemicals("R134a", "kletskii-general")


def tsonopoulos() -> Comparison:
    constants = fv.Substance(T_critical=374.21, p_critical=4.0593e6, acentric_factor=0.327)
    return _against_chemicals(constants, "tsonopoulos")


# Every equation with fractional powers: CoolProp's name for the fluid, and a range of T
FRACTIONAL = {
    ("ethane", "buecker-wagner"): ("Ethane", 180, 370),
    ("R161", "lemmon-2005"): ("R161", 220, 420),
    ("R161", "wu-zhou"): ("R161", 220, 420),
    ("R143a", "lemmon-jacobsen"): ("R143a", 220, 400),
    ("R134a", "tillner-roth"): ("R134a", 230, 400),
    ("R116", "lemmon-span"): ("R116", 180, 350),
    ("methane", "kletskii"): ("Methane", 100, 620),
    ("methane", "setzmann-wagner"): ("Methane", 100, 620),
    ("methane", "younglove-ely"): ("Methane", 100, 620),
}


def fractional_powers(fluid: str = "R161", method: str = "lemmon-2005") -> Comparison:
    """The default is the equation with the most fractional powers."""
    from CoolProp.CoolProp import PropsSI

    name, *ends = FRACTIONAL[fluid, method]
    T, peer_T = np.linspace(*ends, STATES), np.linspace(*ends, PEER_STATES)
    return Comparison(
        lambda: fv.second_virial(fluid, T, method, threads=1),
        STATES,
        lambda: PropsSI("Bvirial", "T|gas", peer_T, "Dmolar", 1e-3, name),
        PEER_STATES,
        100,
    )


def comparisons() -> dict[str, Comparison]:
    general = {"kletskii-general": kletskii_general(), "tsonopoulos": tsonopoulos()}
    return general | {" ".join(key): fractional_powers(*key) for key in FRACTIONAL}


def _nanoseconds(call: Callable[[], Any], states: int, repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.thread_time()
        call()
        times.append(time.thread_time() - start)
    return min(times) * 1e9 / states


if __name__ == "__main__":
    for label, one in comparisons().items():
        ours = _nanoseconds(one.ours, one.our_states, 30)
        peer = _nanoseconds(one.peer, one.peer_states, 5)
        print(
            f"{label:24} {ours:5.2f} ns {peer:6.0f} ns {peer / ours:5.0f} × (target {one.target})"
        )
