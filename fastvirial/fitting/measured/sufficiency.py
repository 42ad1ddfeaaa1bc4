"""Whether there are enough points to fit, and few enough."""

from collections.abc import Sequence

import numpy as np

from fastvirial.errors import FastvirialError
from fastvirial.fitting.measured.coverage import compositions, distinct
from fastvirial.fitting.measured.points import Points
from fastvirial.fitting.measured.terms import Term

FEWEST_POINTS = 8
MOST_CELLS = 50_000_000


def _temperature_count(points: Points) -> int:
    return len(distinct(np.log(points.T), 2e-3))


def check_enough(points: Points, terms: Sequence[Term] | None) -> None:
    """Refuse what the count and the spread of the points rule out."""
    n = len(points)
    if terms and n <= len(terms):
        raise FastvirialError(
            f"Too few points: {len(terms)} terms need at least {len(terms) + 1} gas points, and "
            f"there are {n}. Give a smaller index matrix, or none."
        )
    if not terms and n < FEWEST_POINTS:
        raise FastvirialError(
            f"Too few points: choosing the terms needs at least {FEWEST_POINTS} gas points, and "
            f"there are {n}."
        )
    if (cells := n * len(terms or range(150))) > MOST_CELLS:
        raise FastvirialError(
            f"A fit to {n:,} points would need {32e-9 * cells:.1f} GB. Thin them to "
            f"{n * MOST_CELLS // cells:,}, or give a smaller index matrix."
        )
    temperatures, x = _temperature_count(points), compositions(points.x)
    if terms:
        for count, axis, word in ((temperatures, 1, "temperature"), (len(x), 2, "composition")):
            if (needed := len({term[axis] for term in terms})) > count:
                raise FastvirialError(
                    f"The data cannot determine these terms: {needed} powers of {word} need as "
                    f"many distinct {word}s, and there are {count}. Give a smaller index matrix."
                )
    elif temperatures < 3:
        raise FastvirialError(
            f"Data at {temperatures} temperature(s) cannot determine how the terms vary with it. "
            f"Measure at three or more, or choose the terms yourself: --matrix 2x{temperatures}."
        )
    elif len(x) == 2 and x[1] - x[0] > 0.1:
        raise FastvirialError(
            "Data at two compositions cannot determine the terms between them, since B is "
            "quadratic in x. Add a third, fit each alone, or choose the terms: --matrix 2x3x2."
        )
