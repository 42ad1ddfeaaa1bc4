"""The automatic index matrix: terms are added while they predict left-out points better."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fastvirial.fitting.measured.regression import MAX_LEVERAGE
from fastvirial.fitting.measured.terms import Term

MAX_AMPLIFICATION = 10.0  # of the points' scatter, anywhere in the domain
_MOST_TERMS = 150
_PATIENCE = 15
_GOOD_ENOUGH = 1e-7


@dataclass(frozen=True)
class Path:
    """Terms in the order of entry, and the leave-one-out error of `count` points after each."""

    terms: list[Term]
    errors: np.ndarray
    count: int

    @property
    def _costs(self) -> np.ndarray:
        """Twice the negative log-likelihood, with Schwarz's penalty: the best of many candidates
        lowers the error by luck alone. Leaving points out has charged 2 of its ln n already."""
        penalty = max(np.log(self.count) - 2, 1) * np.arange(len(self.terms))
        return 2 * self.count * np.log(np.maximum(self.errors, 1e-300)) + penalty

    @property
    def chosen(self) -> list[Term]:
        return self.terms[: 1 + int(np.argmin(self._costs))]

    @property
    def equivalent(self) -> list[list[Term]]:
        """The chosen matrix, and the next larger ones that predict about as well."""
        size = len(self.chosen)
        good = np.flatnonzero(self.errors <= 1.1 * self.errors[size - 1]) + 1
        return [self.terms[:end] for end in good if size <= end < size + 4]


def _frontier(terms: Sequence[Term], highest: Term) -> list[Term]:
    """The terms whose lower neighbours in i, j and k are all present."""
    have = set(terms)
    steps = [(1, 0, 0), (0, 1, 0), (0, 0, 1)]
    above = {(i + a, j + b, k + c) for i, j, k in have for a, b, c in steps} or {(1, 0, 0)}
    return sorted(
        (i, j, k)
        for i, j, k in above - have
        if all(power <= most for power, most in zip((i, j, k), highest, strict=True))
        and all(
            (i - a, j - b, k - c) in have or min(i - a - 1, j - b, k - c) < 0 for a, b, c in steps
        )
    )


def grow(
    columns: Callable[[Sequence[Term]], np.ndarray], target: np.ndarray, highest: Term
) -> Path:
    """`columns` gives the weighted design: a row for each target, then rows that probe the domain.

    A term is admitted only if the equation stays determined at every probe, since left-out points
    say nothing of the gaps between isotherms or compositions.
    """
    n = len(target)
    terms: list[Term] = []
    errors: list[float] = []
    basis = np.empty((len(columns([(1, 0, 0)])), 0))
    residuals, leverage = target, np.zeros(len(basis))
    while len(terms) < min(_MOST_TERMS, max(n // 2, 1)) and (options := _frontier(terms, highest)):
        new = columns(options)
        sizes = np.linalg.norm(new[:n], axis=0)
        for _ in range(2):  # one pass of Gram–Schmidt loses orthogonality
            new = new - basis @ (basis[:n].T @ new[:n])
        left = np.linalg.norm(new[:n], axis=0)
        new /= np.maximum(left, 1e-300)
        independent = left > 1e-9 * sizes
        new[:, ~independent] = 0
        leverages = leverage[:, None] + new**2
        after = residuals[:, None] - new[:n] * (residuals @ new[:n])
        left_out = after / (1 - np.minimum(leverages[:n], MAX_LEVERAGE))
        scores = np.sqrt(np.mean(left_out**2, axis=0))
        admitted = independent & (leverages.max(axis=0) <= MAX_AMPLIFICATION**2)
        if terms and not admitted.any():
            break
        best = int(np.argmin(np.where(admitted, scores, np.inf)))
        terms.append(options[best])
        errors.append(float(scores[best]))
        basis = np.column_stack([basis, new[:, best]])
        residuals, leverage = after[:, best], leverages[:, best]
        if len(errors) - np.argmin(errors) > _PATIENCE or errors[-1] < _GOOD_ENOUGH:
            break
    return Path(terms, np.array(errors), n)
