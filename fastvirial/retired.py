"""Modules of 0.1.0 that have gone, but are named in the pickles that it made.

A pickle finds a class or a function by its module. Each of these answers with the public names.
"""

import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

_RETIRED = {
    "fastvirial.correlations.arrays",
    "fastvirial.correlations.mixing",
    "fastvirial.fitting.liquid_side",
    "fastvirial.models.cross_virial",
    "fastvirial.models.mixture",
    "fastvirial.models.virial",
    "fastvirial.models.virial_fluid",
    "fastvirial.models.virial_methods",
}


class RetiredModules:
    """A finder and loader for `sys.meta_path`."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _RETIRED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None  # an ordinary one

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = sys.modules["fastvirial"].__getattr__
