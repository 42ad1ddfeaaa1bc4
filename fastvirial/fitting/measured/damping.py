"""How large each coefficient is likely to be, which keeps high terms from following the noise.

Coefficients fall off with each power of density, temperature and x. The rates are taken from the
data, as those with the highest marginal likelihood, so precise data are hardly damped at all.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import lgamma

import numpy as np

from fastvirial.fitting.measured.terms import Term

_STEPS = (2.0, 1.0, 0.5, 0.25)


@dataclass(frozen=True)
class Damping:
    """Term (i, j, k) has the size s aⁱ⁻¹ (i b)ʲ/j! cᵏ, in units of the residuals' scatter.

    That is the Taylor series of a coefficient that varies as exp(i b u), as a power of B does.
    """

    logs: np.ndarray  # of s, a, b and c

    def weights(self, terms: Sequence[Term]) -> np.ndarray:
        """For each term, the weight of a further row that asks for its coefficient to be zero."""
        i, j, k = np.transpose(terms)
        s, a, b, c = self.logs
        factorials = np.array([lgamma(power + 1) for power in j])
        return np.exp(factorials - s - a * (i - 1) - (b + np.log(i)) * j - c * k)

    def scaled(self, factor: float) -> "Damping":
        return replace(self, logs=self.logs + np.log([factor, 1, 1, 1]))


def likeliest_damping(
    terms: Sequence[Term], design: np.ndarray, target: np.ndarray, width: float
) -> Damping:
    """`width` is the half range of 1/T over its middle, to which the rate b is proportional."""
    triangle = np.linalg.qr(np.column_stack([design, target]), mode="r")
    further_rows = np.eye(len(terms), len(terms) + 1)

    def cost(logs: np.ndarray) -> float:
        """−ln L, but for a constant, with the scatter at its own likeliest."""
        sizes = np.append(1 / Damping(logs).weights(terms), 1)
        both = np.linalg.qr(np.vstack([triangle * sizes, further_rows]), mode="r")
        diagonal = np.log(np.abs(np.diag(both)) + 1e-300)
        return float(len(target) * diagonal[-1] + diagonal[:-1].sum())

    logs = np.log([400, 0.4, 3 * width, 1])
    bounds = np.log([(1, 0.03, width, 0.1), (1e10, 1.5, 12 * width, 3)])
    moves = np.eye(4)[: 3 + any(k for _, _, k in terms)]
    lowest = cost(logs)
    for step in _STEPS:
        before = np.inf
        while lowest < before:
            before = lowest
            for move in (*moves, *-moves):
                trial = np.clip(logs + step * move, *bounds)
                if (found := cost(trial)) < lowest - 0.005:
                    logs, lowest = trial, found
    return Damping(logs)
