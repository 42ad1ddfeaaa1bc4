"""Wet states: the lever rule between the liquid at its bubble point and the gas at its dew point.

Both ends come from the single-phase equations, so every property is continuous across the lines.
"""

from math import nan

from fastvirial.kernels import layout as at
from fastvirial.kernels.layout import Record
from fastvirial.kernels.simd.compiling import inline, stage
from fastvirial.kernels.simd.elementary import log_of_normal
from fastvirial.kernels.simd.lanes import (
    Lanes,
    Mask,
    Sheet,
    any_lane,
    every_lane,
    fma,
    minimum,
    splat,
    where,
)
from fastvirial.kernels.virial.coefficients import set_temperature
from fastvirial.kernels.virial.density import gas_density
from fastvirial.kernels.virial.limits import set_limits
from fastvirial.kernels.virial.liquid import liquid_range, liquid_state
from fastvirial.kernels.virial.saturation import line_pressure, line_temperature
from fastvirial.kernels.virial.state import gas_state


@stage
def copy_bank(sheet: Sheet, source: int, target: int, lanes: Mask) -> None:
    for row in range(at.BANK_SIZE):
        sheet[target + row] = where(lanes, sheet[source + row], sheet[target + row])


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
def _along_line(model: Record, sheet: Sheet, bank: int, dT_dp: Lanes) -> tuple[Lanes, Lanes]:
    """dv/dp and dh/dp of a saturated phase."""
    T, volume, thermal = sheet[bank + at.T], 1.0 / sheet[bank + at.RHO], sheet[bank + at.THERMAL]
    expansion = thermal / sheet[bank + at.STIFFNESS]
    cp = fma(thermal, expansion, sheet[bank + at.CV]) * model.R
    dv_dp = volume / T * (expansion * dT_dp - volume / (sheet[bank + at.STIFFNESS] * model.R))
    return dv_dp, fma(cp, dT_dp, volume * (1.0 - expansion))


@inline
def _lever(liquid: Lanes, vapour: Lanes, Q: Lanes) -> Lanes:
    return fma(vapour - liquid, Q, liquid)


@stage
def wet_state(model: Record, sheet: Sheet, Q: Lanes) -> None:
    """Fill the condensed bank from the saturated ones. At Q = 0 or 1 it is that phase's own."""
    liquid, vapour, wet = at.LIQUID_BANK, at.VAPOUR_BANK, at.CONDENSED_BANK
    for row in range(at.Q):
        sheet[wet + row] = nan
    for row in (at.T, at.P, at.H, at.S):
        sheet[wet + row] = _lever(sheet[liquid + row], sheet[vapour + row], Q)
    v_liquid, v_vapour = 1.0 / sheet[liquid + at.RHO], 1.0 / sheet[vapour + at.RHO]
    rho = sheet[wet + at.RHO] = 1.0 / _lever(v_liquid, v_vapour, Q)
    copy_bank(sheet, liquid, wet, Q == 0.0)
    copy_bank(sheet, vapour, wet, Q == 1.0)
    sheet[wet + at.Q], sheet[wet + at.PHASE] = Q, splat(at.TWO_PHASE)

    dv_liquid, dh_liquid = _along_line(model, sheet, liquid, sheet[at.BUBBLE_DT_DP])
    dv_vapour, dh_vapour = _along_line(model, sheet, vapour, sheet[at.DEW_DT_DP])
    dv_dh = (v_vapour - v_liquid) / (sheet[vapour + at.H] - sheet[liquid + at.H])
    dv_dp = _lever(dv_liquid, dv_vapour, Q) - dv_dh * _lever(dh_liquid, dh_vapour, Q)
    sheet[wet + at.WET_DRHO_DH], sheet[wet + at.WET_DRHO_DP] = (
        -rho * rho * dv_dh,
        -rho * rho * dv_dp,
    )


@inline
def quality_of(sheet: Sheet, row: int, value: Lanes) -> Lanes:
    """The Q at which T, h or s takes this value."""
    liquid = sheet[at.LIQUID_BANK + row]
    return (value - liquid) / (sheet[at.VAPOUR_BANK + row] - liquid)


@stage
def ln_pressure_at_quality(model: Record, sheet: Sheet, T: Lanes, Q: Lanes, pending: Mask) -> Lanes:
    """ln p at which the fraction Q of the glide has been crossed at T."""
    r = sheet[at.T_TOP] / T
    ln_p = line_pressure(model.bubble_line, r)[0]
    if not model.glide:
        return ln_p
    ln_dew = line_pressure(model.dew_line, r)[0]
    ln_p = where(Q == 1.0, ln_dew, _lever(ln_p, ln_dew, Q))
    pending &= (Q > 0.0) & (Q < 1.0)
    for _ in range(10):
        if not any_lane(pending):
            break
        T_bubble, bubble_slope, _ = line_temperature(model.bubble_line, sheet, ln_p)
        T_dew, dew_slope, _ = line_temperature(model.dew_line, sheet, ln_p)
        step = (T - _lever(T_bubble, T_dew, Q)) / _lever(bubble_slope, dew_slope, Q)
        ln_p = where(pending, ln_p + step, ln_p)
        pending &= abs(step) > 1e-8
    return where(pending, nan, ln_p)
