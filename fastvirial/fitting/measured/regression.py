"""Weighted least squares by the singular value decomposition, and the points that it rejects."""

from collections.abc import Callable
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
    def freedom(self) -> float:
        """n − m, where a damped term counts for less than one."""
        return float(len(self.residuals) - self.leverage.sum())

    @property
    def scatter(self) -> float:
        """The residuals' standard deviation."""
        return float(np.sqrt(self.residuals @ self.residuals / self.freedom))


def solve(design: np.ndarray, target: np.ndarray, damping: np.ndarray | None = None) -> Solution:
    """Both are weighted already. Directions that the data leave open are set to zero.

    `damping` holds, for each coefficient, the weight of a further row that asks for it to be zero.
    """
    rows = design if damping is None else np.vstack([design, np.diag(damping)])
    norms = np.linalg.norm(rows, axis=0)
    norms[norms == 0] = 1
    left, singular, right = np.linalg.svd(rows / norms, full_matrices=False)
    kept = singular > _RANK_TOLERANCE * singular[0]
    left, root = left[: len(target), kept], right[kept].T / singular[kept] / norms[:, None]
    coefficients = root @ (left.T @ target)
    return Solution(coefficients, root, target - design @ coefficients, (left**2).sum(axis=1))


def find_outliers(fit_to: Callable[[np.ndarray], Solution], count: int, floor: float) -> np.ndarray:
    """The rows that the others contradict, by a repeated test of the deleted residual.

    Suspects are removed one by one, and the last that fails the test convicts all before it, so
    that outliers cannot hide each other. No scatter below `floor` is believed.
    """
    rows, convicted = np.arange(count), 0
    suspects: list[int] = []
    z = NormalDist().inv_cdf(1 - _FALSE_ALARM / (2 * len(rows)))
    while len(suspects) < min(max(count // 10, 1), convicted + 4, 200):
        fit = fit_to(rows)
        freedom = round(fit.freedom) - 1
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
