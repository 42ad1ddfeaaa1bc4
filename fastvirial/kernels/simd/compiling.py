"""The one compile policy, and a disk cache keyed on every source that a kernel is built from."""

import hashlib
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
from numba.core import caching, config
from numba.core.types import unliteral

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: it deletes NaN checks, and free contraction would let a row's last bit depend on
# where its code was inlined. Kernels ask for fused multiply-adds by name.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_KERNEL_IMPORT = re.compile(r"^from fastvirial\.kernels([.\w]*) import (\w*)", re.MULTILINE)
_KERNELS = Path(__file__).parent.parent


@cache
def cpu_features() -> str:
    """The instruction sets that Numba compiles for, in LLVM's notation."""
    chosen = config.CPU_FEATURES  # type: ignore[attr-defined]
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


class _Store(caching.CompileResultCacheImpl):
    def __init__(self, function: Any) -> None:
        # In the file's name, so that racing processes of two versions never share a file.
        self._digest = _source_digest(Path(function.__code__.co_filename))[:16]
        super().__init__(function)

    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        return super().get_filename_base(f"{fullname}-{self._digest}", abiflags)


class _Cache(caching.FunctionCache):
    """A damaged or full cache costs a compilation, never the job."""

    _impl_class = _Store

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            compiled = super().load_overload(sig, target_context)
        except Exception:
            compiled = None
            with suppress(OSError):
                self.flush()
        if compiled is None:
            _announce("once for this machine")
        return compiled

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


class _NoCache(caching.NullCache):
    def load_overload(self, sig: Any, target_context: Any) -> None:
        _announce("set NUMBA_CACHE_DIR to a writable folder to keep them")


@cache
def _announce(remark: str) -> None:
    print(f"fastvirial: compiling kernels ({remark})...", file=sys.stderr, flush=True)


def kernel(function: Function) -> Function:
    """An entry point: called from Python, without the GIL, cached on disk."""
    dispatcher: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    try:
        dispatcher._cache = _Cache(function)
    except RuntimeError:  # Numba found no writable folder
        dispatcher._cache = _NoCache()
    return cast(Function, dispatcher)


def _callee(function: Function, **options: Any) -> Function:
    dispatcher: Any = numba.njit(**_OPTIONS, **options)(function)
    resolve = dispatcher.get_call_template
    # Numba would compile the function again for each constant that it is called with.
    dispatcher.get_call_template = lambda args, kws: resolve(tuple(map(unliteral, args)), kws)
    return cast(Function, dispatcher)


def stage(function: Function) -> Function:
    """A step that other kernels call."""
    return _callee(function, no_cpython_wrapper=True)


def inline(function: Function) -> Function:
    """A formula that is copied into its callers, so that its values stay in registers."""
    return _callee(function, no_cpython_wrapper=True, forceinline=True)
