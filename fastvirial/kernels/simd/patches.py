"""Reading a table at a different place for each lane, four neighbours at a time."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from fastvirial.kernels.simd.lanes import WIDTH

_DOUBLE, _I32, _I64 = ir.DoubleType(), ir.IntType(32), ir.IntType(64)
_FOUR = ir.VectorType(_DOUBLE, 4)
_intrinsic: Any = intrinsic  # its own type keeps `context`, which callers do not pass


@_intrinsic
def blend_rows(context: Any, corner: Any, stride: Any, weights: Any) -> Any:
    """Weigh the rows of the 4 × 4 patch at `corner`, and put the columns' sums in their place.

    `weights` is the address of one lane in the first of four rows of a sheet, and `stride` is the
    length of the table's rows in bytes. This is much faster than sixteen gathers.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        corner, stride, weights = values
        first = builder.inttoptr(weights, _DOUBLE.as_pointer())
        places, total = [builder.gep(first, [_I64(k * WIDTH)]) for k in range(4)], None
        for place in places:
            row = builder.load(builder.inttoptr(corner, _FOUR.as_pointer()), align=8)
            weight = builder.insert_element(_FOUR(ir.Undefined), builder.load(place), _I32(0))
            weight = builder.shuffle_vector(weight, weight, ir.VectorType(_I32, 4)(None))
            term, corner = builder.fmul(row, weight), builder.add(corner, stride)
            total = builder.fadd(total, term) if total else term
        for k, place in enumerate(places):
            builder.store(builder.extract_element(total, _I32(k)), place)
        return context.get_dummy_value()

    return types.none(types.int64, types.int64, types.int64), emit
