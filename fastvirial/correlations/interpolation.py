"""Smooth functions as the polynomials that a model file holds."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev

_LONGEST = 36  # beyond this, monomials lose more digits than another term gains


def interpolate(
    function: Callable[[np.ndarray], np.ndarray], low: float, high: float, tolerance: float = 1e-11
) -> tuple[float, ...]:
    """Coefficients in u, which runs from −1 at `low` to 1 at `high`.

    It is the shortest Chebyshev interpolant within `tolerance`, or else the closest. Errors are
    relative to the function's largest size.
    """
    u = np.cos(np.linspace(0, np.pi, 301))
    exact = function((high + low) / 2 + u * (high - low) / 2)
    size = np.abs(exact).max() or 1.0
    full = Chebyshev.interpolate(function, 2 * _LONGEST, (low, high)).coef
    best: tuple[tuple[float, ...], float] = ((0.0,), np.inf)
    for length in range(1, _LONGEST + 1):
        coefficients = chebyshev.cheb2poly(full[:length])
        error = float(np.abs(Polynomial(coefficients)(u) - exact).max() / size)
        if error < 0.9 * best[1]:
            best = tuple(coefficients.tolist()), error
        if error <= tolerance:
            break
    return best[0]
