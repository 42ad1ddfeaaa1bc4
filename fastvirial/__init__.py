"""Thermodynamic property tables from virial equations of state."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Loaded on first use, so that `fastvirial --help` imports neither Numba nor pyarrow.
_HOMES = {
    "FastvirialError": "errors",
    "Fluid": "models.fluid",
    "Phase": "models.status",
    "Result": "models.result",
    "Status": "models.status",
    "evaluate_file": "batch.api",
    "run": "batch.api",
    "table": "batch.api",
    "fit": "fitting.measured.fit",
    "fit_reference": "fitting.reference.fit",
    "fluid": "models.catalogue",
    "mixture": "models.mixtures.mixture",
    "fluids": "models.catalogue",
    "Potential": "correlations.potentials",
    "RangeWarning": "correlations.elementwise",
    "Substance": "correlations.substance",
    "boyle_temperature": "correlations.virial",
    "second_virial": "correlations.virial",
    "substance": "correlations.virial_methods",
    "third_virial": "correlations.virial",
    "virial_fluid": "fitting.estimated.virial_fluid",
    "virial_methods": "correlations.virial",
    "add_liquid": "fitting.estimated.liquid_side",
    "cluster_size_from_fractions": "correlations.mixing",
    "combine_virials": "correlations.mixing",
    "cross_virial": "correlations.cross_virial",
    "fit_potential": "correlations.potential_fit",
    "invert_pressure_effect": "correlations.mixing",
    "liquid_cp": "correlations.liquid_cp",
    "liquid_cp_by_density": "correlations.liquid_cp",
    "mean_cluster_size": "correlations.mixing",
    "mixture_second_virial": "correlations.cross_virial",
    "peak_work_temperature": "correlations.liquid_cp",
    "pressure_effect": "correlations.mixing",
    "quadratic_mixing": "correlations.mixing",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'fastvirial' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"fastvirial.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
