"""Elementary functions on lanes.

LLVM has no vector logarithm or exponential, and a hardware division or square root takes as long
as thirty multiplications unless other work hides it.
Unlike a CPU's own estimates, these give the same bits on every CPU.
"""

from math import inf, nan

from fastvirial.kernels.simd.compiling import inline
from fastvirial.kernels.simd.lanes import (
    Lanes,
    add_to_bits,
    clip,
    fma,
    keep_bits,
    shift_bits_left,
    shift_bits_right,
    splat,
    subtract_bits,
    where,
)

# Chebyshev interpolants, highest power first.
# (2 artanh s − 2s) / s³ in powers of s², for s = f / (2 + f) and √½ ≤ 1 + f ≤ √2
_LOG_SERIES = (
    0.1461646325895801,
    0.15331720502376558,
    0.18182889158299903,
    0.22222211134341624,
    0.2857142862597826,
    0.399999999998995,
    0.666666666666667,
)
# (exp(r) − 1 − r) / r² for |r| ≤ ½ ln 2
_EXP_SERIES = (
    2.510038319586702e-08,
    2.7620085455018414e-07,
    2.7557268464831627e-06,
    2.4801521302241082e-05,
    0.00019841269863050506,
    0.001388888891720967,
    0.008333333333330063,
    0.041666666666624136,
    0.16666666666666669,
    0.5000000000000001,
)

# ln 2 in two parts; the first ends in zero bits, so its product with an exponent is exact.
_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_ONE_BITS, _ROOT_HALF_BITS = 0x3FF0000000000000, 0x3FE6A09E667F3BCD
_TWO_TO_52_BITS, _FRACTION_BITS = 0x4330000000000000, (1 << 52) - 1
_SMALLEST_NORMAL = 2.0**-1022
_ROUNDER = 1.5 * 2.0**52  # adding it rounds to a whole number, kept in the low bits


@inline
def reciprocal(x: Lanes) -> Lanes:
    """1/x within 1 ulp for 1e-300 < |x| < 1e300. Zero gives a meaningless number."""
    y = subtract_bits(0x7FDE623822FC16E6, x)  # negating the exponent is 5 % off
    error = fma(-x, y, 1.0)
    y = fma(y, fma(error, error, error), y)
    error = fma(-x, y, 1.0)
    y = fma(y, fma(error, error, error), y)
    return fma(y, fma(-x, y, 1.0), y)


@inline
def reciprocal_root(x: Lanes) -> Lanes:
    """1/√x within 2 ulp for 1e-300 < x < 1e300."""
    y = subtract_bits(0x5FE6EB50C7B537A9, shift_bits_right(x, 1))  # halving it is 3.5 % off
    for _ in range(2):
        error = fma(-x * y, y, 1.0)
        y = fma(y * error, fma(fma(error, 0.3125, 0.375), error, 0.5), y)
    return y


@inline
def log_of_normal(x: Lanes) -> Lanes:
    """ln x for a positive, finite, normal x. Anything else gives a meaningless finite number."""
    # Shifting the bits puts the mantissa in [√½, √2) and the matching exponent on top.
    shifted = add_to_bits(x, _ONE_BITS - _ROOT_HALF_BITS)
    exponent = add_to_bits(shift_bits_right(shifted, 52), _TWO_TO_52_BITS) - (2.0**52 + 1023)
    f = add_to_bits(keep_bits(shifted, _FRACTION_BITS), _ROOT_HALF_BITS) - 1.0
    s = f / (f + 2.0)
    square, series = s * s, splat(_LOG_SERIES[0])
    for j in range(1, len(_LOG_SERIES)):
        series = fma(series, square, _LOG_SERIES[j])
    # ln(1 + f) = 2 artanh s, and 2s = f − f s: the leading term f is exact.
    tail = fma(s, fma(series, square, -f), exponent * _LN2_LOW)
    return fma(exponent, _LN2_HIGH, f + tail)


@inline
def log(x: Lanes) -> Lanes:
    """ln x within 2 ulp for every double."""
    tiny = x < _SMALLEST_NORMAL
    value = log_of_normal(where(tiny, x * 2.0**54, x)) - where(tiny, 54 * 0.6931471805599453, 0.0)
    value = where(x < inf, value, x)
    return where(x <= 0.0, where(x == 0.0, -inf, nan), value)


@inline
def exp_of_moderate(x: Lanes) -> Lanes:
    """exp x for |x| ≤ 708."""
    rounded = fma(x, 1.4426950408889634, _ROUNDER)
    exponent = rounded - _ROUNDER
    r = fma(exponent, -_LN2_LOW, fma(exponent, -_LN2_HIGH, x))
    square, odd, even = r * r, splat(_EXP_SERIES[0]), splat(_EXP_SERIES[1])
    for j in range(2, len(_EXP_SERIES), 2):  # two chains, to hide each other's latency
        odd, even = fma(odd, square, _EXP_SERIES[j]), fma(even, square, _EXP_SERIES[j + 1])
    power_of_two = add_to_bits(shift_bits_left(rounded, 52), _ONE_BITS)
    return fma(fma(fma(odd, r, even), square, r), power_of_two, power_of_two)


@inline
def exp(x: Lanes) -> Lanes:
    """exp x within 2 ulp; 0 below −708, infinity above 708, NaN for NaN."""
    value = exp_of_moderate(clip(x, -708.0, 708.0))
    return where(x < -708.0, 0.0, where(x <= 708.0, value, x * inf))


@inline
def rough_power_of_two(x: Lanes) -> Lanes:
    """2ˣ within 0.2 %, for |x| < 1000."""
    rounded = x + _ROUNDER
    f = x - (rounded - _ROUNDER)
    power_of_two = add_to_bits(shift_bits_left(rounded, 52), _ONE_BITS)
    return fma(fma(f, 0.23842894, 0.70344801), f, 1.00044314) * power_of_two
