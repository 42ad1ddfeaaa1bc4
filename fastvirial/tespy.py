"""A fluid property engine for TESPy.

connection.set_attr(fluid={"R134a": 1}, fluid_engines={"R134a": FastvirialEngine})
"""

from typing import Any

from fastvirial.errors import FastvirialError, import_extra
from fastvirial.models.catalogue import fluid as load_fluid
from fastvirial.models.status import Phase, Status

_wrappers = import_extra("tespy.tools.fluid_properties.wrappers", "tespy", "The TESPy engine")
_Base: Any = _wrappers.FluidPropertyWrapper
_PHASES = {Phase.GAS: "g", Phase.TWO_PHASE: "tp", Phase.LIQUID: "l"}


@_wrappers.wrapper_registry
class FastvirialEngine(_Base):
    """TESPy's interface to a library fluid, or to a model file named by the `path` keyword.

    A flagged state raises ValueError, which is how TESPy learns the limits of an engine. There
    are no transport properties.
    """

    def __init__(
        self,
        fluid: str,
        back_end: str | None = None,
        reference: str | None = None,
        path: str | None = None,
    ) -> None:
        super().__init__(fluid, back_end)
        self._fluid, self._reference = load_fluid(path or fluid), reference
        model = self._fluid.model
        if not model.liquid:
            raise FastvirialError(f"TESPy needs a fluid with a liquid side, and {fluid} has none.")
        self._molar_mass = model.components[0].molar_mass
        self._T_min, self._T_max = model.liquid.T_min, model.domain.T_max
        # TESPy keeps saturated states below these two, so they mark the top of our dome.
        self._T_crit = model.liquid.T_max
        self._p_crit = self.p_dew(self._T_crit * (1 - 1e-9))
        self._p_min = self.p_dew(model.domain.T_min * (1 + 1e-9))
        self._p_max = model.domain.p_max

    def _get(self, name: str, **inputs: Any) -> float:
        found = self._fluid.evaluate(outputs=name, reference=self._reference, threads=1, **inputs)
        if status := Status(int(found["status"])):
            raise FastvirialError(f"{self.fluid} at {inputs}: {status.name}.")
        return float(found[name])

    def _is_below_T_critical(self, T: float) -> bool:
        return T < self._T_crit

    def isentropic(self, p_1: float, h_1: float, p_2: float) -> float:
        return self.h_ps(p_2, self.s_ph(p_1, h_1))

    def phase_ph(self, p: float, h: float) -> str:
        return _PHASES[Phase(int(self._get("phase", p=p, h=h)))]

    def Q_ph(self, p: float, h: float) -> float:
        phase = self.phase_ph(p, h)
        return self._get("Q", p=p, h=h) if phase == "tp" else float(phase == "g")

    def T_ph(self, p: float, h: float) -> float:
        return self._get("T", p=p, h=h)

    def s_ph(self, p: float, h: float) -> float:
        return self._get("s", p=p, h=h)

    def d_ph(self, p: float, h: float) -> float:
        return self._get("rho", p=p, h=h)

    def T_ps(self, p: float, s: float) -> float:
        return self._get("T", p=p, s=s)

    def h_ps(self, p: float, s: float) -> float:
        return self._get("h", p=p, s=s)

    def h_pT(self, p: float, T: float) -> float:
        return self._get("h", p=p, T=T)

    def s_pT(self, p: float, T: float) -> float:
        return self._get("s", p=p, T=T)

    def d_pT(self, p: float, T: float) -> float:
        return self._get("rho", p=p, T=T)

    def h_pQ(self, p: float, Q: float) -> float:
        return self._get("h", p=p, Q=Q)

    def h_QT(self, Q: float, T: float) -> float:
        return self._get("h", T=T, Q=Q)

    def s_QT(self, Q: float, T: float) -> float:
        return self._get("s", T=T, Q=Q)

    def d_QT(self, Q: float, T: float) -> float:
        return self._get("rho", T=T, Q=Q)

    def p_sat_TQ(self, T: float, Q: float) -> float:
        return self._get("p", T=T, Q=Q)

    def p_dew(self, T: float) -> float:
        return self.p_sat_TQ(T, 1.0)

    def p_bubble(self, T: float) -> float:
        return self.p_sat_TQ(T, 0.0)

    def T_dew(self, p: float) -> float:
        return self._get("T", p=p, Q=1.0)

    def T_bubble(self, p: float) -> float:
        return self._get("T", p=p, Q=0.0)

    p_sat, T_sat = p_bubble, T_bubble
