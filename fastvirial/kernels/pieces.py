"""Piecewise polynomials, each lane in its own piece. models/engine/pieces.py packs them."""

from fastvirial.kernels.layout import PAGE
from fastvirial.kernels.simd.compiling import inline, stage
from fastvirial.kernels.simd.lanes import (
    INDEX_ZERO,
    Lanes,
    any_lane,
    clip,
    doubles_at,
    fma,
    pick,
    splat,
    where,
)

_ROW = 8 * PAGE


@inline
def _evaluate(address: int, variable: Lanes) -> tuple[Lanes, Lanes]:
    head = doubles_at(address)
    variable, size = clip(variable, head[0], head[1]), (3 + int(head[3])) * _ROW
    value, slope, pending = splat(head[2]), splat(head[4]), variable > head[0]
    page = address + 64
    while any_lane(pending):
        index = splat(INDEX_ZERO)
        for stride in (8.0, 4.0, 2.0, 1.0):
            index = where(variable >= pick(page, index + stride), index + stride, index)
        gain = pick(page + 2 * _ROW, index)
        u = (variable - pick(page + _ROW, index)) * gain
        found, found_slope = pick(page + 3 * _ROW, index), splat(0.0)
        for row in range(page + 4 * _ROW, page + size, _ROW):
            found_slope, found = fma(found_slope, u, found), fma(found, u, pick(row, index))
        value, slope = where(pending, found, value), where(pending, found_slope * gain, slope)
        pending &= variable < doubles_at(page)[0]
        page += size
    return value, slope


@stage
def piecewise(address: int, variable: Lanes) -> tuple[Lanes, Lanes]:
    """The value and the slope. Beyond an end, the value there."""
    return _evaluate(address, variable)


@stage
def piecewise_value(address: int, variable: Lanes) -> Lanes:
    return _evaluate(address, variable)[0]
