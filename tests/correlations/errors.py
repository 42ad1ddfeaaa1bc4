"""Prints the errors that the docs quote: python -m tests.correlations.errors"""

import warnings

import CoolProp.CoolProp as CP
import numpy as np

import fastvirial as fv
from fastvirial.correlations.cross_virial import RULES
from tests.correlations import reference

EVERY_FLUID = sorted(CP.get_global_param_string("FluidsList").split(","))
PAIRS = ["Nitrogen&Methane", "Methane&Ethane", "Oxygen&CO2", "Nitrogen&CO2", "R32&R125"]
PAIRS += ["R134a&R143a"]
HFE_LIKE = ["Novec649", "R245fa", "R365MFC", "R227EA", "R1336mzz(Z)", "n-Perfluoropentane"]
LIQUIDS = ["R134a", "R125", "R1234yf", "R245fa", "R32", "Propane", "Toluene", "Ammonia", "Water"]


def show(label, errors):
    spread = 100 * np.percentile(errors, [50, 90, 100])
    print(f"{label}: {len(errors)} fluids; median, 90 %, worst: {spread.round(2)} %")


def general_methods():
    for method in ("model", "meng-duan-li", "tsonopoulos"):
        for low, high in (0.5, 0.7), (0.7, 1.5):
            errors = []
            for name in EVERY_FLUID:
                substance = reference.constants(name, with_dipole=True)
                T = substance.T_critical * np.linspace(low, high, 20)
                T = T[(T > CP.PropsSI("Tmin", name)) & (T < CP.PropsSI("Tmax", name))]
                if method == "model" and name in fv.fluids():
                    substance = fv.fluid(name)
                    T = T[(T > substance.model.domain.T_min) & (T < substance.model.domain.T_max)]
                if len(T) and method in fv.virial_methods(substance):
                    B = fv.second_virial(substance, T, method)
                    errors.append(np.abs(B / reference.dilute("Bvirial", name)(T) - 1).max())
            show(f"B by {method}, {low} to {high} Tc", errors)


def truncation():
    for with_C in (False, True):
        found = [reference.edge_errors(reference.truncated(n, with_C), n) for n in EVERY_FLUID]
        show(f"density at the domain's edge, C: {with_C}", [e[e < 0.8].max() for e in found])
    print("condensed:", [n for n, e in zip(EVERY_FLUID, found, strict=True) if (e >= 0.8).any()])
    for C in None, "model":
        names = [name for name in EVERY_FLUID if name in fv.fluids()]
        found = [reference.edge_errors(fv.virial_fluid(name, "model", C), name) for name in names]
        show(f"the same for library fluids, C: {C}", [e[e < 0.8].max() for e in found])
    for name in HFE_LIKE:
        T_range = reference.gas_range(name)
        gas = fv.virial_fluid(
            reference.constants(name), "tsonopoulos", "orbey-vera", T_range=T_range
        )
        print(name, f"like HFE347mcc: {100 * reference.edge_errors(gas, name).max():.2f} %")


def cross_rules(T=300.0):
    for pair in PAIRS:
        names = pair.split("&")
        mixed = reference.dilute("Bvirial", "&".join(f"{name}[0.5]" for name in names))(T)
        B12 = 2 * mixed - sum(reference.dilute("Bvirial", name)(T) for name in names) / 2
        ours = [fv.cross_virial(*names, T, rule) for rule in RULES]
        print(pair, f"{B12 * 1e6:.1f}", dict(zip(RULES, np.round(ours, 7) * 1e6, strict=True)))


def liquids():
    for name in LIQUIDS:
        for points in 8, 1:
            errors = reference.liquid_errors(reference.with_liquid(name, points), name)
            print(name, points, {key: f"{100 * error:.2f}" for key, error in errors.items()})


if __name__ == "__main__":
    warnings.simplefilter("ignore", fv.RangeWarning)
    for part in general_methods, truncation, liquids, cross_rules:
        part()
