"""Weighted least squares by the singular value decomposition, and the points that it rejects."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

# A point beyond this stands apart, and the others could reach it only by extrapolation.
MAX_LEVERAGE = 0.8
_RANK_TOLERANCE = 1e-11
_FALSE_ALARM = 0.01  # the chance that any point of a clean set is called an outlier


@dataclass(frozen=True)
class Solution:
    """`root` times its transpose is the coefficients' covariance for residuals of variance 1."""

    coefficients: np.ndarray
    root: np.ndarray
    residuals: np.ndarray
    leverage: np.ndarray

    @property
    def rank(self) -> int:
        return self.root.shape[1]

    @property
    def scatter(self) -> float:
        """The residuals' standard deviation, with n − m degrees of freedom."""
        return float(np.sqrt(self.residuals @ self.residuals / (len(self.residuals) - self.rank)))


def solve(design: np.ndarray, target: np.ndarray) -> Solution:
    """Both are weighted already. Directions that the data leave open are set to zero."""
    norms = np.linalg.norm(design, axis=0)
    norms[norms == 0] = 1
    left, singular, right = np.linalg.svd(design / norms, full_matrices=False)
    kept = singular > _RANK_TOLERANCE * singular[0]
    left, root = left[:, kept], right[kept].T / singular[kept] / norms[:, None]
    coefficients = root @ (left.T @ target)
    return Solution(coefficients, root, target - design @ coefficients, (left**2).sum(axis=1))


def find_outliers(design: np.ndarray, target: np.ndarray, floor: float) -> np.ndarray:
    """The rows that the others contradict, by a repeated test of the deleted residual.

    Suspects are removed one by one, and the last that fails the test convicts all before it, so
    that outliers cannot hide each other. No scatter below `floor` is believed.
    """
    rows, convicted = np.arange(len(target)), 0
    suspects: list[int] = []
    z = NormalDist().inv_cdf(1 - _FALSE_ALARM / (2 * len(rows)))
    while len(suspects) < min(max(len(target) // 10, 1), convicted + 4, 200):
        fit = solve(design[rows], target[rows])
        freedom = len(rows) - fit.rank - 1
        if freedom < 4:
            break
        squares = fit.residuals**2 / (1 - np.minimum(fit.leverage, MAX_LEVERAGE))
        worst = int(np.argmax(squares))
        variance = max((fit.residuals @ fit.residuals - squares[worst]) / freedom, floor**2)
        suspects.append(rows[worst])
        rows = np.delete(rows, worst)
        # Wallace's approximation to the square of Student's quantile
        if squares[worst] / variance > freedom * np.expm1(z**2 / (freedom - 0.5)):
            convicted = len(suspects)
    return np.sort(np.array(suspects[:convicted], int))
