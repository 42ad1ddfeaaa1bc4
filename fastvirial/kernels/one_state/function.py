"""A plan as a compiled function with one argument for each input."""

import ctypes
from collections.abc import Callable, Sequence
from typing import Any

from fastvirial.kernels.one_state.passes import run_plan
from fastvirial.kernels.simd import lanes
from fastvirial.kernels.simd.compiling import compile_now

_SOURCE = """
def state_function({arguments}):
    _memory = row_address(new_sheet({size}), 0)
    _values = doubles_at(_memory)
    {inputs} = {arguments}
    _status = run_plan(address_of(plan), _memory, _memory + {offset})
    return {outputs} _status
"""


def compile_function(
    plan: int, arguments: Sequence[str], whole_numbers: Sequence[bool]
) -> Callable[..., tuple[Any, ...]]:
    """`whole_numbers` says which outputs are codes. The status follows them."""
    count = len(arguments)
    outputs = (
        f"{'int' if whole else 'float'}(_values[{count + k}]),"
        for k, whole in enumerate(whole_numbers)
    )
    source = _SOURCE.format(
        arguments=", ".join(arguments),
        size=count + len(whole_numbers) + 1,
        inputs=", ".join(f"_values[{k}]" for k in range(count)),
        offset=8 * count,
        outputs=" ".join(outputs),
    )
    # As a ctypes pointer, the address is one that Numba knows not to keep in a caller's disk cache.
    names: dict[str, Any] = vars(lanes) | {"__name__": __name__, "run_plan": run_plan}
    names["plan"] = ctypes.CFUNCTYPE(None)(plan)
    exec(source, names)
    return compile_now(names["state_function"], count)
