"""CoolProp's values, as the expected side of these tests."""

import CoolProp.CoolProp as CP
import numpy as np

import fastvirial as fv
from fastvirial.correlations import dipoles
from fastvirial.correlations.substance import DEBYE


def constants(name, with_dipole=False):
    def get(key):
        return CP.PropsSI(key, name)

    cas = CP.get_fluid_param_string(name, "CAS")
    debye = (dipoles.HALOALKANES | dipoles.OTHERS).get(cas) if with_dipole else None
    return fv.Substance(
        name=f"{name} by constants",
        molar_mass=get("molar_mass"),
        T_critical=get("Tcrit"),
        p_critical=get("pcrit"),
        rho_molar_critical=get("rhomolar_critical"),
        acentric_factor=get("acentric"),
        dipole_moment=debye and debye * DEBYE,
        haloalkane=cas in dipoles.HALOALKANES,
    )


def dilute(output, name):
    """B, C or cp° as a function of T."""
    return lambda T: CP.PropsSI(output, "T|gas", T, "Dmolar", 1e-2, name)


def saturated(output, name, T, Q=0):
    return CP.PropsSI(output, "T", T, "Q", Q, name)


def smooth_third_virial(name, T_min, T_max):
    """CoolProp's own C has four good digits, too noisy to interpolate."""
    T = np.geomspace(T_min, T_max, 200)
    series = np.polynomial.Chebyshev.fit(np.log(T), dilute("Cvirial", name)(T), 16)
    return lambda T: series(np.log(T))


def gas_range(name):
    Tc, T_min, T_max = (CP.PropsSI(key, name) for key in ("Tcrit", "Tmin", "Tmax"))
    return max(0.5 * Tc, 1.001 * T_min), min(3 * Tc, T_max)


def truncated(name, with_C):
    """A gas with CoolProp's own B and C, so that all its error is that of truncation."""
    T_range = gas_range(name)
    C = smooth_third_virial(name, *T_range) if with_C else None
    return fv.virial_fluid(constants(name), dilute("Bvirial", name), C, T_range=T_range)


def edge_errors(gas, name):
    """The relative error in density at the highest pressure accepted on each of 60 isotherms."""
    T = np.linspace(gas.model.domain.T_min, gas.model.domain.T_max, 62)[1:-1]
    p = np.geomspace(1e-5, 10, 1500) * CP.PropsSI("pcrit", name)
    rho = gas.evaluate(T=T[:, None], p=p, outputs=["rho_molar"])["rho_molar"]
    rows = np.flatnonzero(~np.isnan(rho).all(axis=1))
    last = len(p) - 1 - np.isnan(rho[rows, ::-1]).argmin(axis=1)
    return np.abs(rho[rows, last] / CP.PropsSI("Dmolar", "T", T[rows], "P", p[last], name) - 1)


def with_liquid(name, points=8):
    """From a gas by correlations, `points` vapour pressures, one density and one cp."""
    substance = constants(name)
    Tc = substance.T_critical
    T_min = max(0.55 * Tc, CP.PropsSI("Tmin", name))
    gas = fv.virial_fluid(
        substance,
        "tsonopoulos",
        "orbey-vera",
        cp0_molar=dilute("Cp0molar", name),
        T_range=(T_min, 1.2 * Tc),
    )
    T_known = max(0.75 * Tc, T_min)
    T = np.linspace(T_min, 0.95 * Tc, points) if points > 1 else T_known
    return fv.add_liquid(
        gas,
        vapor_pressure=(T, saturated("P", name, T)),
        liquid_density=(T_known, saturated("D", name, T_known)),
        liquid_cp=(T_known, saturated("C", name, T_known)),
    )


def liquid_errors(fluid, name):
    """The largest relative errors over the liquid's whole range."""
    liquid = fluid.model.liquid
    T = np.linspace(liquid.T_min, liquid.T_max, 30)
    outputs = {"p": "P", "rho": "D", "cp": "C", "cv": "O", "speed_of_sound": "A"}
    bubble, dew = (fluid.evaluate(T=T, Q=Q, outputs=[*outputs, "h"]) for Q in (0, 1))
    errors = {ours: bubble[ours] / saturated(key, name, T) for ours, key in outputs.items()}
    latent = saturated("H", name, T, 1) - saturated("H", name, T)
    errors["latent"] = (dew["h"] - bubble["h"]) / latent
    p = liquid.p_corner
    errors["compressed"] = fluid.evaluate(T=T, p=p, outputs=["rho"])["rho"] / CP.PropsSI(
        "D", "T", T, "P", p, name
    )
    return {key: np.abs(ratio - 1).max() for key, ratio in errors.items()}
