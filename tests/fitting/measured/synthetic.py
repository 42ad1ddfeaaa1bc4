"""Seeded measurements from CoolProp, with an error that each series shares, and a fit's errors."""

import numpy as np
from CoolProp.CoolProp import PropsSI

import fastvirial as fv

FLUIDS = ["R245fa", "R134a", "R32", "R1234yf", "Propane", "CO2", "Nitrogen", "Methane"]
FLUIDS += ["Ammonia", "Water"]
OUTPUTS = {"rho": "D", "cp": "C", "speed_of_sound": "A"}


def measured(name, T, rho, series, seed, shared=4e-3):
    """Each series is off in density, and each point by 0.03 % in p and 0.02 K."""
    random = np.random.default_rng(seed)
    filling = random.normal(1, shared, series.max() + 1)[series]
    p = PropsSI("P", "T|gas", T, "D", rho, name) * random.normal(1, 3e-4, len(T))
    return {"T": random.normal(T, 0.02), "p": p, "rho": rho * filling}


def isochores(name, seed, dew=(0.70, 0.79), top=0.89, count=8, shared=4e-3):
    """Fillings that condense between these T/Tc, each measured from just above that to `top`."""
    Tc = PropsSI("Tcrit", name)
    shift = max(PropsSI("Tmin", name) / Tc + 0.005 - dew[0], 0)
    T_dew = Tc * (np.linspace(*dew, count) + shift)
    runs = [np.arange(T + 0.005 * Tc, (top + shift) * Tc, (top - dew[0]) * Tc / 16) for T in T_dew]
    series = np.repeat(np.arange(count), [len(run) for run in runs])
    rho = PropsSI("D", "T", T_dew, "Q", 1, name)[series]
    return measured(name, np.concatenate(runs), rho, series, seed, shared)


def states(table):
    T = np.linspace(table["T"].min(), table["T"].max(), 31)
    return [a.ravel() for a in np.meshgrid(T, np.linspace(0.02, 1.02, 51) * table["p"].max())]


def worst_errors(fluid, name, table):
    """The largest relative errors in `OUTPUTS` over the states with status 0, and their number."""
    T, p = states(table)
    found = fluid.evaluate(T=T, p=p, outputs=list(OUTPUTS))
    good = found["status"] == fv.Status.OK
    exact = PropsSI(list(OUTPUTS.values()), "T", T[good], "P", p[good], name)
    ours = np.transpose([found[output][good] for output in OUTPUTS])
    return np.abs(ours / exact - 1).max(axis=0), int(good.sum())
