"""The outputs that are algebra on the result bank, in groups, each computed only on request."""

from math import nan

from fastvirial.kernels import layout as at
from fastvirial.kernels.layout import Record
from fastvirial.kernels.simd.compiling import inline, stage
from fastvirial.kernels.simd.elementary import exp, log, reciprocal_root
from fastvirial.kernels.simd.lanes import Lanes, Mask, Sheet, fma, minimum, where


@inline
def heat_outputs(
    R: float, sheet: Sheet, cv: Lanes, stiffness: Lanes, thermal: Lanes
) -> tuple[Lanes, Lanes]:
    """cp and the speed of sound, at the result bank's temperature."""
    # cp = n / stiffness and w² = c / cv, both from one reciprocal root.
    product = cv * stiffness
    n = fma(thermal, thermal, product) * R
    c_stiffness = n * sheet[at.T] * sheet[at.INVERSE_MOLAR_MASS] * stiffness
    root = reciprocal_root(c_stiffness * product)
    sound, cp = c_stiffness * root, n * cv * root
    # Only an extrapolated state can be unstable.
    sound = where(minimum(stiffness, cv) > 0.0, sound, nan)
    return cp * sound, sound


@stage
def _derive_others(R: float, groups: int, sheet: Sheet) -> None:
    T, p, rho, Z = sheet[at.T], sheet[at.P], sheet[at.RHO], sheet[at.Z]
    RT, molar_mass = T * R, sheet[at.MOLAR_MASS]
    if groups & at.ENERGIES:
        sheet[at.U] = sheet[at.H] - where(sheet[at.PHASE] == at.TWO_PHASE, p / rho, Z * RT)
        sheet[at.G] = fma(-T, sheet[at.S], sheet[at.H])
        sheet[at.CV_MOLAR] = sheet[at.CV] * R
    if groups & at.VOLUMETRIC:
        softness, cp = 1.0 / sheet[at.STIFFNESS], sheet[at.CP]
        expansivity = sheet[at.EXPANSIVITY] = sheet[at.THERMAL] * softness / T
        throttling = sheet[at.JOULE_THOMSON] = sheet[at.THROTTLE] * softness / cp
        sheet[at.COMPRESSIBILITY] = softness / (rho * RT)
        sheet[at.EXPONENT] = cp / (sheet[at.CV] * R * softness * Z)
        wet = (sheet[at.Q] > 0.0) & (sheet[at.Q] < 1.0)
        drho_dp = softness / RT - rho * expansivity * throttling
        drho_dh = -rho * expansivity / cp
        sheet[at.DRHO_DP] = where(wet, sheet[at.WET_DRHO_DP], drho_dp) * molar_mass
        sheet[at.DRHO_DH] = where(wet, sheet[at.WET_DRHO_DH], drho_dh) * molar_mass * molar_mass
    if groups & at.FUGACITY:
        ideal = sheet[at.IDEAL_H] - sheet[at.IDEAL_S] + log(rho * sheet[at.V_REDUCING] * Z)
        actual = sheet[at.H] / RT - sheet[at.S] / R
        sheet[at.PHI] = where(p == 0.0, 1.0, exp(actual - ideal))


@inline
def derive_outputs(R: float, job: Record, sheet: Sheet) -> None:
    """For the fugacity, the ideal-gas rows must be those of the result's temperature."""
    if job.groups & at.HEAT:
        cv, stiffness, thermal = sheet[at.CV], sheet[at.STIFFNESS], sheet[at.THERMAL]
        sheet[at.CP], sheet[at.SOUND] = heat_outputs(R, sheet, cv, stiffness, thermal)
    if job.groups & (at.ENERGIES | at.VOLUMETRIC | at.FUGACITY):
        _derive_others(R, job.groups, sheet)
    if job.h_offset or job.s_offset:
        sheet[at.H] += job.h_offset
        sheet[at.U] += job.h_offset
        sheet[at.S] += job.s_offset
        sheet[at.G] += job.h_offset - sheet[at.T] * job.s_offset


@inline
def set_status(job: Record, sheet: Sheet, reason: Lanes, solved: Mask) -> Mask:
    """Fill the status rows from the reason. Returns the lanes whose values are to be written."""
    status = minimum(reason, at.OUT_OF_RANGE)
    status = where(reason >= at.BEYOND_DEW_LINE, at.CONDENSED, status)
    sheet[at.STATUS] = where(reason >= at.UNSTABLE, at.NO_SOLUTION, status)
    keep = reason == at.NO_REASON
    if job.extrapolate:
        keep |= solved & (sheet[at.RHO] >= 0.0)
    sheet[at.REASON], sheet[at.PHASE] = reason, where(keep, sheet[at.PHASE], at.UNKNOWN_PHASE)
    return keep
