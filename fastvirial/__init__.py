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
    "fluid": "models.catalogue",
    "fluids": "models.catalogue",
    "Potential": "correlations.potentials",
    "RangeWarning": "correlations.arrays",
    "Substance": "correlations.substance",
    "boyle_temperature": "models.virial",
    "second_virial": "models.virial",
    "substance": "models.virial_methods",
    "third_virial": "models.virial",
    "virial_fluid": "models.virial_fluid",
    "virial_methods": "models.virial",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'fastvirial' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"fastvirial.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
