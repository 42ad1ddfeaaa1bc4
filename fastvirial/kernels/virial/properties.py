"""The outputs that are algebra on the result bank, in groups, each computed only on request."""

from math import nan

from fastvirial.kernels import layout as at
from fastvirial.kernels.layout import Record
from fastvirial.kernels.simd.compiling import inline, stage
from fastvirial.kernels.simd.elementary import exp, log, reciprocal_root
from fastvirial.kernels.simd.lanes import Sheet, fma, minimum, where
from fastvirial.kernels.virial.coefficients import set_temperature


@inline
def derive_heat(model: Record, sheet: Sheet) -> None:
    cv, stiffness, thermal = sheet[at.CV], sheet[at.STIFFNESS], sheet[at.THERMAL]
    # cp = n / stiffness and w² = c / cv, both from one reciprocal root.
    product = cv * stiffness
    n = fma(thermal, thermal, product) * model.R
    c_stiffness = n * sheet[at.T] * sheet[at.INVERSE_MOLAR_MASS] * stiffness
    root = reciprocal_root(c_stiffness * product)
    sound, cp = c_stiffness * root, n * cv * root
    # Only an extrapolated state can be unstable.
    sound = where(minimum(stiffness, cv) > 0.0, sound, nan)
    sheet[at.CP], sheet[at.SOUND] = cp * sound, sound


@stage
def derive_others(model: Record, groups: int, sheet: Sheet) -> None:
    T, p, rho, Z = sheet[at.T], sheet[at.P], sheet[at.RHO], sheet[at.Z]
    RT, molar_mass = T * model.R, sheet[at.MOLAR_MASS]
    if groups & at.ENERGIES:
        sheet[at.U] = sheet[at.H] - where(sheet[at.PHASE] == at.TWO_PHASE, p / rho, Z * RT)
        sheet[at.G] = fma(-T, sheet[at.S], sheet[at.H])
        sheet[at.CV_MOLAR] = sheet[at.CV] * model.R
    if groups & at.VOLUMETRIC:
        softness, cp = 1.0 / sheet[at.STIFFNESS], sheet[at.CP]
        expansivity = sheet[at.EXPANSIVITY] = sheet[at.THERMAL] * softness / T
        throttling = sheet[at.JOULE_THOMSON] = sheet[at.THROTTLE] * softness / cp
        sheet[at.COMPRESSIBILITY] = softness / (rho * RT)
        sheet[at.EXPONENT] = cp / (sheet[at.CV] * model.R * softness * Z)
        wet = (sheet[at.Q] > 0.0) & (sheet[at.Q] < 1.0)
        drho_dp = softness / RT - rho * expansivity * throttling
        drho_dh = -rho * expansivity / cp
        sheet[at.DRHO_DP] = where(wet, sheet[at.WET_DRHO_DP], drho_dp) * molar_mass
        sheet[at.DRHO_DH] = where(wet, sheet[at.WET_DRHO_DH], drho_dh) * molar_mass * molar_mass
    if groups & (at.FUGACITY | at.VIRIALS):
        set_temperature(model, sheet, T)
        volume = sheet[at.V_REDUCING]
        sheet[at.SECOND_VIRIAL] = sheet[at.COEFFICIENTS] * volume
        sheet[at.SECOND_VIRIAL_SLOPE] = -sheet[at.COEFFICIENTS + 1] * volume / T
        sheet[at.THIRD_VIRIAL] = sheet[at.COEFFICIENTS + 3] * volume * volume
        if groups & at.FUGACITY:
            ideal = sheet[at.IDEAL_H] - sheet[at.IDEAL_S] + log(rho * volume * Z)
            actual = sheet[at.H] / RT - sheet[at.S] / model.R
            sheet[at.PHI] = where(p == 0.0, 1.0, exp(actual - ideal))
