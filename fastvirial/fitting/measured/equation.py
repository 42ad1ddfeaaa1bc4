"""One weighted least-squares problem: its terms, its solution and how far to trust it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fastvirial.errors import FastvirialError
from fastvirial.fitting.measured.coverage import compositions, distinct
from fastvirial.fitting.measured.domain import States
from fastvirial.fitting.measured.points import Points
from fastvirial.fitting.measured.regression import Solution, find_outliers, solve
from fastvirial.fitting.measured.selection import Path, grow
from fastvirial.fitting.measured.terms import Basis, Term, format_matrix, parse_matrix

FEWEST_POINTS = 8
_MOST_CELLS = 50_000_000
_MOST_POINTS_JUDGED = 4000
_HOPELESS_AMPLIFICATION = 1000.0
_FOLDS = 5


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
    if (cells := n * len(terms or range(150))) > _MOST_CELLS:
        raise FastvirialError(
            f"A fit to {n:,} points would need {32e-9 * cells:.1f} GB. Thin them to "
            f"{n * _MOST_CELLS // cells:,}, or give a smaller index matrix."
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


@dataclass(frozen=True)
class Problem:
    """`sigma` is each point's uncertainty in Z, relative to Z. `probes` span the domain."""

    points: Points
    sigma: np.ndarray
    basis: Basis
    probes: States
    given_terms: Sequence[Term] | None

    def subset(self, rows: np.ndarray) -> "Problem":
        return replace(self, points=self.points[rows], sigma=self.sigma[rows])

    @cached_property
    def typical_sigma(self) -> float:
        return float(np.sqrt(np.mean(self.sigma**2)))

    @property
    def stated_sigma(self) -> float:
        """The typical uncertainty, or 0 if the weights are equal for want of any."""
        points = self.points
        return self.typical_sigma if (points.u_Z + points.u_rho + points.u_T).any() else 0.0

    @cached_property
    def _weights(self) -> np.ndarray:
        """Scaled so that a weighted residual is a relative deviation at a typical point."""
        return self.typical_sigma / (self.sigma * self.points.Z)

    def _system(self, terms: Sequence[Term]) -> tuple[np.ndarray, np.ndarray]:
        design = self.basis.design(terms, self.points) * self._weights[:, None]
        return design, (self.points.Z - 1) * self._weights

    def _sample(self) -> np.ndarray:
        return np.random.default_rng(0).permutation(len(self.points))[:_MOST_POINTS_JUDGED]

    @cached_property
    def _path(self) -> Path:
        if len(self.points) > _MOST_POINTS_JUDGED:
            return self.subset(self._sample())._path

        def columns(terms: Sequence[Term]) -> np.ndarray:
            return np.vstack([self._system(terms)[0], self.basis.design(terms, self.probes)])

        # Virial coefficients are smooth in T: more powers than this would only follow the noise.
        T_powers = min(2 + round(10 * self.basis.width), 9)
        x_powers = min(len(compositions(self.points.x)) - 1, 4)
        return grow(columns, (self.points.Z - 1) * self._weights, (12, T_powers, x_powers))

    @property
    def terms(self) -> Sequence[Term]:
        return self.given_terms or self._path.chosen

    @cached_property
    def solution(self) -> Solution:
        return solve(*self._system(self.terms))

    def Z(self, states: Points | States) -> np.ndarray:
        return 1 + self.basis.design(self.terms, states) @ self.solution.coefficients

    def deviations(self, points: Points) -> np.ndarray:
        """(Z measured − Z fitted) / Z measured."""
        return 1 - self.Z(points) / points.Z

    def slopes(self) -> tuple[np.ndarray, np.ndarray]:
        """∂ln p/∂ln ρ and ∂ln p/∂ln T at the points."""
        T, rho, x, step = self.points.T, self.points.rho, self.points.x, 1 + 1e-6
        Z = self.Z(self.points)
        by_rho, by_T = self.Z(States(T, rho * step, x)), self.Z(States(T * step, rho, x))
        return 1 + (by_rho / Z - 1) * 1e6, 1 + (by_T / Z - 1) * 1e6

    def amplification(self) -> float:
        """The most that the points' scatter is magnified anywhere in the domain."""
        spread = self.basis.design(self.terms, self.probes) @ self.solution.root
        return float(np.linalg.norm(spread, axis=1).max())

    def check_determined(self) -> None:
        if not self.given_terms:
            least = replace(self, given_terms=parse_matrix("3,1"))
            if least.solution.rank < 4 or least.amplification() > _HOPELESS_AMPLIFICATION / 10:
                raise FastvirialError(
                    "The data cannot determine the terms: they do not tell the effect of density "
                    "from that of temperature, as on one isobar or isochore. Measure at several "
                    "densities for a temperature, or choose the terms yourself: --matrix 1x3."
                )
        count, rank = len(self.terms), self.solution.rank
        if rank == count and self.amplification() < _HOPELESS_AMPLIFICATION:
            return
        cause = f"they fix only {rank} combinations of them"
        if rank == count:
            cause = f"between the points their scatter grows {self.amplification():,.0f}-fold"
        raise FastvirialError(
            f"The data cannot determine the {count} terms of {format_matrix(self.terms)}: {cause}. "
            "Give a smaller index matrix or none, or measure at more temperatures and densities."
        )

    def outliers(self) -> np.ndarray:
        return find_outliers(*self._system(self.terms), floor=max(self.stated_sigma, 2e-5))

    def contradicts(self, other: "Problem") -> np.ndarray:
        """Which of another problem's points this equation misses by more than it could err."""
        design = self.basis.design(self.terms, other.points) * other._weights[:, None]
        reach = np.sqrt(1 + np.sum((design @ self.solution.root) ** 2, axis=1))
        miss = np.abs(other.points.Z - self.Z(other.points)) * other._weights
        scatter = self.solution.scatter
        return (miss > 3.5 * scatter * reach) & (np.abs(other.solution.residuals) > 2 * scatter)

    @cached_property
    def isolated(self) -> np.ndarray:
        """The few points so far from the rest that nothing checks the equation in between."""
        fit = self.solution
        left_out = np.abs(fit.residuals) / np.maximum(1 - fit.leverage, 1e-12)
        alone = (fit.leverage > 0.95) & (left_out > max(0.005, 10 * fit.scatter))
        return alone & (alone.sum() < len(alone) / 10)

    def held_out_rms(self) -> float | None:
        """The deviation of points that had no part in the fit, nor in the choice of its terms."""
        order, deviations = self._sample(), []
        for fold in range(_FOLDS):
            rest = self.subset(np.delete(order, np.s_[fold::_FOLDS]))
            if len(rest.points) < len(rest.terms) or rest.solution.rank < len(rest.terms):
                return None
            held = order[fold::_FOLDS]
            deviations.append(rest.deviations(self.points[held])[~self.isolated[held]])
        return float(np.sqrt(np.mean(np.concatenate(deviations) ** 2)))

    def ensemble(self, size: int) -> list[tuple[Sequence[Term], np.ndarray]]:
        """Equations that fit as well as the data can tell: each is the fit to points that are
        moved at random by their scatter, with one of the equally good index matrices."""
        matrices = [self.given_terms] if self.given_terms else self._path.equivalent
        solutions = [solve(*self._system(terms)) for terms in matrices]
        random, members = np.random.default_rng(0), []
        for k in range(size):
            terms, fit = matrices[k % len(matrices)], solutions[k % len(matrices)]
            noise = random.standard_normal(fit.rank) * max(fit.scatter, self.stated_sigma)
            members.append((terms, fit.coefficients + fit.root @ noise))
        return members
