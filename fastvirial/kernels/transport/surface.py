"""A substance's viscosity or conductivity without its critical enhancement."""

from fastvirial.kernels.simd.compiling import inline, stage
from fastvirial.kernels.simd.lanes import (
    INDEX_ZERO,
    Lanes,
    Mask,
    clip,
    doubles_at,
    fma,
    gather,
    minimum,
    sqrt,
)
from fastvirial.kernels.transport import layout as table

EDGE = 1e-9  # a limit holds within rounding
_ROOT, _LINEAR, _QUARTIC = table.KNOT_SPACING


@inline
def _interval(share: Lanes, steps: float) -> tuple[Lanes, Lanes]:
    """Which of the equal steps from 0 to 1 holds `share`, and how far into it that is."""
    place = share * steps
    first = (clip(place - 0.5, 0.0, steps - 1.0) + INDEX_ZERO) - INDEX_ZERO
    return first, place - first


@inline
def _cubic(t: Lanes, c0: Lanes, c1: Lanes, c2: Lanes, c3: Lanes) -> Lanes:
    """Six times a uniform cubic B-spline."""
    third, second = fma(c1 - c2, 3.0, c3 - c0), fma(c1, -2.0, c0 + c2)
    return fma(fma(fma(third, t, second * 3.0), t, (c2 - c0) * 3.0), t, fma(c1, 6.0, second))


@inline
def _along_row(address: int, index: Lanes, t: Lanes) -> Lanes:
    c0, c1 = gather(address, index), gather(address + 8, index)
    return _cubic(t, c0, c1, gather(address + 16, index), gather(address + 24, index))


@inline
def _along_temperature(address: int, ln_T: Lanes) -> Lanes:
    head = doubles_at(address)
    return clip((ln_T - head[table.LN_T_MIN]) * head[table.INVERSE_LN_SPAN], 0.0, 1.0)


@stage
def ln_background(address: int, ln_T: Lanes, rho: Lanes) -> tuple[Lanes, Lanes]:
    """The logarithm, which beyond the range is that on its edge; and the limit of the density."""
    head, v = doubles_at(address), _along_temperature(address, ln_T)
    step, part = _interval(v, head[table.LIMIT_STEPS])
    below = gather(int(head[table.LIMITS]), step + INDEX_ZERO)
    limit = fma(gather(int(head[table.LIMITS]) + 8, step + INDEX_ZERO) - below, part, below)

    d = clip(minimum(rho, limit) * head[table.INVERSE_TOP_DENSITY], 1e-30, 1.0)
    u = fma(sqrt(d), _ROOT, d * fma(d * d * d, _QUARTIC, _LINEAR))
    column, across = _interval(u, head[table.DENSITY_STEPS])
    row, down = _interval(v, head[table.T_STEPS])
    columns, first = head[table.DENSITY_STEPS] + 3.0, int(head[table.COEFFICIENTS])
    index, stride = fma(row, columns, column) + INDEX_ZERO, 8 * int(columns)
    r0, r1 = _along_row(first, index, across), _along_row(first + stride, index, across)
    r2 = _along_row(first + 2 * stride, index, across)
    r3 = _along_row(first + 3 * stride, index, across)
    return _cubic(down, r0, r1, r2, r3) * (1.0 / 36.0), limit


@stage
def ln_dilute(address: int, ln_T: Lanes) -> Lanes:
    """The logarithm at zero density, with T held inside the surface's range."""
    head = doubles_at(address)
    row, down = _interval(_along_temperature(address, ln_T), head[table.T_STEPS])
    return _along_row(int(head[table.DILUTE]), row + INDEX_ZERO, down) * (1.0 / 6.0)


@inline
def outside(address: int, T: Lanes, rho: Lanes, limit: Lanes, gas: Mask) -> Mask:
    head = doubles_at(address)
    cold = (T < head[table.T_MIN] * (1.0 - EDGE)) | (gas & (T < head[table.GAS_T_MIN]))
    return cold | (T > head[table.T_MAX] * (1.0 + EDGE)) | (rho > limit)
