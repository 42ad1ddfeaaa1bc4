"""The one compile policy, and a disk cache keyed on every source that a kernel is built from."""

import hashlib
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba

from fastvirial.errors import FastvirialError
from fastvirial.kernels.simd.numba_private import (
    cache_on_disk,
    cached_cfunc,
    ignore_literals,
    known_options,
    link_only,
)
from fastvirial.kernels.simd.one_lane import ONE_LANE

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: it deletes NaN checks, and free contraction would let a row's last bit depend on
# where its code was inlined. Kernels ask for fused multiply-adds by name.
_OPTIONS: dict[str, Any] = {"error_model": "numpy"} | known_options(
    no_cfunc_wrapper=True, _nrt=False
)
_SETTINGS: Any = numba.config
_KERNEL_IMPORT = re.compile(r"^from fastvirial\.kernels([.\w]*) import (\w*)", re.MULTILINE)
_KERNELS = Path(__file__).parent.parent


@cache
def cpu_features() -> str:
    """The instruction sets that Numba compiles for, in LLVM's notation."""
    chosen = _SETTINGS.CPU_FEATURES
    if chosen is not None:
        return str(chosen)
    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:
        return ""


def _source_digest(entry: Path) -> str:
    """Numba's own key misses edits to a callee in another file."""
    sources: dict[Path, bytes] = {}
    pending = [entry]
    while pending:
        file = pending.pop()
        if file not in sources:
            sources[file] = file.read_bytes()
            for module, name in _KERNEL_IMPORT.findall(sources[file].decode()):
                place = _KERNELS.joinpath(*module.split("."))
                pending.append((place / name if place.is_dir() else place).with_suffix(".py"))
    target = f"{numba.__version__} {llvm.get_host_cpu_name()} {cpu_features()}".encode()
    return hashlib.sha256(target + b"".join(sources[name] for name in sorted(sources))).hexdigest()


def _cache_key(function: Callable[..., Any]) -> str:
    digest = _source_digest(Path(function.__code__.co_filename))[:16]
    return f"{digest}-1" if __name__.startswith(ONE_LANE) else digest


@cache
def _announce(remark: str) -> None:
    which = "kernels for single states" if __name__.startswith(ONE_LANE) else "kernels"
    print(f"fastvirial: compiling {which} ({remark})...", file=sys.stderr, flush=True)


def _refuse(*arguments: Any) -> None:
    raise FastvirialError(
        "NUMBA_DISABLE_JIT is set, but fastvirial's kernels exist only as compiled code. Unset it."
    )


def kernel(function: Function) -> Function:
    """An entry point: called from Python, without the GIL, cached on disk."""
    if _SETTINGS.DISABLE_JIT:
        return cast(Function, _refuse)
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    cache_on_disk(dispatcher, function, _cache_key(function), _announce)
    return cast(Function, dispatcher)


def c_kernel(function: Callable[..., None]) -> Callable[[], int]:
    """An entry point for compiled callers. Calling the result compiles it and gives its address."""

    @cache
    def compiled() -> Any:
        signature = "void(voidptr, voidptr, CPointer(int64), int64)"
        options = {"error_model": _OPTIONS["error_model"]}
        return cached_cfunc(function, signature, options, _cache_key(function), _announce)

    return cast(Callable[[], int], _refuse) if _SETTINGS.DISABLE_JIT else lambda: compiled().address


def fix_signature(entry_point: Any, signature: str) -> Callable[..., Any]:
    """Compile it for these types alone: numbers are then converted, and all else is refused."""
    entry_point.compile(signature)
    entry_point.disable_compile()
    return entry_point


def compile_now(function: Callable[..., Any], arguments: int) -> Callable[..., Any]:
    """A function of float64, for Python and for users' own compiled code."""
    return numba.njit((numba.float64,) * arguments, **_OPTIONS)(function)


def _callee(function: Function, copied: bool) -> Function:
    options = _OPTIONS | known_options(no_cpython_wrapper=True) | link_only(keep_apart=not copied)
    # Left unsaid, `forceinline` would be inherited from whichever function calls this one first.
    dispatcher = numba.njit(forceinline=copied, **options)(function)
    ignore_literals(dispatcher)
    return cast(Function, dispatcher)


def stage(function: Function) -> Function:
    """A step that other kernels call, compiled once."""
    return _callee(function, copied=False)


def as_stage(entry_point: Any) -> Callable[..., Any]:
    """A kernel's source as a step of another entry point."""
    return stage(getattr(entry_point, "py_func", entry_point))


def inline(function: Function) -> Function:
    """A formula that is copied into its callers, so that its values stay in registers."""
    return _callee(function, copied=True)
