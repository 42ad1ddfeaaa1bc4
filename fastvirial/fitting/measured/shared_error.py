"""The error that all the points of one series share, such as that of a filling's mass.

Weighted residuals have the covariance I + ratio · s sᵀ within a series, where the shape s says how
the shared error shows at each point. Whitening them turns least squares into its generalised form.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fastvirial.fitting.measured.regression import solve
from fastvirial.fitting.measured.series import Series

_RATIOS = np.geomspace(1e-2, 1e6, 49)
_EVIDENCE = 1e-3  # in −2 ln L: less than this is a tie, which the simpler reading wins


def _sums(series: Series, columns: np.ndarray) -> np.ndarray:
    return np.column_stack([np.bincount(series.number, column) for column in columns.T])


@dataclass(frozen=True)
class SharedError:
    """`ratio` is the variance of a series' error over that of a point's own."""

    series: Series
    shape: np.ndarray
    ratio: float

    def __getitem__(self, rows: np.ndarray) -> "SharedError":
        return replace(self, series=self.series[rows], shape=self.shape[rows])

    @property
    def own_share(self) -> float:
        """A point's own standard deviation, over that of both errors together."""
        return float((1 + self.ratio * np.mean(self.shape**2)) ** -0.5)

    def whiten(self, values: np.ndarray) -> np.ndarray:
        """Independent rows, each with the variance of both errors together."""
        if not self.ratio:
            return values
        columns, shape = values.reshape(len(values), -1), self.shape[:, None]
        sizes = _sums(self.series, shape**2)
        removed = (1 - (1 + self.ratio * sizes) ** -0.5) / sizes
        common = (removed * _sums(self.series, shape * columns))[self.series.number]
        return (columns - shape * common).reshape(values.shape) / self.own_share


def likeliest_shared_error(
    design: np.ndarray,
    target: np.ndarray,
    damping: np.ndarray | None,
    options: Sequence[SharedError],
) -> SharedError:
    """The option, and the ratio, with the highest likelihood whatever the coefficients."""
    fit = solve(design, target, damping)
    best, lowest = replace(options[0], ratio=0.0), -_EVIDENCE
    if not fit.scatter > 1e-12:
        return best
    squares, freedom = fit.residuals @ fit.residuals, len(target) - fit.rank
    if damping is not None:
        squares, freedom = squares + np.sum((damping * fit.coefficients) ** 2), len(target)
    columns = np.column_stack([design @ fit.root, fit.residuals / np.sqrt(squares)])
    for option in options:
        shape = option.shape[:, None]
        sums, sizes = _sums(option.series, shape * columns), _sums(option.series, shape**2)
        for ratio in _RATIOS:
            gram = np.eye(fit.rank + 1) - sums.T @ (sums * ratio / (1 + ratio * sizes))
            try:
                logs = 2 * np.log(np.diag(np.linalg.cholesky(gram)))
            except np.linalg.LinAlgError:  # rounding has used up what the series leave
                break
            cost = freedom * logs[-1] + logs[:-1].sum() + np.log1p(ratio * sizes).sum()
            if cost < lowest:
                best, lowest = replace(option, ratio=float(ratio)), cost - _EVIDENCE
    return best
