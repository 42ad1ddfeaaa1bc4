"""A `schema.Curve` in NumPy, for the code that builds and tunes models."""

import numpy as np
from numpy.polynomial import polynomial

from fastvirial.models.schema import Curve


def y_of(theta: np.ndarray) -> np.ndarray:
    return np.sqrt(1 / theta - 1)


def ln_pressure(curve: Curve, theta: np.ndarray, derivative: int = 0) -> np.ndarray:
    """A line of one row, or a derivative of it in y."""
    coefficients = polynomial.polyder(curve.coefficients[0], derivative, 1 / curve.scale)
    return polynomial.polyval((y_of(theta) - curve.center) / curve.scale, coefficients)
