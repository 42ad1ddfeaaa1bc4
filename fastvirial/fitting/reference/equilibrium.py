"""The reference's dew and bubble lines.

CoolProp's own mixture flash fails at scattered temperatures, so a mixture's lines are traced here,
by continuation on its fugacities.
"""

from collections.abc import Callable

import numpy as np

from fastvirial.fitting.reference.source import Source, coolprop

# A traced point is the logarithms of T, of the bulk density, of the incipient phase's density,
# and of that phase's mole fractions.
_LN_T, _LN_BULK, _LN_INCIPIENT = 0, 1, 2


class _MixtureLine:
    def __init__(self, source: Source, quality: int) -> None:
        self._source, self._library = source, coolprop()
        self._incipient = source.new_state()
        self._incipient.specify_phase(self._library.iphase_gas)
        self.points = [self._start(quality)]

    def _liquid_density(self, T: float, x: np.ndarray) -> float:
        """At zero pressure, by Newton's method from the dense side."""
        state, keys = self._incipient, self._library
        state.set_mole_fractions(list(x))
        rho = 3.3 * state.rhomolar_reducing()
        for _ in range(30):
            state.update(keys.DmolarT_INPUTS, rho, T)
            step = state.p() / state.first_partial_deriv(keys.iP, keys.iDmolar, keys.iT)
            rho -= np.clip(step, -0.05 * rho, 0.05 * rho)
        return float(rho)

    def _start(self, quality: int) -> np.ndarray:
        """From Raoult's law with Wilson's vapour pressures, at a temperature where that works."""
        source, z = self._source, self._source.fractions
        pure = [self._library.AbstractState("HEOS", name) for name in source.components]
        Tc, pc, omega = np.transpose(
            [(s.T_critical(), s.p_critical(), s.acentric_factor()) for s in pure]
        )
        for T in np.array([0.7, 0.65, 0.75, 0.6, 0.8, 0.9, 1.0]) * source.T_reducing:
            volatility = pc * np.exp(5.373 * (1 + omega) * (1 - Tc / T))
            other = z / volatility if quality else z * volatility
            p, other = 1 / other.sum() if quality else other.sum(), other / other.sum()
            try:
                rho = self._liquid_density(T, other if quality else z), p / (source.R * T)
                point = self.solve(np.log([T, rho[quality], rho[1 - quality], *other]), _LN_T)
            except (ValueError, ArithmeticError):
                continue
            if (point[_LN_INCIPIENT] - point[_LN_BULK]) * (2 * quality - 1) > 1.5:
                return point
        raise ArithmeticError(f"no saturated state of {source.name} was found")

    def _residuals(self, point: np.ndarray) -> np.ndarray:
        T, bulk_rho, incipient_rho, *x = np.exp(point).tolist()
        bulk, incipient, total = self._source.state, self._incipient, sum(x)
        incipient.set_mole_fractions([share / total for share in x])
        bulk.update(self._library.DmolarT_INPUTS, bulk_rho, T)
        incipient.update(self._library.DmolarT_INPUTS, incipient_rho, T)
        fugacities = np.log([incipient.fugacity(k) / bulk.fugacity(k) for k in range(len(x))])
        pressure = (incipient.p() - bulk.p()) / (self._source.R * T * max(bulk_rho, incipient_rho))
        return np.array([*fugacities, pressure, total - 1])

    def solve(self, point: np.ndarray, fixed: int) -> np.ndarray:
        free = np.delete(np.eye(len(point)), fixed, axis=0)
        for _ in range(25):
            residuals = self._residuals(point)
            slopes = [(self._residuals(point + 1e-7 * axis) - residuals) * 1e7 for axis in free]
            step = np.linalg.solve(np.transpose(slopes), -residuals)
            size = np.abs(step).max()
            if not size < 20:
                break
            point = point + step @ free * min(1, 0.3 / max(size, 1e-300))
            if size < 1e-8 and abs(point[_LN_BULK] - point[_LN_INCIPIENT]) > 0.02:
                return point
        raise ArithmeticError(f"the saturation line of {self._source.name} could not be traced")

    def extend(self, fixed: int, step: float, done: Callable[[np.ndarray], bool]) -> None:
        """Add points beyond the last until one is `done`."""
        points, stride = self.points, step / 4
        while not done(points[-1]):
            direction = np.eye(len(points[0]))[fixed]
            if len(points) > 1:
                direction = points[-1] - points[-2]
            try:
                points.append(self.solve(points[-1] + direction * stride / direction[fixed], fixed))
                stride = min(1.5 * stride, step, key=abs)
            except (ArithmeticError, ValueError):
                stride /= 2
                if abs(stride) < abs(step) / 100:
                    raise ArithmeticError(
                        f"a saturation line of {self._source.name} ends"
                    ) from None

    def at(self, T: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        traced = np.array(self.points)
        traced = traced[: traced[:, _LN_T].argmax() + 1]
        rows = []
        for ln_T in np.log(T):
            guess = np.array([np.interp(ln_T, traced[:, _LN_T], column) for column in traced.T])
            guess[_LN_T] = ln_T
            point = self.solve(guess, _LN_T)
            self._residuals(point)
            vapour = self._source.state if point[1] < point[2] else self._incipient
            rows.append((vapour.p(), np.exp(point[_LN_BULK])))
        return tuple(np.transpose(rows))  # type: ignore[return-value]


class Saturation:
    """`T_top` is the critical temperature or, for a mixture, the cricondentherm."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._lines: dict[int, _MixtureLine] = {}
        self.T_top: float = source.T_reducing
        self.upper_dew = np.empty((0, 2))  # (T, ρ) as traced, up to T_top
        if source.is_mixture:
            line = self._lines[1] = _MixtureLine(source, 1)
            line.extend(_LN_BULK, 0.25, lambda point: point[2] - point[1] < 2.5)
            line.extend(
                _LN_BULK,
                0.04,
                lambda point: point[2] - point[1] < 0.2 or point[0] < line.points[-2:][0][0],
            )
            traced = np.exp(line.points)
            self.upper_dew = traced[: traced[:, 0].argmax() + 1, :2]
            self.T_top = float(self.upper_dew[-1, 0])

    def dew(self, T: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Pressure and molar density."""
        return self._at(T, 1)

    def bubble(self, T: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Pressure and molar density."""
        return self._at(T, 0)

    def _at(self, T: np.ndarray, quality: int) -> tuple[np.ndarray, np.ndarray]:
        if not self._source.is_mixture:
            state, rows = self._source.new_state(), []
            for T_k in T.tolist():
                state.update(coolprop().QT_INPUTS, quality, T_k)
                rows.append((state.p(), state.rhomolar()))
            return tuple(np.transpose(rows))  # type: ignore[return-value]
        if quality not in self._lines:
            self._lines[quality] = _MixtureLine(self._source, quality)
        line, low, high = self._lines[quality], np.log(T.min()), np.log(T.max())
        if not quality:
            line.extend(_LN_T, 0.01, lambda point: point[_LN_T] >= high)
        line.points.reverse()
        line.extend(_LN_T, -0.02, lambda point: point[_LN_T] <= low)
        line.points.reverse()
        return line.at(T)
