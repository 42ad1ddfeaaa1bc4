"""The logarithm and the exponential on lanes: LLVM has no vector form of either."""

from math import inf, nan

from fastvirial.kernels.compiling import inline
from fastvirial.kernels.lanes import (
    Lanes,
    add_to_bits,
    clip,
    fma,
    keep_bits,
    shift_bits_left,
    shift_bits_right,
    splat,
    where,
)

# Chebyshev interpolants, highest power first.
# (ln(1 + f) − f + f²/2) / f³ for √½ ≤ 1 + f ≤ √2: longer than a series in f/(2 + f), but it
# leaves the divider, the kernels' scarcest unit, free.
_LOG_SERIES = (
    -0.025061306730966473,
    0.05666440988260401,
    -0.06129572238733394,
    0.05371875573304733,
    -0.05368276743430882,
    0.0583701796940326,
    -0.06265032338632677,
    0.06671985657097806,
    -0.07142232019364049,
    0.07691988111278561,
    -0.08333345057395608,
    0.09090919876381333,
    -0.09999999996301737,
    0.11111110909832436,
    -0.12499999997109347,
    0.14285714287591833,
    -0.16666666666697305,
    0.19999999999993223,
    -0.2499999999999993,
    0.33333333333333337,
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
def _scaled_log(x: Lanes, bias: Lanes) -> Lanes:
    # Shifting the bits puts the mantissa in [√½, √2) and the matching exponent on top.
    shifted = add_to_bits(x, _ONE_BITS - _ROOT_HALF_BITS)
    exponent = add_to_bits(shift_bits_right(shifted, 52), _TWO_TO_52_BITS) - bias
    f = add_to_bits(keep_bits(shifted, _FRACTION_BITS), _ROOT_HALF_BITS) - 1.0
    square = f * f
    odd, even = splat(_LOG_SERIES[0]), splat(_LOG_SERIES[1])
    for j in range(2, len(_LOG_SERIES), 2):
        odd = fma(odd, square, _LOG_SERIES[j])
        even = fma(even, square, _LOG_SERIES[j + 1])
    tail = fma(fma(fma(odd, f, even), f, -0.5), square, exponent * _LN2_LOW)
    return fma(exponent, _LN2_HIGH, f + tail)


@inline
def log_of_normal(x: Lanes) -> Lanes:
    """ln x for a positive, finite, normal x. Anything else gives a meaningless finite number."""
    return _scaled_log(x, splat(2.0**52 + 1023))


@inline
def log(x: Lanes) -> Lanes:
    """ln x within 2 ulp for every double."""
    tiny = x < _SMALLEST_NORMAL
    value = _scaled_log(where(tiny, x * 2.0**54, x), where(tiny, 2.0**52 + 1077, 2.0**52 + 1023))
    value = where(x < inf, value, x)
    return where(x <= 0.0, where(x == 0.0, -inf, nan), value)


@inline
def exp_of_moderate(x: Lanes) -> Lanes:
    """exp x for |x| ≤ 708."""
    rounded = fma(x, 1.4426950408889634, _ROUNDER)
    exponent = rounded - _ROUNDER
    r = fma(exponent, -_LN2_LOW, fma(exponent, -_LN2_HIGH, x))
    series = splat(_EXP_SERIES[0])
    for j in range(1, len(_EXP_SERIES)):
        series = fma(series, r, _EXP_SERIES[j])
    power_of_two = add_to_bits(shift_bits_left(rounded, 52), _ONE_BITS)
    return fma(fma(series, r, 1.0), r, 1.0) * power_of_two


@inline
def exp(x: Lanes) -> Lanes:
    """exp x within 2 ulp; 0 below −708, infinity above 708, NaN for NaN."""
    value = exp_of_moderate(clip(x, -708.0, 708.0))
    return where(x < -708.0, 0.0, where(x <= 708.0, value, x * inf))
