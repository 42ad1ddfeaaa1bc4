"""One weighted least-squares problem: its terms, its solution and how far to trust it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from fastvirial.errors import FastvirialError
from fastvirial.fitting.measured.coverage import compositions
from fastvirial.fitting.measured.damping import Damping, likeliest_damping
from fastvirial.fitting.measured.domain import States
from fastvirial.fitting.measured.points import Points
from fastvirial.fitting.measured.regression import Solution, find_outliers, solve
from fastvirial.fitting.measured.selection import choose_terms
from fastvirial.fitting.measured.series import Series
from fastvirial.fitting.measured.shared_error import SharedError, likeliest_shared_error
from fastvirial.fitting.measured.sufficiency import MOST_CELLS
from fastvirial.fitting.measured.terms import Basis, Term, format_matrix, parse_matrix

_MOST_POINTS_JUDGED = 4000
_HOPELESS_AMPLIFICATION = 1000.0
_FOLDS = 5
_MOST_SERIES_FOLDS = 24
_FIRST_RATIO = 100.0
_ROUNDS = 3
_BROAD = (6, 7, 3)  # the highest powers of a matrix that leaves no smooth signal over


class _Errors(NamedTuple):
    """What is known before the fit. A matrix that the user gave has no damping."""

    shared: SharedError
    damping: Damping | None

    def weights(self, terms: Sequence[Term]) -> np.ndarray | None:
        return self.damping.weights(terms) if self.damping else None

    def replacing(self, shared: SharedError) -> "_Errors":
        """The damping is in units of the scatter, which includes the shared error."""
        factor = shared.own_share / self.shared.own_share
        return _Errors(shared, self.damping and self.damping.scaled(factor))


@dataclass(frozen=True)
class Problem:
    """`sigma` is each point's uncertainty in Z, relative to Z. `probes` span the domain.

    `groupings` are the ways in which the points may fall into series.
    """

    points: Points
    sigma: np.ndarray
    basis: Basis
    probes: States
    given_terms: Sequence[Term] | None
    groupings: Sequence[Series]

    def subset(self, rows: np.ndarray) -> "Problem":
        groupings = [series[rows] for series in self.groupings]
        return replace(self, points=self.points[rows], sigma=self.sigma[rows], groupings=groupings)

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

    def _weighted(self, terms: Sequence[Term]) -> tuple[np.ndarray, np.ndarray]:
        design = self.basis.design(terms, self.points) * self._weights[:, None]
        return design, (self.points.Z - 1) * self._weights

    def _solve(self, terms: Sequence[Term], errors: _Errors) -> Solution:
        design, target = map(errors.shared.whiten, self._weighted(terms))
        return solve(design, target, errors.weights(terms))

    def _sample(self) -> np.ndarray:
        return np.random.default_rng(0).permutation(len(self.points))[:_MOST_POINTS_JUDGED]

    @cached_property
    def _judged(self) -> "Problem":
        """The problem itself, or a sample if it is large."""
        return self.subset(self._sample()) if len(self.points) > _MOST_POINTS_JUDGED else self

    @cached_property
    def _highest(self) -> Term:
        # Virial coefficients are smooth in T: more powers than this would only follow the noise.
        T_powers = min(3 + round(10 * self.basis.width), 9)
        return 12, T_powers, min(len(compositions(self.points.x)) - 1, 4)

    @cached_property
    def _broad(self) -> Sequence[Term]:
        i, j, k = np.minimum(self._highest, _BROAD).tolist()
        return self.given_terms or [*product(range(1, i + 1), range(j + 1), range(k + 1))]

    def _with_likeliest_damping(self, shared: SharedError) -> _Errors:
        if self.given_terms:
            return _Errors(shared, None)
        design, target = map(shared.whiten, self._weighted(self._broad))
        return _Errors(shared, likeliest_damping(self._broad, design, target, self.basis.width))

    def _with_likeliest_shared(self, terms: Sequence[Term], guess: _Errors) -> _Errors:
        """A series may be off in its density, its pressure or its temperature."""
        values = self._solve(terms, guess).coefficients
        by_rho, by_T = self._slopes(terms, values)
        # The fitted Z, since a shape that held the measured one's noise would soak it up.
        Z = np.maximum(1 + self.basis.design(terms, self.points) @ values, 0.1)
        shapes = np.clip([by_rho, np.ones_like(Z), by_T], 0.05, 20) * Z * self._weights
        options = [SharedError(series, shape, 0) for series in self.groupings for shape in shapes]
        unshared = guess.replacing(options[0]).weights(terms)
        return guess.replacing(likeliest_shared_error(*self._weighted(terms), unshared, options))

    @cached_property
    def _errors(self) -> _Errors:
        """The shared error and the damping, each estimated in turn given the other.

        The first starts large, since terms that had absorbed it would hide it for good. Powers of
        density absorb that of isochores most easily.
        """
        series = max(self.groupings, key=lambda one: "isochores" in one.kind)
        shared = SharedError(series, self._weights, _FIRST_RATIO * series.grouped)
        if self._judged is not self and not self.given_terms:
            errors = self._judged._errors.replacing(shared)
            return self._with_likeliest_shared(self.terms, errors) if series.grouped else errors
        for _ in range(_ROUNDS * series.grouped):
            shared = self._with_likeliest_shared(
                self._broad, self._with_likeliest_damping(shared)
            ).shared
        return self._with_likeliest_damping(shared)

    @property
    def shared(self) -> SharedError:
        return self._errors.shared

    @cached_property
    def terms(self) -> Sequence[Term]:
        if self.given_terms or self._judged is not self:
            return self.given_terms or self._judged.terms
        shared, damping = self._errors
        assert damping

        def columns(terms: Sequence[Term]) -> np.ndarray:
            design = shared.whiten(self._weighted(terms)[0])
            return np.vstack([design, self.basis.design(terms, self.probes)])

        series, target = shared.series, shared.whiten((self.points.Z - 1) * self._weights)
        folds = series.folds(_MOST_SERIES_FOLDS) if series.can_be_held_out else []
        return choose_terms(columns, target, self._highest, damping, folds)

    @cached_property
    def solution(self) -> Solution:
        """Its scatter is that of a point's own error and its series' together."""
        return self._solve(self.terms, self._errors)

    def Z(self, states: Points | States) -> np.ndarray:
        return 1 + self.basis.design(self.terms, states) @ self.solution.coefficients

    def deviations(self, points: Points) -> np.ndarray:
        """(Z measured − Z fitted) / Z measured."""
        return 1 - self.Z(points) / points.Z

    def _slopes(self, terms: Sequence[Term], values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        T, rho, x, step = self.points.T, self.points.rho, self.points.x, 1 + 1e-6
        Z, by_rho, by_T = (
            1 + self.basis.design(terms, States(T * warmer, rho * denser, x)) @ values
            for warmer, denser in ((1, 1), (1, step), (step, 1))
        )
        return 1 + (by_rho / Z - 1) * 1e6, 1 + (by_T / Z - 1) * 1e6

    def slopes(self) -> tuple[np.ndarray, np.ndarray]:
        """∂ln p/∂ln ρ and ∂ln p/∂ln T at the points."""
        return self._slopes(self.terms, self.solution.coefficients)

    def amplification(self) -> float:
        """The most that the points' scatter is magnified anywhere in the domain."""
        spread = self.basis.design(self.terms, self.probes) @ self.solution.root
        return float(np.linalg.norm(spread, axis=1).max())

    def check_determined(self) -> None:
        if not self.given_terms:
            singles = [Series.singles(len(self.points))]
            least = replace(self, given_terms=parse_matrix("3,1"), groupings=singles)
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
        design, target = self._weighted(self.terms)
        damping = self._errors.weights(self.terms)

        def fit_to(rows: np.ndarray) -> Solution:
            whiten = self.shared[rows].whiten
            return solve(whiten(design[rows]), whiten(target[rows]), damping)

        return find_outliers(fit_to, len(target), floor=max(self.stated_sigma, 2e-5))

    def contradicts(self, other: "Problem") -> np.ndarray:
        """Which of another problem's points this equation misses by more than it could err."""
        design, target = other._weighted(self.terms)
        shared = replace(other.shared, ratio=self.shared.ratio)
        reach = np.sqrt(1 + np.sum((shared.whiten(design) @ self.solution.root) ** 2, axis=1))
        miss = np.abs(shared.whiten(target - design @ self.solution.coefficients))
        before = np.abs(
            shared.whiten(other.deviations(other.points) * other.points.Z * other._weights)
        )
        scatter = self.solution.scatter
        return (miss > 3.5 * scatter * reach) & (before > 2 * scatter)

    @cached_property
    def isolated(self) -> np.ndarray:
        """The few points so far from the rest that nothing checks the equation in between."""
        fit = self.solution
        left_out = np.abs(fit.residuals) / np.maximum(1 - fit.leverage, 1e-12)
        alone = (fit.leverage > 0.95) & (left_out > max(0.005, 10 * fit.scatter))
        return alone & (alone.sum() < len(alone) / 10)

    def held_out_rms(self) -> float | None:
        """The deviation of series, or else points, that had no part in the fit or its terms."""
        order, deviations = self._sample(), []
        series = self.shared.series[order]
        if not series.can_be_held_out:
            series = Series.singles(len(order))
        for fold in series.folds(_FOLDS):
            rest, held = self.subset(np.delete(order, fold)), order[fold]
            too_few = len(rest.points) <= len(self.given_terms or ())
            if too_few or rest.solution.rank < len(rest.terms):
                return None
            deviations.append(rest.deviations(self.points[held])[~self.isolated[held]])
        return float(np.sqrt(np.mean(np.concatenate(deviations) ** 2)))

    def ensemble(self, size: int) -> tuple[Sequence[Term], np.ndarray]:
        """Terms, and rows of coefficients that fit as well as the data can tell.

        Each is the fit to points and whole series that are moved at random by their scatter.
        Unless the matrix was given, the terms that it leaves out vary too, as far as is likely.
        """
        terms = sorted({*self.terms, *self._broad})
        problem = self if len(self.points) * len(terms) <= MOST_CELLS else self._judged
        fit = problem._solve(terms, problem._errors)
        scatter = max(fit.scatter, self.stated_sigma)
        noise = np.random.default_rng(0).standard_normal((size, fit.rank)) * scatter
        return terms, fit.coefficients + noise @ fit.root.T
