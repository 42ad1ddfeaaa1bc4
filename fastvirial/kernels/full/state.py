"""A single-phase state from the equation, stable or not."""

from math import nan

from fastvirial.kernels import layout as at
from fastvirial.kernels.full import layout as full
from fastvirial.kernels.full.terms import bounded_exp, set_tau, sum_for_state
from fastvirial.kernels.layout import Record
from fastvirial.kernels.simd.compiling import inline, stage
from fastvirial.kernels.simd.elementary import log_of_normal
from fastvirial.kernels.simd.lanes import Lanes, Sheet, any_lane, doubles_at, fma, splat


@inline
def ideal_gas(address: int, sheet: Sheet, tau: Lanes, ln_tau: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """h°/(RT), s°/R + ln δ and cp°/R. The rows of τ's powers must be filled."""
    table = doubles_at(address)
    mixed = tau * table[3]
    value = fma(mixed + table[2], ln_tau, fma(tau, table[1], table[0]))
    slope = fma(mixed, ln_tau + 1.0, fma(tau, table[1], table[2]))
    bend, j = mixed - table[2], 6
    for _ in range(int(table[4])):
        power = sheet[int(table[j])]
        value, slope = fma(power, table[j + 1], value), fma(power, table[j + 2], slope)
        bend = fma(power, table[j + 3], bend)
        j += 4
    for _ in range(int(table[5])):
        n, x = table[j], tau * table[j + 1]
        small = bounded_exp(-x) * table[j + 2]
        share = x / (1.0 + small)
        value = fma(log_of_normal(1.0 + small), n, value)
        slope, bend = fma(share * small, -n, slope), fma(share * small, share * n, bend)
        j += 3
    return slope + 1.0, slope - value, 1.0 - bend


@stage
def set_temperature(model: Record, sheet: Sheet, T: Lanes) -> None:
    """Stage one and the ideal gas, unless the rows hold this temperature, as along an isotherm."""
    if not any_lane(~(T == sheet[at.COEFFICIENT_T])):
        return
    tau = model.T_reducing / T
    ln_tau = log_of_normal(tau)
    sheet[at.COEFFICIENT_T], sheet[at.INVERSE_T] = T, tau * (1.0 / model.T_reducing)
    set_tau(model.tau_terms, sheet, tau, ln_tau)
    h, s, cp = ideal_gas(model.ideal_gas, sheet, tau, ln_tau)
    sheet[at.IDEAL_H], sheet[at.IDEAL_S], sheet[at.IDEAL_CP] = h, s, cp


@inline
def fill_bank(R: float, sheet: Sheet, bank: int, rho: Lanes, delta: Lanes) -> None:
    """From the rows of αʳ and of the ideal gas."""
    T, first, second = sheet[at.COEFFICIENT_T], sheet[full.A_D], sheet[full.A_DD]
    RT, Z = T * R, 1.0 + first
    sheet[bank + at.T], sheet[bank + at.RHO], sheet[bank + at.Z] = T, rho, Z
    sheet[bank + at.P] = rho * RT * Z
    sheet[bank + at.H] = RT * (sheet[at.IDEAL_H] + (sheet[full.A_T] + first))
    entropy = sheet[at.IDEAL_S] + (sheet[full.A_T] - sheet[full.A]) - log_of_normal(delta)
    sheet[bank + at.S] = entropy * R
    sheet[bank + at.CV] = sheet[at.IDEAL_CP] - 1.0 - sheet[full.A_TT]
    sheet[bank + at.STIFFNESS], sheet[bank + at.THERMAL] = Z + second, Z - sheet[full.A_DT]
    sheet[bank + at.THROTTLE] = -(sheet[full.A_DT] + second) / rho
    sheet[bank + at.Q] = splat(nan)


@stage
def single_phase(model: Record, sheet: Sheet, bank: int, delta: Lanes) -> None:
    """Fill a bank at the reduced density `delta` and the temperature that was set."""
    sum_for_state(model.delta_terms, sheet, delta)
    fill_bank(model.R, sheet, bank, delta * model.rho_reducing, delta)


@inline
def nudge(R: float, sheet: Sheet, warming: Lanes, compression: Lanes) -> None:
    """Take a solver's last step, in ln T and ln ρ, to first order: that saves an evaluation."""
    T, cv, thermal = sheet[at.T], sheet[at.CV], sheet[at.THERMAL]
    heating = fma(cv, warming, -thermal * compression)
    work = fma(thermal, warming, sheet[at.STIFFNESS] * compression)
    sheet[at.S] = fma(heating, R, sheet[at.S])
    sheet[at.H] = fma(heating + work, T * R, sheet[at.H])
    sheet[at.P] = fma(work * sheet[at.RHO], T * R, sheet[at.P])
    sheet[at.Z] += fma(-sheet[at.Z], warming + compression, work)
    sheet[at.T], sheet[at.RHO] = fma(T, warming, T), fma(sheet[at.RHO], compression, sheet[at.RHO])


@inline
def impose_pressure(R: float, sheet: Sheet, bank: int, p: Lanes) -> None:
    """In a liquid at low pressure, the equation's own p and Z are mostly rounding."""
    sheet[bank + at.P] = p
    sheet[bank + at.Z] = p / (sheet[bank + at.RHO] * sheet[bank + at.T] * R)


@stage
def set_virial_outputs(model: Record, sheet: Sheet) -> None:
    """B, dB/dT and C at the temperature that was set, from the limit of zero density."""
    volume, step, third = 1.0 / model.rho_reducing, 1e-5, splat(0.0)
    for weight in (3.0, -3.0, 1.0):  # a parabola through three densities, taken to zero
        sum_for_state(model.delta_terms, sheet, splat(step))
        third = fma(sheet[full.A_DD] - sheet[full.A_D], weight / (step * step), third)
        step += 1e-5
    sum_for_state(model.delta_terms, sheet, splat(1e-30))
    sheet[at.SECOND_VIRIAL] = sheet[full.A_D] * (1e30 * volume)
    sheet[at.SECOND_VIRIAL_SLOPE] = sheet[full.A_DT] * sheet[at.INVERSE_T] * (-1e30 * volume)
    sheet[at.THIRD_VIRIAL] = third * (volume * volume)
