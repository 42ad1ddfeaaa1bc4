"""A second copy of the kernels, built on a single lane. Imports no Numba.

A full vector takes several times as long as one state does. The width is a constant of the source,
so the source is imported again as the package ONE_LANE, in which `lanes.WIDTH` is 1.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType

ONE_LANE = "fastvirial.one_lane_kernels"
_KERNELS = Path(__file__).parent.parent


class _Loader(SourceFileLoader):
    def get_code(self, name: str) -> CodeType:  # not the cached bytecode, which is the wide copy's
        source = self.get_data(self.path).decode()
        source = source.replace("from fastvirial.kernels", f"from {ONE_LANE}")
        return compile(source, self.path, "exec", dont_inherit=True)


class _Finder:
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if not f"{name}.".startswith(f"{ONE_LANE}."):
            return None
        place = _KERNELS.joinpath(*name.split(".")[2:])
        file = place / "__init__.py" if place.is_dir() else place.with_suffix(".py")
        if not file.is_file():
            return None
        return spec_from_file_location(name, file, loader=_Loader(name, str(file)))


_FINDER = _Finder()


def on_one_lane(module: str) -> ModuleType:
    """The one-lane copy of a module of `kernels`, by its name within that package."""
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
    return import_module(f"{ONE_LANE}.{module}")
