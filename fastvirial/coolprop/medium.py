"""A fluid that answers as CoolProp does: on the full model, with its own zero of h and s."""

import warnings
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any

import numpy as np

from fastvirial.correlations.elementwise import RangeWarning
from fastvirial.errors import FastvirialError
from fastvirial.models.engine.engines import Call
from fastvirial.models.engine.execution import Pass, run_passes
from fastvirial.models.engine.one_state import state_reader
from fastvirial.models.fluid import Fluid
from fastvirial.models.status import Reason, Status

Pair = tuple[str, str]
# CoolProp takes a Q within 1e-9 of a line to be on it, and refuses a p within 1e-6 of one.
_BANDS = {"quality_band": 1e-9, "pressure_band": 1e-6}
_BEYOND_RANGE = [Reason.TOO_HOT, Reason.PRESSURE_TOO_HIGH]
_CORRELATIONS = {"viscosity", "conductivity", "prandtl", "surface_tension"}  # never extrapolated


class Medium:
    """`offsets` are added to the molar h and s."""

    def __init__(self, fluid: Fluid, offsets: tuple[float, float] = (0.0, 0.0)) -> None:
        self.fluid, self.offsets = fluid, offsets
        self.equation = fluid.model.equations[0] if fluid.model.equations else None
        self._call = cache(self._prepare)

    def __reduce__(self) -> tuple:
        return type(self), (self.fluid, self.offsets)

    def _own(self, name: str) -> str:
        """Only a mixture's Q differs by mole and by mass."""
        return "Q" if name == "Q_molar" and not self.fluid.model.multifluid else name

    def _prepare(self, pair: Pair, outputs: tuple[str, ...], side: int, extrapolate: bool) -> Call:
        pair, outputs = (tuple(map(self._own, names)) for names in (pair, outputs))  # type: ignore[assignment]
        request = self.fluid._call(pair, outputs, extrapolate, None).request
        h_offset, s_offset = self.offsets
        request = request.with_fields(h_offset=h_offset, s_offset=s_offset, phase=side)
        call = self.fluid._engine.prepare(request)
        if not self.equation:
            return call

        def banded(bind: Callable[[], Pass]) -> Pass:
            packed, request, _ = one = bind()
            return Pass(packed.with_fields(**_BANDS), request) if packed.kernel == "full" else one

        return Call(request, cache(partial(banded, call.first)), call.second)

    def reader(
        self, pair: Pair, output: str, side: int = 0, absent: float = np.nan
    ) -> Callable[[float, float], float]:
        """The quick way to one value. It gives NaN wherever `states` has something to say."""
        call, names = self._call(pair, (output,), side, False), tuple(map(self._own, pair))
        return state_reader(call, names, self.fluid._given_fractions, absent)

    def states(
        self, inputs: Mapping[str, Any], outputs: tuple[str, ...], side: int = 0
    ) -> dict[str, np.ndarray]:
        """The outputs and `reason`. As in CoolProp, the equation goes on beyond its range."""
        call = self._call(tuple(inputs), (*outputs, "reason"), side, True)
        given = {self._own(name): values for name, values in inputs.items()}
        given |= self.fluid._given_fractions
        arrays = [np.asarray(given[name], float) for name in call.request.inputs]
        found = run_passes(call.request, call.first, call.second, arrays, threads=None)
        usable = found["status"] == Status.OK
        if not (usable.all() or _CORRELATIONS.intersection(outputs)):
            usable |= np.isin(found["reason"], _BEYOND_RANGE + [Reason.TOO_COLD] * ("T" in inputs))
        values = {name: np.where(usable, found[self._own(name)], np.nan) for name in outputs}
        return values | {"reason": found["reason"]}

    def failure(self, inputs: Mapping[str, Any], output: str, reason: int) -> FastvirialError:
        state = ", ".join(f"{self._own(name)} = {float(v):.9g}" for name, v in inputs.items())
        why = self._explain(reason) if reason else f"{output} has no value in this phase."
        return FastvirialError(f"{self.fluid.name} at {state}: {why}")

    def _explain(self, reason: int) -> str:
        return self.fluid.explain(reason).partition(" --extrapolate")[0]

    def warn_if_extrapolated(self, values: np.ndarray, reasons: np.ndarray, depth: int) -> None:
        for reason in np.unique(reasons[~np.isnan(values) & (reasons > 0)]):
            message = f"{self.fluid.name} is extrapolated: {self._explain(reason)}"
            warnings.warn(message, RangeWarning, stacklevel=depth + 1)

    def value(self, inputs: Mapping[str, float], output: str) -> float:
        """One value, or an error that names the limit."""
        found = self.states(inputs, (output,))
        if np.isnan(found[output]):
            raise self.failure(inputs, output, int(found["reason"]))
        self.warn_if_extrapolated(found[output], found["reason"], depth=3)
        return float(found[output])

    def constant(self, name: str) -> float:
        model = self.fluid.model
        if name == "molar_mass":
            parts = zip(self.fluid.mole_fractions.values(), self._equations(), strict=True)
            return sum(x * part.molar_mass for x, part in parts)
        if name == "gas_constant":
            return model.gas_constant
        if name == "p_min" and self.equation:
            return self.value({"T": self.equation.T_min, "Q": 0.0}, "p")
        if name == "rho_critical" and self.equation:
            return self.equation.rho_molar_critical * self.equation.molar_mass
        if self.equation and getattr(self.equation, name) is not None:
            return float(getattr(self.equation, name))
        if name in ("T_min", "T_max", "p_max"):
            parts = zip(self.fluid.mole_fractions.values(), self._equations(), strict=True)
            return sum(x * getattr(part, name) for x, part in parts)
        raise FastvirialError(f"{name} is not offered for the mixture {model.name}.")

    def _equations(self) -> tuple[Any, ...]:
        model = self.fluid.model
        return model.multifluid.equations if model.multifluid else model.equations
