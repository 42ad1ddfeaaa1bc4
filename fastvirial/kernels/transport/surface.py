"""A substance's viscosity or conductivity without its critical enhancement."""

from fastvirial.kernels.simd.compiling import inline, stage
from fastvirial.kernels.simd.lanes import (
    INDEX_ZERO,
    WIDTH,
    Lanes,
    Mask,
    Sheet,
    any_lane,
    clip,
    doubles_at,
    fma,
    gather,
    minimum,
    new_sheet,
    row_address,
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
def _set_basis(scratch: Sheet, row: int, t: Lanes) -> None:
    """Six times the four uniform cubic B-splines that reach into a step."""
    s = 1.0 - t
    scratch[row], scratch[row + 3] = s * s * s, t * t * t
    scratch[row + 1] = fma(t * t, fma(t, 3.0, -6.0), 4.0)
    scratch[row + 2] = fma(s * s, fma(s, 3.0, -6.0), 4.0)


@inline
def _four_terms(values: int, weights: int) -> float:
    """Of four neighbouring values, and one lane's weights."""
    c, w = doubles_at(values), doubles_at(weights)
    return (c[0] * w[0] + c[1] * w[WIDTH]) + (c[2] * w[2 * WIDTH] + c[3] * w[3 * WIDTH])


@inline
def _along_temperature(address: int, ln_T: Lanes) -> Lanes:
    head = doubles_at(address)
    return clip((ln_T - head[table.LN_T_MIN]) * head[table.INVERSE_LN_SPAN], 0.0, 1.0)


@stage
def ln_background(address: int, ln_T: Lanes, rho: Lanes) -> tuple[Lanes, Lanes]:
    """The logarithm, which beyond the range is that on its edge; and ρ held inside the range."""
    head, v = doubles_at(address), _along_temperature(address, ln_T)
    if any_lane(rho > head[table.LEAST_LIMIT]):
        step, part = _interval(v, head[table.LIMIT_STEPS])
        below = gather(int(head[table.LIMITS]), step + INDEX_ZERO)
        above = gather(int(head[table.LIMITS]) + 8, step + INDEX_ZERO)
        rho = minimum(rho, fma(above - below, part, below))

    d = clip(rho * head[table.INVERSE_TOP_DENSITY], 1e-30, 1.0)
    u = fma(sqrt(d), _ROOT, d * fma(d * d * d, _QUARTIC, _LINEAR))
    column, across = _interval(u, head[table.DENSITY_STEPS])
    row, down = _interval(v, head[table.T_STEPS])
    scratch, columns = new_sheet(9), head[table.DENSITY_STEPS] + 3.0
    _set_basis(scratch, 0, across)
    _set_basis(scratch, 4, down)
    scratch[8] = fma(fma(row, columns, column), 8.0, head[table.COEFFICIENTS])
    # Lane by lane: sixteen plain loads take less time than sixteen gathers.
    stride, results = 8 * int(columns), doubles_at(row_address(scratch, 8))
    for lane in range(WIDTH):
        corner, weights = int(results[lane]), row_address(scratch, 0) + 8 * lane
        w, total = doubles_at(weights + 32 * WIDTH), 0.0
        for k in range(4):
            total += _four_terms(corner + k * stride, weights) * w[k * WIDTH]
        results[lane] = total
    return scratch[8] * (1.0 / 36.0), rho


@stage
def ln_dilute(address: int, ln_T: Lanes) -> Lanes:
    """The logarithm at zero density, with T held inside the surface's range."""
    head, scratch = doubles_at(address), new_sheet(5)
    row, down = _interval(_along_temperature(address, ln_T), head[table.T_STEPS])
    _set_basis(scratch, 0, down)
    scratch[4] = fma(row, 8.0, head[table.DILUTE])
    results = doubles_at(row_address(scratch, 4))
    for lane in range(WIDTH):
        results[lane] = _four_terms(int(results[lane]), row_address(scratch, 0) + 8 * lane)
    return scratch[4] * (1.0 / 6.0)


@inline
def outside(address: int, T: Lanes, rho: Lanes, held: Lanes, gas: Mask) -> Mask:
    head = doubles_at(address)
    cold = (T < head[table.T_MIN] * (1.0 - EDGE)) | (gas & (T < head[table.GAS_T_MIN]))
    return cold | (T > head[table.T_MAX] * (1.0 + EDGE)) | (rho > held)
