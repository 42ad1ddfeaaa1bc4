"""The liquid at its bubble point and the gas at its dew point.

Both ends come from the single-phase equations, so every property is continuous across the lines.
"""

from math import nan

from fastvirial.kernels import layout as at
from fastvirial.kernels.banks import lever
from fastvirial.kernels.layout import Record
from fastvirial.kernels.simd.compiling import stage
from fastvirial.kernels.simd.elementary import log_of_normal
from fastvirial.kernels.simd.lanes import (
    Lanes,
    Mask,
    Sheet,
    any_lane,
    every_lane,
    minimum,
    where,
)
from fastvirial.kernels.virial.coefficients import set_temperature
from fastvirial.kernels.virial.density import gas_density
from fastvirial.kernels.virial.limits import set_limits
from fastvirial.kernels.virial.liquid import liquid_range, liquid_state
from fastvirial.kernels.virial.saturation import line_pressure, line_temperature
from fastvirial.kernels.virial.state import gas_state


@stage
def saturate(model: Record, sheet: Sheet, p: Lanes, lanes: Mask) -> tuple[Mask, Mask]:
    """Fill the liquid and vapour banks at p, and say where each lies on its line.

    Above the bubble line's end the liquid bank holds the hottest liquid of the domain.
    """
    ln_p = log_of_normal(p)
    T_bubble, bubble_slope, boils = line_temperature(model.bubble_line, sheet, ln_p)
    T_dew, dew_slope, condenses = line_temperature(model.dew_line, sheet, ln_p)
    if not model.glide:  # to the last bit
        T_dew = where(boils & condenses, T_bubble, T_dew)
    sheet[at.BUBBLE_DT_DP], sheet[at.DEW_DT_DP] = bubble_slope / p, dew_slope / p
    liquid_state(model, sheet, at.LIQUID_BANK, minimum(T_bubble, liquid_range(model, p)[1]), p)

    set_temperature(model, sheet, T_dew)
    set_limits(model, sheet)
    status = where(lanes & condenses, at.OK, at.OUT_OF_RANGE)
    delta, status = gas_density(model, sheet, p, status, every_lane(False))
    gas_state(model, sheet, at.VAPOUR_BANK, delta, True)
    sheet[at.VAPOUR_BANK + at.P] = p
    return lanes & boils, status == at.OK


@stage
def ln_pressure_at_quality(model: Record, sheet: Sheet, T: Lanes, Q: Lanes, pending: Mask) -> Lanes:
    """ln p at which the fraction Q of the glide has been crossed at T."""
    r = sheet[at.T_TOP] / T
    ln_p = line_pressure(model.bubble_line, r)[0]
    if not model.glide:
        return ln_p
    ln_dew = line_pressure(model.dew_line, r)[0]
    ln_p = where(Q == 1.0, ln_dew, lever(ln_p, ln_dew, Q))
    pending &= (Q > 0.0) & (Q < 1.0)
    for _ in range(10):
        if not any_lane(pending):
            break
        T_bubble, bubble_slope, _ = line_temperature(model.bubble_line, sheet, ln_p)
        T_dew, dew_slope, _ = line_temperature(model.dew_line, sheet, ln_p)
        step = (T - lever(T_bubble, T_dew, Q)) / lever(bubble_slope, dew_slope, Q)
        ln_p = where(pending, ln_p + step, ln_p)
        pending &= abs(step) > 1e-8
    return where(pending, nan, ln_p)
