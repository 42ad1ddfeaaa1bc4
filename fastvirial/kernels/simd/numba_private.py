"""All that reaches into Numba's private API. If a name has gone, that costs time, never a result.

`pyproject.toml` caps Numba at the minor version that this file was last tested with.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from types import SimpleNamespace
from typing import Any

import numba

_GONE = (ImportError, AttributeError, TypeError)


def known_options(**options: Any) -> dict[str, Any]:
    """Those of these undocumented `njit` options that this Numba has."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def ignore_literals(dispatcher: Any) -> None:
    """Numba would compile a function again for each constant that it is called with."""
    with suppress(*_GONE):
        from numba.core.types import unliteral

        resolve = dispatcher.get_call_template
        dispatcher.get_call_template = lambda args, kws: resolve(tuple(map(unliteral, args)), kws)


@cache
def link_only(keep_apart: bool) -> dict[str, Any]:
    """The `njit` option for a function that only kernels call.

    Numba would optimise it and make machine code of it, with all its callees, and then do so again
    in each caller. This leaves both to the entry point, so that compiling takes linear time.
    With `keep_apart`, LLVM does not copy the function into its callers.
    """
    try:
        from numba.core.codegen import JITCodeLibrary
        from numba.core.compiler import Compiler

        for name in "_optimize_final_module", "_finalize_final_module", "codegen":
            getattr(JITCodeLibrary, name)
    except _GONE:
        return {}

    class Unfinished(JITCodeLibrary):
        codegen = SimpleNamespace(set_env=lambda name, environment: None)

        def add_ir_module(self, module: Any) -> None:
            for function in module.functions if keep_apart else ():
                if not function.is_declaration and "alwaysinline" not in function.attributes:
                    function.attributes.add("noinline")
            super().add_ir_module(module)

        def _optimize_final_module(self) -> None:
            pass

        def _finalize_final_module(self) -> None:
            self._finalized = True

        def get_pointer_to_function(self, name: str) -> int:
            return 0

    class Pipeline(Compiler):
        def __init__(self, *arguments: Any) -> None:
            super().__init__(*arguments)
            state: Any = self.state
            state.library = Unfinished(state.targetctx.codegen(), "callee")

    return {"pipeline_class": Pipeline}


def cache_on_disk(
    dispatcher: Any, function: Any, key: str, announce: Callable[[str], None]
) -> None:
    """Keep the compiled code under `key`, and call `announce` before compiling any."""
    try:
        dispatcher._cache = _keyed_cache(function, key, announce)
    except RuntimeError:  # Numba found no writable folder
        _without_cache(
            dispatcher, lambda: announce("set NUMBA_CACHE_DIR to a writable folder to keep them")
        )
    except _GONE:
        _without_cache(
            dispatcher, lambda: announce("in every process: this Numba version cannot keep them")
        )


def cached_cfunc(
    function: Any,
    signature: str,
    options: dict[str, Any],
    key: str,
    announce: Callable[[str], None],
) -> Any:
    """`numba.cfunc`, which would compile before there is a cache to set."""
    try:
        from numba.core.ccallback import CFunc
        from numba.core.sigutils import normalize_signature

        compiled = CFunc(function, normalize_signature(signature), locals={}, options=options)
    except _GONE:
        announce("in every process: this Numba version cannot keep them")
        return numba.cfunc(signature, **options)(function)
    cache_on_disk(compiled, function, key, announce)
    compiled.compile()
    return compiled


def _keyed_cache(function: Any, key: str, announce: Callable[[str], None]) -> Any:
    from numba.core import caching

    plain = caching.FunctionCache
    load, save, flush = plain.load_overload, plain.save_overload, plain.flush

    class Store(caching.CompileResultCacheImpl):
        def get_filename_base(self, fullname: str, abiflags: str) -> str:
            # In the file's name, so that racing processes of two versions never share a file.
            return super().get_filename_base(f"{fullname}-{key}", abiflags)

    class Cache(caching.FunctionCache):
        """A damaged or full cache costs a compilation, never the job."""

        _impl_class = Store

        def load_overload(self, *arguments: Any, **keywords: Any) -> Any:
            try:
                compiled = load(self, *arguments, **keywords)
            except Exception:
                compiled = None
                with suppress(OSError):
                    flush(self)
            if compiled is None:
                announce("once for this machine")
            return compiled

        def save_overload(self, *arguments: Any, **keywords: Any) -> None:
            with suppress(OSError):
                save(self, *arguments, **keywords)

    keyed = Cache(function)
    if key not in keyed._impl.filename_base:  # such a cache would serve stale code
        raise AttributeError("Numba no longer calls get_filename_base")
    return keyed


def _without_cache(dispatcher: Any, announce: Callable[[], None]) -> None:
    with suppress(*_GONE):
        dispatcher._cache.load_overload = lambda *arguments, **keywords: announce()
