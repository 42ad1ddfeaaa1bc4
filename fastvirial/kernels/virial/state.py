"""Stage two: the gas state from the Helmholtz energy and its derivatives, by Horner's rule."""

from math import inf

from fastvirial.kernels import layout as at
from fastvirial.kernels.layout import Record
from fastvirial.kernels.simd.compiling import inline
from fastvirial.kernels.simd.elementary import log_of_normal
from fastvirial.kernels.simd.lanes import Lanes, Sheet, fma, splat, where


@inline
def gas_state(model: Record, sheet: Sheet, bank: int, delta: Lanes, with_entropy: bool) -> None:
    """Fill a bank at the reduced density `delta` and the coefficients' temperature."""
    if with_entropy:  # first, so that its division runs beside the sums
        sheet[bank + at.S] = where(delta == 0.0, inf, sheet[at.IDEAL_S] - log_of_normal(delta))
    # Sums over Bᵢ δⁱ⁻¹, so that the zero-density limits need no division by δ.
    row, share, i = at.COEFFICIENTS + 3 * (model.order - 1), 1.0 / model.order, model.order - 1
    virial, virial_slope, tau_slope = sheet[row], splat(0.0), splat(0.0)
    helmholtz, helmholtz_tau, helmholtz_tau_tau = virial * share, sheet[row + 1], sheet[row + 2]
    while i > 0:
        row, share = at.COEFFICIENTS + 3 * (i - 1), 1.0 / i
        virial_slope = fma(virial_slope, delta, virial)
        virial = fma(virial, delta, sheet[row])
        tau_slope = fma(tau_slope, delta, helmholtz_tau)
        helmholtz = fma(helmholtz, delta, sheet[row] * share)
        helmholtz_tau = fma(helmholtz_tau, delta, sheet[row + 1])
        helmholtz_tau_tau = fma(helmholtz_tau_tau, delta, sheet[row + 2])
        i -= 1

    T, rho = sheet[at.COEFFICIENT_T], delta * sheet[at.RHO_REDUCING]
    RT, Z = T * model.R, fma(delta, virial, 1.0)
    Z_slope, virial_tau = fma(delta, virial_slope, virial), fma(delta, tau_slope, helmholtz_tau)
    sheet[bank + at.T], sheet[bank + at.RHO], sheet[bank + at.Z] = T, rho, Z
    sheet[bank + at.P] = rho * RT * Z
    sheet[bank + at.H] = RT * fma(delta, helmholtz_tau + virial, sheet[at.IDEAL_H])
    sheet[bank + at.CV] = fma(-delta, helmholtz_tau_tau, sheet[at.IDEAL_CP] - 1.0)
    sheet[bank + at.STIFFNESS] = fma(delta, Z_slope, Z)
    sheet[bank + at.THERMAL] = fma(-delta, virial_tau, Z)
    sheet[bank + at.THROTTLE] = -(Z_slope + virial_tau) * sheet[at.V_REDUCING]
    if with_entropy:
        sheet[bank + at.S] = fma(delta, helmholtz_tau - helmholtz, sheet[bank + at.S]) * model.R
