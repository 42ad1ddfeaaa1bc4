"""Stage one: the virial coefficients and the ideal gas, from temperature and composition."""

from fastvirial.kernels import layout as at
from fastvirial.kernels.layout import Record
from fastvirial.kernels.simd.compiling import inline, stage
from fastvirial.kernels.simd.elementary import exp_of_moderate, log_of_normal, reciprocal
from fastvirial.kernels.simd.lanes import Lanes, Sheet, any_lane, clip, doubles_at, fma
from fastvirial.kernels.virial.polynomials import horner, monomial


@inline
def _ideal_gas(address: int, T: Lanes, inverse_T: Lanes, ln_T: Lanes) -> tuple:
    """One component's h°/(RT), s°/R + ln ρ and cp°/R."""
    head = doubles_at(address)
    ln_t = ln_T - head[0]
    h, s, cp, address = horner(address + 40, ln_t)
    h = fma(inverse_T, head[1], h)
    if head[2]:  # cp° has powers of t; the integral of 1/t is the one that is no power
        t, inverse_t = T * (1.0 / head[3]), inverse_T * head[3]
        h_up, s_up, cp_up, address = horner(address, t)
        h_down, s_down, cp_down, address = horner(address, inverse_t)
        h = fma(ln_t * inverse_t, head[4], h + h_up + h_down)
        s, cp = s + s_up + s_down, cp + cp_up + cp_down
    return h, s, cp, address


@inline
def set_temperature(model: Record, sheet: Sheet, T: Lanes) -> None:
    """Fill the coefficient rows, unless they hold this temperature, as along an isotherm."""
    if not any_lane(~(T == sheet[at.COEFFICIENT_T])):
        return
    inverse_T, ln_T = reciprocal(T), log_of_normal(T)
    sheet[at.COEFFICIENT_T], sheet[at.INVERSE_T] = T, inverse_T

    # The first layer has no weight and every row, so it sets what the others add to.
    address = model.layers + 8
    for layer in range(int(doubles_at(model.layers)[0])):
        weight, address = monomial(sheet, address)
        head = doubles_at(address)
        if head[0] == at.TAU:
            variable = sheet[at.T_REDUCING] * inverse_T
        else:
            variable = sheet[at.LN_T_REDUCING] - ln_T
            if head[0] == at.LOGISTIC:
                exponent = clip((head[1] - variable) * head[2], -700.0, 700.0)
                variable = reciprocal(1.0 + exp_of_moderate(exponent))
        u = fma(variable, head[3], head[4])
        address += 48
        row, end = at.COEFFICIENTS, at.COEFFICIENTS + 3 * int(head[5])
        while row < end:
            value, slope, curvature, address = horner(address, u)
            if layer:
                value = fma(value, weight, sheet[row])
                slope = fma(slope, weight, sheet[row + 1])
                curvature = fma(curvature, weight, sheet[row + 2])
            sheet[row], sheet[row + 1], sheet[row + 2] = value, slope, curvature
            row += 3

    address = model.ideal_gases
    for k in range(model.component_count):
        h, s, cp, address = _ideal_gas(address, T, inverse_T, ln_T)
        if model.component_count > 1:
            x = sheet[at.FRACTIONS + k]
            h, s, cp = x * h, x * s, x * cp
        if k:
            h, s, cp = h + sheet[at.IDEAL_H], s + sheet[at.IDEAL_S], cp + sheet[at.IDEAL_CP]
        else:
            s += sheet[at.ENTROPY_SHIFT]
        sheet[at.IDEAL_H], sheet[at.IDEAL_S], sheet[at.IDEAL_CP] = h, s, cp


@stage
def set_virial_outputs(model: Record, sheet: Sheet) -> None:
    """B, dB/dT and C, and the coefficient rows, at the result's temperature."""
    T, volume = sheet[at.T], sheet[at.V_REDUCING]
    set_temperature(model, sheet, T)
    sheet[at.SECOND_VIRIAL] = sheet[at.COEFFICIENTS] * volume
    sheet[at.SECOND_VIRIAL_SLOPE] = -sheet[at.COEFFICIENTS + 1] * volume / T
    sheet[at.THIRD_VIRIAL] = sheet[at.COEFFICIENTS + 3] * volume * volume
